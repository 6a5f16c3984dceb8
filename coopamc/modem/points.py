"""One mode's points as pieces of eq. (1): between two points, ln PER is linear in the SNR."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..plumbing.checks import Array, frozen


class Points(NamedTuple):
    """A curve as it was measured, in rising SNR."""

    snr_db: Array
    per: Array
    origin: str = ""

    @classmethod
    def sorted(cls, snr_db: Array, per: Array, origin: str = "") -> "Points":
        order = np.lexsort((per, snr_db))
        return cls(frozen(snr_db[order]), frozen(per[order]), origin)


class Pieces(NamedTuple):
    """From `start[k]` to the next start, ln PER = log_per[k] - slope[k] (SNR - start[k]).

    The last piece lies beyond the last point at which an error was seen.
    """

    start: Array
    log_per: Array
    slope: Array

    def snr_at(self, log_per: Array | float) -> Array:
        """The least SNR from which ln PER is at most `log_per`; `inf` below a floor."""
        k = np.maximum((-self.log_per).searchsorted(-np.asarray(log_per), "left") - 1, 0)
        drop, slope = self.log_per[k] - log_per, self.slope[k]
        further = np.divide(drop, slope, out=np.where(drop > 0, np.inf, 0), where=slope > 0)
        return np.minimum(self.start[k] + further, np.append(self.start[1:], np.inf)[k])


def resolution(curves: Iterable[Points]) -> float:
    """What a PER of 0 is taken to stay under: half the least one seen, and at most 0.001."""
    return min(2e-3, *(x.per[x.per > 0].min(initial=1) for x in curves)) / 2


def pieces_of(points: Points, zero: float) -> Pieces:
    from scipy.optimize import isotonic_regression  # Slow to import.

    snr, place, count = np.unique(
        10 ** (np.round(points.snr_db, 9) / 10), return_inverse=True, return_counts=True
    )
    per = isotonic_regression(
        np.bincount(place, points.per) / count, weights=count, increasing=False
    ).x
    if per[0] <= 0:
        per[0] = zero
    seen = np.count_nonzero(per > 0)
    x, y = snr[:seen], np.log(np.minimum(per[:seen], 1))
    slopes = np.maximum(-np.diff(y) / np.diff(x), 0)

    # One noisy piece must not decide the tail, so it is held to the slope of the last decade.
    back = max(int(np.sum(y >= y[-1] + np.log(10))) - 1, 0)
    tail = (y[back] - y[-1]) / (x[-1] - x[back]) if seen > 1 else 0.0
    if seen < len(snr):
        tail = max(tail, (y[-1] - np.log(zero)) / (snr[seen] - x[-1]), 0)
    else:
        tail = min(tail, slopes[-1])

    start, log_per, slope = np.append(0, x), np.append(0, y), np.r_[0, slopes, tail]
    repeats = (slope[1:] == 0) & (slope[:-1] == 0) & (np.diff(log_per) == 0)
    repeats[-1] = False
    kept = np.append(True, ~repeats)
    return Pieces(start[kept], log_per[kept], slope[kept])
