"""Step 1: how the set of targets P_t,sd is laid out for the search of step 7."""

import numpy as np

from .plumbing.checks import Array

# The scan has at least this many targets, and this many for each mode, since each can add a peak.
_LEAST_SCAN = 96
_SCAN_PER_MODE = 16
# η has narrow peaks where the source fails often: above these log-odds, a target of about 0.1.
_NARROW_FROM = -2.3
# So the targets below that get only this fraction of the scan, however small P_loss is,
_LOW_PART = 1 / 3
# and they cover at most this fraction of the range of log-odds.
_MOST_LOW_RANGE = 0.9


def scan_points(mode_count: int) -> int:
    """How many targets step 7 scans before it zooms in."""
    return max(_LEAST_SCAN, _SCAN_PER_MODE * mode_count)


class TargetScale:
    """Turns the search's x, from 0 to 1, into a target from `lowest` to `highest`.

    It spreads x over the log-odds of the target, in two straight pieces. `lowest` has an entry for
    each operating point.
    """

    def __init__(self, lowest: Array, highest: float) -> None:
        self.lowest = lowest
        self.highest = highest
        self.start = log_odds(lowest)
        # Both are measured from the start: the whole range, and where the two pieces meet.
        self.span = np.maximum(log_odds(highest) - self.start, 0)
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


def log_odds(probability: Array | float) -> Array:
    return np.log(probability / (1 - probability))
