"""Lutz's land mobile satellite link: clear and Ricean, or shadowed and Rayleigh."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..plumbing import checks
from ..plumbing.checks import Array
from ..plumbing.read_only import read_only
from .blocks import in_blocks
from .interface import Fading
from .paths import Amplitudes, draw_paths, power
from .rayleigh import Rayleigh
from .rice import Rice
from .shadow import Shadow

_LIMITS = {
    "bad_share": (0, 1),
    "k_db": (-10, 40),
    "shadow_mean_db": (-60, 10),
    "shadow_std_db": (0, 12),
}
# A term that is this many e-folds down adds nothing, and `exp` is slow where it underflows.
_NOTHING = -50


class State(NamedTuple):
    """For this `share` of the time, the gain is `scale` times that of `fading`."""

    share: float
    scale: float
    fading: Fading


@read_only("Make a new one, as in dataclasses.replace(lutz, bad_share=0.3)")
@dataclass(frozen=True, repr=False)
class Lutz:
    """A two-state satellite link. Its SNR is that of the unshadowed direct path, not the mean.

    In the clear, the power gain is h = abs(1 + w/√K)², where w is complex Gaussian with unit power.
    In shadow it is exponential, with a lognormal mean. It has the methods of
    `coopamc.fading.Fading`.

    The model says how much of the time is in shadow, but not how long a shadow lasts. Without a
    `Memory`, each transmission has an independent state, and its CSI report is exact. With one,
    the state lasts from a packet's first CSI report to its last transmission. In neither case can
    a shadow begin between a CSI report and its transmission, so an adaptive design can lose many
    times more packets on a real road than is predicted. Notebook 15 lets shadows begin and end.

    Args:
        bad_share: the share of the time in shadow, 0 to 1.
        k_db: the Rice factor K of the clear state, -10 to 40 dB.
        shadow_mean_db: the mean of the shadow's lognormal gain, -60 to 10 dB.
        shadow_std_db: its standard deviation, 0 to 12 dB.

    >>> Lutz(bad_share=0.54, k_db=5.5, shadow_mean_db=-13.6, shadow_std_db=3.8)
    Lutz (K = 5.5 dB, 54% in a shadow of -13.6 ± 3.8 dB)
    """

    bad_share: float
    k_db: float
    shadow_mean_db: float
    shadow_std_db: float

    def __post_init__(self) -> None:
        for name, (low, high) in _LIMITS.items():
            object.__setattr__(self, name, checks.within(name, getattr(self, name), low, high))

    @cached_property
    def states(self) -> tuple[State, ...]:
        """The clear state, and the Rayleigh states of the shadow, but none with a share of 0."""
        states = [self._clear]
        for share, scale in zip(self._shadow.shares, self._shadow.scales, strict=True):
            states.append(State(self.bad_share * share, scale, Rayleigh()))
        return tuple(state for state in states if state.share > 0)

    @cached_property
    def _clear(self) -> State:
        """`Rice` has mean 1, but here the direct path alone has, and the scatter adds 1/K."""
        mean_gain = 1 + 10 ** (-self.k_db / 10)
        return State(1 - self.bad_share, mean_gain, Rice(self.k_db))

    @cached_property
    def _shadow(self) -> Shadow:
        return Shadow(self.shadow_mean_db, self.shadow_std_db)

    def log_density(self, gain: Array) -> Array:
        """ln p(h) at h = `gain`: the clear and the shadowed density, mixed by their shares.

        >>> np.exp(Lutz(0.5, 6, -10, 4).log_density(np.array([0.1, 1]))).round(3).tolist()
        [1.428, 0.305]
        """
        _, scale, rice = self._clear
        clear = rice.log_density(gain / scale) - np.log(scale)
        shadowed = in_blocks(self._shadow.log_density, gain)
        return _log_sum(self._times_shares(clear, shadowed))

    def log_laplace(self, tilt: Array) -> Array:
        """ln E[exp(-t h)] at t = `tilt`, mixed in the same way.

        >>> np.exp(Lutz(0.5, 6, -10, 4).log_laplace(np.array([0, 1]))).round(3).tolist()
        [1.0, 0.62]
        """

        def shadow_log_laplace(tilt: Array) -> Array:
            return self._shadow.transforms(np.zeros(tilt.shape), tilt).log_laplace

        _, scale, rice = self._clear
        clear = rice.log_laplace(tilt * scale)
        shadowed = in_blocks(shadow_log_laplace, tilt)
        return _log_sum(self._times_shares(clear, shadowed))

    def log_survival(self, gain: Array, tilt: Array | float = 0.0) -> Array:
        """ln Pr(h ≥ `gain`) under the density p(h) exp(-`tilt` h), scaled to integrate to 1.

        >>> np.exp(Lutz(0.5, 6, -10, 4).log_survival(np.array([0.1, 1]))).round(3).tolist()
        [0.684, 0.295]
        """
        return in_blocks(self._log_survival, gain, tilt)

    def _log_survival(self, gain: Array, tilt: Array) -> Array:
        """The tilted density mixes the two tilted parts, by share × E[exp(-tilt h)] of each."""
        _, scale, rice = self._clear
        shadowed = self._shadow.transforms(gain, tilt)
        # In both of these, the first axis is (clear, shadowed).
        log_weights = self._times_shares(rice.log_laplace(tilt * scale), shadowed.log_laplace)
        log_weights -= _log_sum(log_weights)
        log_tails = np.array([rice.log_survival(gain / scale, tilt * scale), shadowed.log_survival])

        # A probability near 1 keeps its digits only if it is found from its complement.
        below = -(np.exp(log_weights) * np.expm1(log_tails)).sum(axis=0)
        from_complement = np.log1p(-np.minimum(below, 0.5))
        return np.where(below < 0.5, from_complement, _log_sum(log_weights + log_tails))

    def _times_shares(self, log_clear: Array, log_shadowed: Array) -> Array:
        """ln(share of the time × quantity) for the two parts, stacked on a new first axis."""
        return np.array([_log(1 - self.bad_share) + log_clear, _log(self.bad_share) + log_shadowed])

    def paths(self, rng: np.random.Generator, size: int) -> Amplitudes:
        """The amplitudes of the direct path and of the scatter, for `size` independent draws."""
        is_clear = rng.random(size) >= self.bad_share
        shadow_db = rng.normal(self.shadow_mean_db, self.shadow_std_db, size)
        scatter_db = np.where(is_clear, -self.k_db, shadow_db)
        return Amplitudes(direct=np.where(is_clear, 1.0, 0.0), scatter=10 ** (scatter_db / 20))

    def draw(self, rng: np.random.Generator, size: int, above: float = 0.0) -> Array:
        """`size` gains from `rng`, each with a state of its own, given that it is at least `above`.

        >>> print(f"{Lutz(0.5, 6, -10, 4).draw(np.random.default_rng(0), 10_000).mean():.1f}")
        0.7
        """
        return power(draw_paths(self, rng, size, above))

    def __repr__(self) -> str:
        shadow = f"{self.shadow_mean_db:g} ± {self.shadow_std_db:g} dB"
        return f"Lutz (K = {self.k_db:g} dB, {100 * self.bad_share:g}% in a shadow of {shadow})"


def _log(share: float) -> float:
    """ln share, which is -inf for 0, without NumPy's warning."""
    return np.log(share) if share > 0 else -np.inf


def _log_sum(log_terms: Array) -> Array:
    """ln Σ exp over the first axis. NumPy's `logaddexp` takes several times as long."""
    largest = log_terms.max(axis=0)
    relative = np.exp(np.maximum(log_terms - largest, _NOTHING))
    return largest + np.log(relative.sum(axis=0))
