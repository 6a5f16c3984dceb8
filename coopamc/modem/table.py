"""A mode table whose PER follows measured points.

Each curve is made of pieces, one from each point to the next, on which ln PER is linear in the
linear SNR. The last piece, the tail, goes on past the last point.
"""

import copy
from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..design import Design
from ..modes import MAX_MODES, ModeTable
from ..plumbing.display import Table
from ..plumbing.files import PathLike, write_csv
from .pieces import PiecewiseCurves, PiecewiseLink
from .points import Pieces, Points, pieces_of, resolution
from .review import warn_if_beyond_the_points

# The comment on the first line of a saved table, by which the reader knows it.
SAVED_MARK = "coopamc measured curves; read them with model=measured"
# ln PER where there are no errors. It is finite, and its exponential is still a float above 0.
_FLAWLESS_LOG_PER = -700
# The rough eq. (1) spans this fall in ln PER.
_ROUGH_FALL = 2
# Bounds on its g·SNR, which is how far ln PER would fall if the SNR were doubled.
_LEAST_STEEPNESS = 0.1
_MOST_STEEPNESS = 5e4
# Its steepness if the curve is a step, or flat, and so gives no slope.
_STEEPNESS_OF_A_STEP = 10
# What `ModeTable` accepts.
_LEAST_LOG_A = -690
_LEAST_G = 1e-12
_MOST_G = 1e12


class MeasuredTable(ModeTable):
    """Modes whose curves run through their points; `points` has those, in the table's order.

    `a`, `g` and `knee` are a rough eq. (1), which only sorts the modes and starts searches.
    """

    _link = PiecewiseLink
    curves: PiecewiseCurves
    points: tuple[Points, ...]

    def __init__(
        self, rate: list[float], points: Mapping[str, Points], like: ModeTable | None = None
    ) -> None:
        """`points` is keyed by mode name, and in the order of `rate`.

        A table `like` this one lends its coefficients, so that the two sort their modes alike.
        """
        zero_per = resolution(points.values())
        self._pieces = {name: pieces_of(curve, zero_per) for name, curve in points.items()}
        if like is None:
            rough = [_rough_eq1(curve) for curve in self._pieces.values()]
            log_a = np.array([line.log_a for line in rough])
            g = np.array([line.g for line in rough])
        else:
            log_a = like.log_a
            g = like.g
        super().__init__(rate, g=g, names=list(points), log_a=log_a)
        self.points = tuple(points[name] for name in self.names)

    def save(self, path: PathLike) -> None:
        """Write the points to the CSV file at `path`, as `mode, rate, snr_db, per`."""
        rows: list[tuple[object, ...]] = [("mode", "rate", "snr_db", "per")]
        for name, rate, points in zip(self.names, self.rate.tolist(), self.points, strict=True):
            for snr_db, per in zip(points.snr_db.tolist(), points.per.tolist(), strict=True):
                rows.append((name, rate, snr_db, per))
        write_csv(path, rows, SAVED_MARK)

    def _curves(self) -> PiecewiseCurves:
        return PiecewiseCurves(self.log_a, self.g, [self._pieces[name] for name in self.names])

    def _review(self, design: Design) -> None:
        warn_if_beyond_the_points(design, np.ravel(design.plr), self._flawless_beyond_the_points)

    @cached_property
    def _flawless_beyond_the_points(self) -> ModeTable:
        """A copy of this table that makes no errors on the tails of its curves."""
        flawless = []
        for curve in self.curves.each:
            log_per = np.append(curve.log_per[:-1], _FLAWLESS_LOG_PER)
            flawless.append(curve._replace(log_per=log_per))
        table = copy.copy(self)
        # A table refuses plain assignment to an attribute that it already has.
        vars(table)["curves"] = PiecewiseCurves(self.log_a, self.g, flawless)
        return table

    def _columns(self) -> dict[str, Any]:
        curves = self.curves.each
        return {
            "mode": self.names,
            "rate": self.rate,
            "points": [len(points.per) for points in self.points],
            "db_at_per_0.1": [10 * np.log10(curve.snr_at(np.log(0.1))) for curve in curves],
            "last_per": [np.exp(curve.log_per[-1]) for curve in curves],
            "floor": self.floors,
        }

    def _table(self) -> Table:
        return Table("Modes: PER follows the measured points", self._columns(), 4, MAX_MODES)


class _Line(NamedTuple):
    """ln PER = log_a - g·SNR, as in eq. (1)."""

    log_a: float
    g: float


def _rough_eq1(curve: Pieces) -> _Line:
    """A line through two points on the steep part of the curve."""
    # Piece 0 is the stretch below the first point, on which the PER is 1.
    first_snr = curve.start[1]
    first_log_per = curve.log_per[1]
    has_floor = curve.slope[-1] == 0
    log_floor = curve.log_per[-1] if has_floor else -np.inf

    # The upper point has a PER of 0.1, or lies halfway down to a high floor, or is the first.
    upper_log_per = min(max(np.log(0.1), log_floor / 2), first_log_per)
    lower_log_per = max(upper_log_per - _ROUGH_FALL, log_floor)
    upper_snr = max(float(curve.snr_at(upper_log_per)), first_snr)
    lower_snr = max(float(curve.snr_at(lower_log_per)), first_snr)

    if lower_snr > upper_snr:
        g = (upper_log_per - lower_log_per) / (lower_snr - upper_snr)
    else:
        g = _STEEPNESS_OF_A_STEP / upper_snr
    g = np.clip(g, _LEAST_STEEPNESS / upper_snr, _MOST_STEEPNESS / upper_snr)
    log_a = upper_log_per + g * upper_snr
    return _Line(max(log_a, _LEAST_LOG_A), float(np.clip(g, _LEAST_G, _MOST_G)))
