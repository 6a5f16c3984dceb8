"""The baseline for problem (5): SLSQP on all 2N thresholds of the scalar reading, many times."""

import functools
import math

import numpy as np
import scalar_paper as paper
from scipy.optimize import minimize


def scores(modes, snrs, retries, source_edges, relay_edges, strict):
    sd, rd, sr = snrs
    epsilon = [paper.per(mode, sr) for mode in modes]
    source, relay = paper.link(modes, source_edges, sd), paper.link(modes, relay_edges, rd)
    if min(sum(source[0]), sum(relay[0])) < 1e-200:
        return 0.0, 1.0
    eta = paper.efficiency(modes, epsilon, source, relay, retries)
    if not strict:
        return eta, paper.loss_rate(epsilon, source, relay, retries)
    f = sum(p * per for p, per in zip(*relay, strict=True))
    fails = -math.expm1(-relay_edges[0] / rd) * sum(f**k for k in range(retries)) + f**retries
    lost = [per * (e + (1 - e) * fails) for per, e in zip(source[1], epsilon, strict=True)]
    return eta, paper.weighted(lost, source[0])


def best_efficiency(modes, snrs, p_loss=1e-3, retries=1, strict=False, starts=20, seed=0):
    """The variables are the gaps between edges, in units of 1/g."""
    rng, unit = np.random.default_rng(seed), np.array([1 / mode[2] for mode in modes])

    @functools.lru_cache(maxsize=256)
    def assess(gaps):
        edges = np.cumsum(np.reshape(gaps, (2, -1)) * unit, axis=1).tolist()
        eta, loss = scores(modes, snrs, retries, *edges, strict)
        return eta, math.log(p_loss / max(loss, 1e-300))

    best = 0.0
    for _ in range(starts):
        targets = p_loss ** rng.uniform(0.002, 1.1, 2)
        edges = [paper.thresholds(modes, snr, t) for snr, t in zip(snrs, targets, strict=False)]
        gaps = np.diff(edges, prepend=0) / unit * rng.uniform(0.7, 1.3, (2, len(modes)))
        result = minimize(
            lambda x: -assess(tuple(x))[0],
            gaps.ravel(),
            method="SLSQP",
            bounds=[(0, 2000)] * gaps.size,
            constraints={"type": "ineq", "fun": lambda x: assess(tuple(x))[1]},
            options={"ftol": 1e-9, "maxiter": 200},
        )
        eta, slack = assess(tuple(result.x))
        if slack > -1e-6:
            best = max(best, eta)
    return best
