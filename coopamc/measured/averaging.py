"""Eq. (3) for curves made of many pieces, each of which has the closed form of eq. (1)."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..average_per import FadingChannel, ModeInterval
from ..fading import Fading
from ..plumbing.checks import Array

if TYPE_CHECKING:
    from .table import MeasuredTable


class Tails(NamedTuple):
    """`beyond[k, column]` is ln Pr(error, SNR past piece k); `column` has an entry per point."""

    beyond: Array
    column: Array


@dataclass(frozen=True)
class MeasuredChannel(FadingChannel):
    """A search picks its points again and again, so the picks share their parent's tails."""

    modes: "MeasuredTable"
    shared: Tails | None = None

    @property
    def tails(self) -> Tails:
        return self.shared or _tails(self.modes, _Same(self.fading), self.mean.tobytes())

    def __getitem__(self, points: Array | slice) -> "MeasuredChannel":
        if isinstance(points, slice) and not self.shared:  # A chunk of a long sweep.
            return replace(self, mean=self.mean[points])
        beyond, column = self.tails
        return replace(self, mean=self.mean[points], shared=Tails(beyond, column[points]))

    def interval(self, mode: Array | int, upper: Array | float) -> ModeInterval:
        return _Interval(self, mode, upper)


class _Interval(ModeInterval):
    def __init__(self, channel: MeasuredChannel, mode: Array | int, upper: Array | float) -> None:
        self.fading, self.modes, self.mode = channel.fading, channel.modes, mode
        self.beyond, column = channel.tails
        self.terms = channel.mean, column
        self.terms += self._above(upper)

    def _above(self, snr: Array | float) -> tuple[Array, Array]:
        """ln Pr(SNR ≥ snr), and the average PER there."""
        mean, column = self.terms[:2]
        k, tail = self.modes.piece(self.mode, snr), self.fading.log_survival(gain := snr / mean)
        log_factor, share = _rest_of_piece(self.modes, self.fading, k, gain, mean)
        rest = np.exp(np.minimum(log_factor - tail, 0)) * share
        return tail, rest + np.exp(np.minimum(self.beyond[k, column] - tail, 0))

    def down_to(self, lower: Array | float) -> tuple[Array, ...]:
        (high_tail, high_per), (tail, per) = self.terms[2:], self._above(lower)
        mass = -np.expm1(high_tail - tail)
        errors = per - high_per * np.exp(high_tail - tail)
        return mass, np.minimum(np.maximum(errors, 0), mass), tail


def _rest_of_piece(
    modes: "MeasuredTable", fading: Fading, k: Array, gain: Array, mean: Array
) -> tuple[Array, Array]:
    """Pr(error, SNR from `gain` × `mean` to the end of piece k), as exp(first) × second."""
    tilt = modes.joined.slope.take(k) * mean
    tilted = fading.log_survival(gain, tilt)
    share = -np.expm1(np.minimum(fading.log_survival(modes.ends.take(k) / mean, tilt) - tilted, 0))
    return modes.intercepts.take(k) + fading.log_laplace(tilt) + tilted, share


class _Same:
    """A cache key for a fading model, which need not be hashable."""

    def __init__(self, fading: Fading) -> None:
        self.fading = fading

    def __hash__(self) -> int:
        return id(self.fading)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.fading is self.fading


@lru_cache(maxsize=4)
def _tails(modes: "MeasuredTable", same: _Same, means: bytes) -> Tails:
    mean, column = np.unique(np.frombuffer(means), return_inverse=True)
    beyond = np.full((modes.pieces, len(mean)), -np.inf)
    for first, end in zip(modes.first_piece[:-1], modes.first_piece[1:], strict=True):
        k = np.arange(end - 1, first, -1)[:, None]
        log_factor, share = _rest_of_piece(
            modes, same.fading, k, modes.joined.start[k] / mean, mean
        )
        with np.errstate(divide="ignore"):
            beyond[k[:, 0] - 1] = np.logaddexp.accumulate(log_factor + np.log(share), axis=0)
    return Tails(beyond, column)
