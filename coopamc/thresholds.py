"""The per-mode rule of steps 2 and 5: every used mode averages the same PER, eqs. (7), (8)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .average_per import FAR, Link
from .fading import Fading
from .fading.choice import PAIR
from .modes import HIPERLAN2, ModeTable
from .plumbing import checks
from .plumbing.checks import Array
from .scenario import Scenario
from .sweep import Sweep

# These margins put rounding errors on the safe side of the target.
_TARGET_MARGIN = 1 - 1e-11
_ROUNDING = 4e-15
# Newton's last step squares a miss of this size, which leaves less than the margin.
_SETTLED = 1e-6


def mode_thresholds(
    snr_db: ArrayLike, target: ArrayLike, modes: ModeTable = HIPERLAN2, fading_m: float | Fading = 1
) -> Array:
    """Lower edges (linear SNR, last axis = mode) at which each mode's average PER is `target`.

    `snr_db` is the link's mean SNR. A mode that cannot meet the target gets an empty interval.
    One that stays under it all the way down gets the edge 0, as do the modes below it.

    >>> mode_thresholds(snr_db=10, target=1e-3).round(2).tolist()
    [1.27, 2.69, 4.97, 24.83, 109.24]
    """
    target = checks.probabilities("target", target)
    if isinstance(fading_m, PAIR):
        raise ValueError(f"fading_m must be one number, for this one link; got {fading_m!r}")
    link = Scenario.on_line(snr_db, p_loss=target, modes=modes, fading_m=fading_m)
    least = modes.curves.least_per
    checks.numbers("target", target, f"above the error floor, {least:.3g}", lambda x: x > least)
    edges = unaided_thresholds(link.flat()).T.reshape(*link.shape, -1)
    return np.where(edges < FAR, edges, np.inf)


def unaided_thresholds(network: Sweep) -> Array:
    """The rule for a source that must meet the loss target by itself."""
    return network.in_chunks(lambda part: (equal_per_thresholds(part.direct, part.p_loss),))[0]


def equal_per_thresholds(link: Link, target: Array) -> Array:
    """Work down from the top mode; shape (modes, points). A target of 1 allows anything."""
    upper = np.where(target < 1, FAR, 0.0)
    target = link.curves.within_reach(target * _TARGET_MARGIN)
    edges = np.empty((len(link.every_mode), len(target)))
    for n in reversed(range(len(edges))):
        # An interval that starts where the PER itself is the target averages less than that.
        safe = link.curves.snr_at(n, np.log(target))
        if (used := np.flatnonzero(upper > safe)).size:
            edge = _lower_edge(link[used], n, target[used], upper[used], safe[used])
            upper[used] = np.minimum(edge * (1 + _ROUNDING), upper[used])
        edges[n] = upper
    return edges


def _lower_edge(link: Link, mode: int, target: Array, upper: Array, safe: Array) -> Array:
    """Newton's method on the log-odds of eq. (3), kept inside a shrinking bracket.

    It starts from the answer for a long interval above the knee, under Rayleigh fading.
    """
    g, knee = link.curves.g[mode], link.curves.snr_at(mode, -_ROUNDING)
    x = np.maximum(safe - np.log1p(g * np.minimum(link.mean, upper - safe)) / g, knee)
    beyond = link.tails(mode, upper)
    # `low` is negative until some edge has proved too low: the answer may still be 0.
    low, high, goal = np.full_like(safe, -1e-300), safe, np.log(target / (1 - target))
    edge, pending = np.zeros_like(target), np.arange(len(target))
    with np.errstate(all="ignore"):  # A step that is not finite falls back to bisection.
        while pending.size:
            mass, errors, log_tail = link.between(mode, link.tails(mode, x), beyond)
            rounding = -_ROUNDING * log_tail
            excess = np.log(errors / (mass - errors)) - goal + rounding
            low, high = np.where(excess > 0, x, low), np.where(excess > 0, high, x)
            hazard = np.exp(link.fading.log_density(x / link.mean) - log_tail) / link.mean
            per = np.exp(link.curves.log_per(mode, x))
            step = excess / (hazard * (per / errors - (1 - per) / (mass - errors)))
            # Below the knee every added frame fails, so the frames to add are known outright.
            to_add = errors * np.expm1(-excess)
            step = np.where((x <= knee) & (excess < 0), -np.log1p(to_add) / hazard, step)
            settled = (np.abs(excess) < _SETTLED + rounding) & (np.abs(step) < 10 * _SETTLED * x)
            inside = settled | ((x + step > low) & (x + step < high))
            x = np.where(inside, x + step, np.where(low < 0, 0, (low + high) / 2))
            edge[pending] = np.where(settled, x, high)
            going = np.flatnonzero(~settled & (high - low > 1e-14 * high + 1e-100))
            link, beyond = link[going], beyond[:, going]
            pending, x, low, high, goal = (each[going] for each in (pending, x, low, high, goal))
    return edge
