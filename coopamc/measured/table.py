"""A mode table whose PER follows measured points."""

import copy
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from ..average_per import FAR
from ..design import Design
from ..fading import Fading
from ..modes import MAX_MODES, ModeTable
from ..plumbing.checks import Array
from ..plumbing.display import Table
from ..plumbing.files import PathLike, write_csv
from .averaging import MeasuredChannel
from .curve import Pieces, Points, pieces_of, resolution
from .review import warn_if_beyond_the_points

SAVED_MARK = "coopamc measured curves; read them with model=measured"


class MeasuredTable(ModeTable):
    """`points` and `curves` are in the order of the modes.

    `a`, `g` and `knee` are a rough eq. (1), which only sorts the modes and starts searches.
    """

    def __init__(
        self, rate: list[float], points: Mapping[str, Points], like: ModeTable | None = None
    ) -> None:
        """A table `like` this one lends its coefficients, so that the two sort alike."""
        zero = resolution(points.values())
        curves = {name: pieces_of(x, zero) for name, x in points.items()}
        log_a, g = zip(*map(_rough_eq1, curves.values()), strict=True)
        if like is not None:
            log_a, g = tuple(like.log_a), tuple(like.g)
        super().__init__(rate, g=g, names=list(curves), log_a=log_a)
        self.points = tuple(points[name] for name in self.names)
        self.curves = tuple(curves[name] for name in self.names)
        self.joined = Pieces(*map(np.concatenate, zip(*self.curves, strict=True)))
        counts = [len(curve.start) for curve in self.curves]
        self.first_piece = np.cumsum([0, *counts])
        self.ends = np.concatenate([np.append(curve.start[1:], FAR) for curve in self.curves])
        self.intercepts = self.joined.log_per + self.joined.slope * self.joined.start
        self.pieces = sum(counts)
        # Complex numbers sort by their real part first, so one search serves all modes.
        self._keys = np.repeat(np.arange(len(counts)), counts) + 1j * self.joined.start
        self._floors = np.array([np.exp(x.log_per[-1]) * (x.slope[-1] == 0) for x in self.curves])

    def piece(self, mode: Array | int, snr: Array | float) -> Array:
        """Where in `joined` each SNR lies."""
        if isinstance(mode, int):
            return self.curves[mode].start.searchsorted(snr, "right") + (self.first_piece[mode] - 1)
        return self._keys.searchsorted(mode + 1j * np.minimum(snr, 1e200), "right") - 1

    def log_per(self, mode: Array | int, snr: Array | float) -> Array:
        k, (start, log_per, slope) = self.piece(mode, snr), self.joined
        return log_per[k] - slope[k] * (np.minimum(snr, 1e200) - start[k])

    def snr_at(self, mode: int, log_per: Array | float) -> Array:
        return _snr_at(self.curves[mode], log_per)

    @property
    def floors(self) -> Array:
        return self._floors

    def channel(self, fading: Fading, mean: Array) -> MeasuredChannel:
        return MeasuredChannel(self, fading, mean)

    def review(self, design: Design) -> None:
        warn_if_beyond_the_points(design, self._flawless_beyond_the_points)

    @cached_property
    def _flawless_beyond_the_points(self) -> "MeasuredTable":
        table, log_per = copy.copy(self), self.joined.log_per.copy()
        log_per[self.first_piece[1:] - 1] = -700
        intercepts = log_per + self.joined.slope * self.joined.start
        vars(table).update(joined=self.joined._replace(log_per=log_per), intercepts=intercepts)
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
            "db_at_per_0.1": [10 * np.log10(_snr_at(x, np.log(0.1))) for x in self.curves],
            "last_per": [np.exp(x.log_per[-1]) for x in self.curves],
            "floor": self.floors,
        }

    def _table(self) -> Table:
        return Table("Modes: PER follows the measured points", self._columns(), 4, MAX_MODES)


def _snr_at(curve: Pieces, log_per: Array | float) -> Array:
    k = np.maximum((-curve.log_per).searchsorted(-np.asarray(log_per), "left") - 1, 0)
    drop, slope = curve.log_per[k] - log_per, curve.slope[k]
    further = np.divide(drop, slope, out=np.where(drop > 0, np.inf, 0), where=slope > 0)
    return np.minimum(curve.start[k] + further, np.append(curve.start[1:], np.inf)[k])


def _rough_eq1(curve: Pieces) -> tuple[float, float]:
    """ln a and g of a line through the middle of the waterfall."""
    lowest = curve.log_per[-1] if curve.slope[-1] == 0 else -np.inf
    high = min(max(np.log(0.1), lowest / 2), curve.log_per[1])
    low = max(high - 2, lowest)
    x, further = (max(float(_snr_at(curve, y)), curve.start[1]) for y in (high, low))
    g = np.clip((high - low) / (further - x) if further > x else 10 / x, 0.1 / x, 5e4 / x)
    return max(high + g * x, -690), float(np.clip(g, 1e-12, 1e12))
