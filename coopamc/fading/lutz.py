"""Lutz's land mobile satellite link: clear and Ricean, or shadowed and Rayleigh."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..plumbing import checks
from ..plumbing.checks import Array
from .interface import Fading
from .paths import draw_paths, power
from .rayleigh import Rayleigh
from .rice import Rice


class State(NamedTuple):
    """For this `share` of the time, the gain is `scale` times that of `fading`."""

    share: float
    scale: float
    fading: Fading


@dataclass(frozen=True, repr=False)
class Lutz:
    """A two-state satellite link. Its SNR is that of the unshadowed direct path, not the mean.

    Args:
        bad_share: the share of the time in shadow, 0 to 1.
        k_db: the Rice factor of the clear state, -10 to 40 dB.
        shadow_mean_db: the mean of the shadow's lognormal gain, -60 to 10 dB.
        shadow_std_db: its standard deviation, 0 to 12 dB.
    """

    bad_share: float
    k_db: float
    shadow_mean_db: float
    shadow_std_db: float

    def __post_init__(self) -> None:
        for name, limits in zip(vars(self), ((0, 1), (-10, 40), (-60, 10), (0, 12)), strict=True):
            vars(self)[name] = checks.within(name, getattr(self, name), *limits)

    @cached_property
    def states(self) -> tuple[State, ...]:
        """The clear state, and the shadow as a trapezoid rule over eight deviations each way."""
        clear, spread = Rice(self.k_db), self.shadow_std_db * math.log(10) / 10
        half = math.ceil(8 * max(1.25, spread / 0.55)) if spread else 0
        z = np.arange(-half, half + 1) * 8 / max(half, 1)
        shares = self.bad_share * np.exp(-(z**2) / 2) / np.exp(-(z**2) / 2).sum()
        scales = 10 ** ((self.shadow_mean_db + self.shadow_std_db * z) / 10)
        shadows = (State(*x, Rayleigh()) for x in zip(shares, scales, strict=True))
        every = State(1 - self.bad_share, 1 + 1 / clear.k, clear), *shadows
        return tuple(state for state in every if state.share > 0)

    def log_density(self, gain: Array) -> Array:
        return _log_sum(w - np.log(s) + x.log_density(gain / s) for w, s, x in self._groups(gain))

    def log_laplace(self, tilt: Array) -> Array:
        return _log_sum(w + x.log_laplace(tilt * s) for w, s, x in self._groups(tilt))

    def log_survival(self, gain: Array, tilt: Array | float = 0.0) -> Array:
        total, below, tails = self.log_laplace(np.asarray(tilt)), np.zeros(()), np.full((), -np.inf)
        for log_share, scale, fading in self._groups(gain, tilt):
            weight = log_share + fading.log_laplace(tilt * scale) - total
            tail = fading.log_survival(gain / scale, tilt * scale)
            below = below - (np.exp(weight) * np.expm1(tail)).sum(axis=0)
            tails = np.logaddexp(tails, _log_sum([weight + tail]))
        return np.where(below < 0.5, np.log1p(-np.minimum(below, 0.5)), tails)

    def _groups(self, *arguments: Array | float) -> Iterator[tuple[Array, Array, Fading]]:
        """ln share and scale of like states, on a new first axis; few at once for large arrays."""
        shape = np.broadcast_shapes(*map(np.shape, arguments))
        step = max(1, 50_000 // max(math.prod(shape), 1))
        for fading, group in groupby(self.states, lambda state: state.fading):
            shares, scales = np.array([x[:2] for x in group]).T.reshape(2, -1, *[1] * len(shape))
            for start in range(0, len(shares), step):
                yield np.log(shares[start : start + step]), scales[start : start + step], fading

    def paths(self, rng: np.random.Generator, size: int) -> tuple[Array, Array]:
        """The amplitudes of the direct path and of the scatter, for each of `size` packets."""
        clear = rng.random(size) >= self.bad_share
        shadow_db = rng.normal(self.shadow_mean_db, self.shadow_std_db, size)
        return 1.0 * clear, 10 ** (np.where(clear, -self.k_db, shadow_db) / 20)

    def draw(self, rng: np.random.Generator, size: int, above: float = 0.0) -> Array:
        return power(draw_paths(self, rng, size, above))

    def __repr__(self) -> str:
        shadow = f"{self.shadow_mean_db:g} ± {self.shadow_std_db:g} dB"
        return f"Lutz (K = {self.k_db:g} dB, {100 * self.bad_share:g}% in a shadow of {shadow})"


def _log_sum(groups: Iterable[Array]) -> Array:
    """ln Σ exp, over the groups and over the first axis of each."""
    peaks = ((x, x.max(axis=0)) for x in groups)
    return reduce(np.logaddexp, (top + np.log(np.exp(x - top).sum(axis=0)) for x, top in peaks))
