"""One mode's measured points, and the error curve that runs through them.

Between two points, ln PER is linear in the linear SNR. So each stretch of the curve, called a
piece, has the form of eq. (1), PER = a·exp(-g·SNR), with an `a` and a `g` of its own.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..plumbing.checks import Array, frozen

# A point's SNR lies within this many dB of 0 dB.
MAX_SNR_DB = 100
# SNRs in dB that agree to this many decimals are the same SNR.
_SNR_DECIMALS = 9
# The most that a measured PER of 0 is taken to be.
_MOST_ZERO_PER = 1e-3


class Points(NamedTuple):
    """A curve as it was measured, in rising SNR.

    `origin` says for messages where it was read, such as "line 7" or a file's name.
    """

    snr_db: Array
    per: Array
    origin: str = ""

    @classmethod
    def sorted(cls, snr_db: Array, per: Array, origin: str = "") -> "Points":
        """Read-only points in order of SNR, and of PER where an SNR is repeated."""
        order = np.lexsort((per, snr_db))
        return cls(frozen(snr_db[order]), frozen(per[order]), origin)


class Pieces(NamedTuple):
    """From `start[k]` to the next start, ln PER = log_per[k] - slope[k] (SNR - start[k]).

    The SNR is linear. The first piece starts at an SNR of 0, and has a PER of 1. The last piece,
    the tail, starts at the last point at which an error was seen, and has no end. A tail with a
    slope of 0 is an error floor.
    """

    start: Array
    log_per: Array
    slope: Array

    def snr_at(self, log_per: Array | float) -> Array:
        """The least SNR from which ln PER is at most `log_per`; `inf` below a floor."""
        # Find the last piece that starts above the target. The signs make the array ascend.
        pieces_above = np.searchsorted(-self.log_per, -np.asarray(log_per), "left")
        piece = np.maximum(pieces_above - 1, 0)
        drop = self.log_per[piece] - log_per
        slope = self.slope[piece]

        distance_if_flat = np.where(drop > 0, np.inf, 0)
        distance = np.divide(drop, slope, out=distance_if_flat, where=slope > 0)
        # The curve steps down at the first point, so a flat piece may meet the target at its end.
        ends = np.append(self.start[1:], np.inf)
        return np.minimum(self.start[piece] + distance, ends[piece])


def resolution(curves: Iterable[Points]) -> float:
    """What a PER of 0 is taken to stay under: half the least one seen, and at most 0.001."""
    least_seen = min(points.per[points.per > 0].min(initial=1) for points in curves)
    return min(_MOST_ZERO_PER, least_seen / 2)


def pieces_of(points: Points, zero_per: float) -> Pieces:
    """The curve through the points. A measured PER of 0 is taken to be at most `zero_per`."""
    snr, per = _never_rising(points)
    if per[0] <= 0:  # No error was seen at all.
        per[0] = zero_per

    # Since the PER never rises, the points with errors come first, and then the zeros.
    with_errors = np.count_nonzero(per > 0)
    snr_of_zeros = snr[with_errors:]
    snr = snr[:with_errors]
    log_per = np.log(np.minimum(per[:with_errors], 1))
    slopes = np.maximum(-np.diff(log_per) / np.diff(snr), 0)

    tail_slope = _slope_of_last_decade(snr, log_per)
    if len(snr_of_zeros):
        slope_to_first_zero = (log_per[-1] - np.log(zero_per)) / (snr_of_zeros[0] - snr[-1])
        tail_slope = max(tail_slope, slope_to_first_zero, 0)
    else:
        # One noisy piece must not make the tail steeper than the last decade.
        tail_slope = min(tail_slope, slopes[-1])

    pieces = Pieces(
        start=np.append(0, snr),
        log_per=np.append(0, log_per),
        slope=np.concatenate([[0], slopes, [tail_slope]]),
    )
    return _join_flat_pieces(pieces)


def _never_rising(points: Points) -> tuple[Array, Array]:
    """The distinct linear SNRs, and the PERs nearest to the measured ones that never rise.

    Points at the same SNR are averaged, and then weigh as many as they are.
    """
    from scipy.optimize import isotonic_regression  # Slow to import.

    snr_of_point = 10 ** (np.round(points.snr_db, _SNR_DECIMALS) / 10)
    snr, group, repeats = np.unique(snr_of_point, return_inverse=True, return_counts=True)
    mean_per = np.bincount(group, weights=points.per) / repeats
    return snr, isotonic_regression(mean_per, weights=repeats, increasing=False).x


def _slope_of_last_decade(snr: Array, log_per: Array) -> float:
    """The mean slope to the last point, from the nearest one with ten times its PER or more.

    If there is no such point, the slope is taken from the first.
    """
    if len(snr) == 1:
        return 0.0
    a_decade_higher = int(np.count_nonzero(log_per >= log_per[-1] + np.log(10)))
    first = max(a_decade_higher - 1, 0)
    return (log_per[first] - log_per[-1]) / (snr[-1] - snr[first])


def _join_flat_pieces(pieces: Pieces) -> Pieces:
    """The same curve, without the flat pieces that only continue a flat piece before them."""
    is_flat = pieces.slope == 0
    continues = is_flat[1:] & is_flat[:-1] & (np.diff(pieces.log_per) == 0)
    kept = np.append(True, ~continues)
    kept[-1] = True  # The tail stays, since its start marks the end of the measurements.
    return Pieces(pieces.start[kept], pieces.log_per[kept], pieces.slope[kept])
