"""Step 1: how the set of targets P_t,sd is laid out for the search of step 7."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from . import search
from .plumbing.checks import Array
from .sweep import Sweep

# The scan has at least this many targets, and this many for each mode, since each can add a peak.
_LEAST_SCAN = 96
_SCAN_PER_MODE = 16
# η has narrow peaks where the source fails often: above these log-odds, a target of about 0.1.
_NARROW_FROM = -2.3
# So the targets below that get only this fraction of the scan, however small P_loss is,
_LOW_PART = 1 / 3
# and they cover at most this fraction of the range of log-odds.
_MOST_LOW_RANGE = 0.9
# Targets are tried in blocks of this many, which keeps their arrays in the processor's cache.
_BLOCK = 5000
# That bounds the memory too, so a sweep is searched in chunks of this many times the usual points,
# which share the fixed cost of each refinement. Much longer ones would stall the progress bar.
_CHUNK_FACTOR = 3
# A target that step 4 rejects counts as missing the loss target by at least this factor.
_LEAST_MISS = 1 + 1e-12


class Trial(NamedTuple):
    """ln η at a target, whether its design `exists`, and the `least_loss` that it allows."""

    log_efficiency: Array
    exists: Array
    least_loss: Array


Efficiency = Callable[[Sweep, Array], Trial]


def argmax(efficiency_at: Efficiency, network: Sweep, lowest: Array, highest: float) -> Array:
    """For each point, the target from `lowest` to `highest` at which the efficiency is largest."""
    scan_points = max(_LEAST_SCAN, _SCAN_PER_MODE * len(network.modes))

    def of_part(part: Sweep, own_lowest: Array) -> tuple[Array]:
        return (_search(efficiency_at, part, own_lowest, highest, scan_points),)

    (best,) = network.in_chunks(of_part, lowest, cost=scan_points // _CHUNK_FACTOR)
    return best


def _search(
    efficiency_at: Efficiency, network: Sweep, lowest: Array, highest: float, scan_points: int
) -> Array:
    scale = _Scale(lowest, highest)
    # A design's merit must not be negative, so ln η is counted from a baseline and cut off there.
    # At 1/e of the lowest target's efficiency, the cut cannot touch the maximum.
    baseline = efficiency_at(network, lowest).log_efficiency - 1

    def merit(points: Array, x: Array) -> Array:
        """That of each x, at the operating point of the same place in `points`."""
        blocks = [slice(start, start + _BLOCK) for start in range(0, len(x), _BLOCK)]
        return np.concatenate([merit_of_block(points[block], x[block]) for block in blocks])

    def merit_of_block(points: Array, x: Array) -> Array:
        """As `search.maximize` wants it: for a rejected target, minus its miss of P_loss."""
        part = network[points]
        trial = efficiency_at(part, scale.target_at(points, x))
        lead = np.maximum(trial.log_efficiency - baseline[points], 0)
        miss = np.log(np.maximum(trial.least_loss / part.p_loss, _LEAST_MISS))
        return np.where(trial.exists, lead, -miss)

    best_x = search.maximize(merit, len(network), scan_points)
    return scale.target_at(np.arange(len(network)), best_x)


class _Scale:
    """Spreads x in [0, 1] over the log-odds of the target, in two straight pieces."""

    def __init__(self, lowest: Array, highest: float) -> None:
        self.lowest = lowest
        self.highest = highest
        self.start = _log_odds(lowest)
        # Both are measured from the start: the whole range, and where the two pieces meet.
        self.span = np.maximum(_log_odds(highest) - self.start, 0)
        to_narrow_peaks = _NARROW_FROM - self.start
        self.bend = np.clip(to_narrow_peaks, _LOW_PART * self.span, _MOST_LOW_RANGE * self.span)

    def target_at(self, points: Array, x: Array) -> Array:
        span = self.span[points]
        bend = self.bend[points]
        low_piece = x / _LOW_PART * bend
        high_piece = span - (1 - x) / (1 - _LOW_PART) * (span - bend)
        offset = np.where(x < _LOW_PART, low_piece, high_piece)
        target = 1 / (1 + np.exp(-self.start[points] - offset))
        # Rounding must not move either end.
        return np.where(offset > 0, np.minimum(target, self.highest), self.lowest[points])


def _log_odds(probability: Array | float) -> Array:
    return np.log(probability / (1 - probability))
