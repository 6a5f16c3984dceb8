"""A mode table whose PER follows measured points."""

import copy
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from ..design import Design
from ..modes import MAX_MODES, ModeTable
from ..plumbing.display import Table
from ..plumbing.files import PathLike, write_csv
from .pieces import PiecewiseCurves, PiecewiseLink
from .points import Pieces, Points, pieces_of, resolution
from .review import warn_if_beyond_the_points

SAVED_MARK = "coopamc measured curves; read them with model=measured"


class MeasuredTable(ModeTable):
    """`points` is in the order of the modes.

    `a`, `g` and `knee` are a rough eq. (1), which only sorts the modes and starts searches.
    """

    _link = PiecewiseLink
    curves: PiecewiseCurves

    def __init__(
        self, rate: list[float], points: Mapping[str, Points], like: ModeTable | None = None
    ) -> None:
        """A table `like` this one lends its coefficients, so that the two sort alike."""
        zero = resolution(points.values())
        self._pieces = {name: pieces_of(x, zero) for name, x in points.items()}
        rough = zip(*map(_rough_eq1, self._pieces.values()), strict=True)
        log_a, g = rough if like is None else (like.log_a, like.g)
        super().__init__(rate, g=g, names=list(points), log_a=log_a)
        self.points = tuple(points[name] for name in self.names)

    def _curves(self) -> PiecewiseCurves:
        return PiecewiseCurves(self.log_a, self.g, [self._pieces[name] for name in self.names])

    def _review(self, design: Design) -> None:
        warn_if_beyond_the_points(design, self._flawless_beyond_the_points)

    @cached_property
    def _flawless_beyond_the_points(self) -> ModeTable:
        each = [x._replace(log_per=np.append(x.log_per[:-1], -700)) for x in self.curves.each]
        table = copy.copy(self)
        vars(table).update(curves=PiecewiseCurves(self.log_a, self.g, each))
        return table

    def save(self, path: PathLike) -> None:
        """Write the points as `mode, rate, snr_db, per`."""
        rows = (
            (name, rate, *point)
            for name, rate, x in zip(self.names, self.rate.tolist(), self.points, strict=True)
            for point in zip(x.snr_db.tolist(), x.per.tolist(), strict=True)
        )
        write_csv(path, [("mode", "rate", "snr_db", "per"), *rows], SAVED_MARK)

    def _columns(self) -> dict[str, Any]:
        return {
            "mode": self.names,
            "rate": self.rate,
            "points": [len(x.per) for x in self.points],
            "db_at_per_0.1": [10 * np.log10(x.snr_at(np.log(0.1))) for x in self.curves.each],
            "last_per": [np.exp(x.log_per[-1]) for x in self.curves.each],
            "floor": self.floors,
        }

    def _table(self) -> Table:
        return Table("Modes: PER follows the measured points", self._columns(), 4, MAX_MODES)


def _rough_eq1(curve: Pieces) -> tuple[float, float]:
    """ln a and g of a line through the middle of the waterfall."""
    lowest = curve.log_per[-1] if curve.slope[-1] == 0 else -np.inf
    high = min(max(np.log(0.1), lowest / 2), curve.log_per[1])
    low = max(high - 2, lowest)
    x, further = (max(float(curve.snr_at(y)), curve.start[1]) for y in (high, low))
    g = np.clip((high - low) / (further - x) if further > x else 10 / x, 0.1 / x, 5e4 / x)
    return max(high + g * x, -690), float(np.clip(g, 1e-12, 1e12))
