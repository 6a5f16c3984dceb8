"""Lutz's land mobile satellite link: clear and Ricean, or shadowed and Rayleigh."""

from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from typing import NamedTuple

import numpy as np

from ..plumbing import checks
from ..plumbing.checks import Array
from ..plumbing.read_only import how_to_change
from .blocks import in_blocks
from .interface import Fading
from .paths import draw_paths, power
from .rayleigh import Rayleigh
from .rice import Rice
from .shadow import Shadow


class State(NamedTuple):
    """For this `share` of the time, the gain is `scale` times that of `fading`."""

    share: float
    scale: float
    fading: Fading


@how_to_change("Make a new one, as in dataclasses.replace(lutz, bad_share=0.3)")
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
        """The clear state, and the Rayleigh states of the shadow."""
        clear, shadow = self._both
        shaded = zip(self.bad_share * shadow.shares, shadow.scales, repeat(Rayleigh()))
        return tuple(State(*x) for x in (clear, *shaded) if x[0] > 0)

    def log_density(self, gain: Array) -> Array:
        (_, scale, rice), shadow = self._both
        clear = rice.log_density(gain / scale) - np.log(scale)
        return _log_sum(self._weighted(clear, in_blocks(shadow.log_density, gain)))

    def log_laplace(self, tilt: Array) -> Array:
        (_, scale, rice), shadow = self._both
        shaded = in_blocks(lambda x: shadow.log_tails(0 * x, x)[0], tilt)
        return _log_sum(self._weighted(rice.log_laplace(tilt * scale), shaded))

    def log_survival(self, gain: Array, tilt: Array | float = 0.0) -> Array:
        return in_blocks(self._log_survival, gain, tilt)

    def _log_survival(self, gain: Array, tilt: Array) -> Array:
        """The tails of the two states, with the weights that the tilt gives them."""
        (_, scale, rice), shadow = self._both
        shaded, tail = shadow.log_tails(gain, tilt)
        weights = self._weighted(rice.log_laplace(tilt * scale), shaded)
        weights -= _log_sum(weights)
        tails = np.array([rice.log_survival(gain / scale, tilt * scale), tail])
        below = -(np.exp(weights) * np.expm1(tails)).sum(axis=0)
        return np.where(below < 0.5, np.log1p(-np.minimum(below, 0.5)), _log_sum(weights + tails))

    def _weighted(self, *logs: Array) -> Array:
        """Multiply a logarithm for each of the two by its share of the time, which may be 0."""
        shares = (np.log(x) if x else -np.inf for x in (1 - self.bad_share, self.bad_share))
        return np.array([share + x for share, x in zip(shares, logs, strict=True)])

    @cached_property
    def _both(self) -> tuple[State, Shadow]:
        clear = State(1 - self.bad_share, 1 + 10 ** (-self.k_db / 10), Rice(self.k_db))
        return clear, Shadow(self.shadow_mean_db, self.shadow_std_db)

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


def _log_sum(terms: Array) -> Array:
    """ln Σ exp over the first axis. NumPy's `logaddexp` takes several times as long."""
    top = terms.max(axis=0)
    return top + np.log(np.exp(np.maximum(terms - top, -50)).sum(axis=0))
