"""Search on a coarse grid, then correct the result until the exact analysis accepts it."""

from dataclasses import replace

import numpy as np

from ..average_per import FAR
from ..joint import best_thresholds
from ..optimal.polish import polish, ranked
from ..optimal.problem import TINY
from ..optimal.solver import solve
from ..plumbing.checks import Array
from ..plumbing.sweep import NetworkSweep
from .coarse import CoarseLink, grid_size, kept_states
from .problem import LastingProblem, StaleProblem
from .scoring import Analysis

_CORRECTIONS = 7
# The loss rate ends this close under its target, in relative terms.
_CLOSE = 2e-3


def points_at_once(network: NetworkSweep) -> int:
    shadows = max(len(kept_states(x)) for x in (network.direct, network.relay))
    return max(1, 40_000 // (shadows * grid_size(network.direct) * max(len(network.modes), 10)))


def solve_under(
    analysis: Analysis, network: NetworkSweep, strict: bool, goodput: bool
) -> tuple[Array, Array]:
    """As `optimal.solver.solve`."""
    problem = _problem(analysis, network, strict, goodput)

    def exact(points: Array, designs: Array) -> tuple[Array, Array]:
        merits = analysis.merits(network[points], *designs)
        excess = np.log(np.maximum(merits[1 + strict], TINY) / network.p_loss[points])
        return ranked(np.log(np.maximum(merits[3 * goodput], TINY)), excess), excess

    points = np.arange(len(network))
    designs = solve(problem)[0]
    best = designs.copy() if strict else best_thresholds(network)
    rank = np.full(len(points), -np.inf) if strict else exact(points, best)[0]
    for attempt in range(_CORRECTIONS):
        part = problem[points]
        designs = np.stack(
            [link.within_grid(x) for link, x in zip(part.links, designs, strict=True)]
        )
        found, excess = exact(points, designs)
        better = found > rank[points]
        best[..., points[better]], rank[points[better]] = designs[..., better], found[better]

        designs = np.minimum(designs, part.grids[:, None, :, -1])
        error = excess - part.assess(designs).excess
        target = part.network.p_loss * np.exp(np.clip(-error, -3, 3) - _CLOSE / 4 * 2**attempt)
        going = np.flatnonzero((excess > 0) | (excess < -_CLOSE * 2**attempt))
        if not going.size:
            break
        part = replace(part, network=replace(part.network, p_loss=target))[going]
        moved = polish(part, designs[..., going], 12).best
        changed = (moved != designs[..., going]).any(axis=(0, 1))
        points, designs = points[going[changed]], moved[..., changed]
        if not points.size:
            break
    return np.minimum(best, FAR), rank > -1e99


def _problem(
    analysis: Analysis, network: NetworkSweep, strict: bool, goodput: bool
) -> StaleProblem:
    direct, resent = analysis.retry_steps(network.retries)
    source = relay = CoarseLink.build(network.direct, network.p_loss, analysis.report, direct)
    if network.retries and not analysis.own_retry:
        relay = CoarseLink.build(network.relay, network.p_loss, analysis.report, resent)
    kind = LastingProblem if analysis.ties_tries(network.retries) else StaleProblem
    return kind(replace(network, memory=None), strict, goodput, analysis, (source, relay))
