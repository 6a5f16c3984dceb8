"""Rice fading: a steady direct path plus Gaussian scatter."""

import math
from dataclasses import dataclass

import numpy as np

from ..plumbing import checks
from ..plumbing.checks import Array
from ..plumbing.read_only import read_only
from .blocks import in_blocks
from .paths import Amplitudes, draw_paths, power

# The series of `_log_marcum` is slowest at level = k + 1. It takes the first number of terms,
# plus the second times √k, which gives 12 digits there.
_LEAST_TERMS = 14
_TERMS_PER_ROOT_K = 9


@read_only("Make a new one, as in Rice(k_db=6)")
@dataclass(frozen=True, repr=False)
class Rice:
    """Rice fading with mean gain 1. It has the methods of `coopamc.fading.Fading`.

    The power gain is h = abs(√K + w)² / (1 + K), where w is complex Gaussian with unit power.

    Args:
        k_db: the Rice factor K, the power of the direct path over that of the scatter, -100 to
            40 dB.

    >>> from coopamc import Scenario, amc_only
    >>> print(f"{amc_only(Scenario.on_line(snr_db=10, fading=Rice(6))).efficiency:.2f}")
    1.37
    """

    k_db: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "k_db", checks.within("k_db", self.k_db, -100, 40))

    @property
    def k(self) -> float:
        """The Rice factor K as a ratio of powers.

        >>> Rice(k_db=10).k
        10.0
        """
        return 10 ** (self.k_db / 10)

    def log_density(self, gain: Array) -> Array:
        """ln p(h) at h = `gain`. With r² = (1 + K) h, p(h) = (1 + K) exp(-r² - K) I₀(2r√K).

        >>> np.exp(Rice(6).log_density(np.array([0.1, 1]))).round(3).tolist()
        [0.238, 0.639]
        """
        from scipy.special import i0e  # exp(-x) I₀(x), which does not overflow.

        k = self.k
        r = np.sqrt((1 + k) * gain)
        direct = math.sqrt(k)
        return math.log1p(k) - (r - direct) ** 2 + np.log(i0e(2 * direct * r))

    def log_laplace(self, tilt: Array) -> Array:
        """ln E[exp(-t h)] at t = `tilt`, which is ln((1 + K)/(1 + K + t)) - K t/(1 + K + t).

        >>> np.exp(Rice(6).log_laplace(np.array([0, 1]))).round(3).tolist()
        [1.0, 0.428]
        """
        k = self.k
        return -np.log1p(tilt / (1 + k)) - k * tilt / (1 + k + tilt)

    def log_survival(self, gain: Array, tilt: Array | float = 0.0) -> Array:
        """ln Pr(h ≥ `gain`) under the density p(h) exp(-`tilt` h), scaled to integrate to 1.

        That density is Ricean too. Its scatter has the power 1/(1 + K + tilt), and its factor is
        K (1 + K)/(1 + K + tilt).

        >>> np.exp(Rice(6).log_survival(np.array([0.1, 1]))).round(3).tolist()
        [0.984, 0.435]
        """
        k = self.k
        rate = 1 + k + tilt
        tilted_k = k * (1 + k) / rate
        level = rate * gain
        product = k * (1 + k) * gain  # tilted_k × level, without the axes of the tilt.
        return in_blocks(_log_marcum, tilted_k, level, product)

    def paths(self, rng: np.random.Generator, size: int) -> Amplitudes:
        """The amplitudes of the direct path and of the scatter, the same for all `size` draws."""
        direct = math.sqrt(self.k / (1 + self.k))
        scatter = math.sqrt(1 / (1 + self.k))
        return Amplitudes(np.full(size, direct), np.full(size, scatter))

    def draw(self, rng: np.random.Generator, size: int, above: float = 0.0) -> Array:
        """`size` gains from `rng`, given that each is at least `above`.

        >>> print(f"{Rice(6).draw(np.random.default_rng(0), 10_000).mean():.1f}")
        1.0
        """
        return power(draw_paths(self, rng, size, above))

    def __repr__(self) -> str:
        return f"Rice K = {self.k_db:g} dB"


def _log_marcum(k: Array, level: Array, product: Array) -> Array:
    """ln Q, where Q = Pr(|√k + w|² ≥ level) is Marcum's function, precise in both tails.

    With the Bessel functions I_n = I_n(2√product), where `product` is k × level,

        Q     = exp(-k - level) Σ (k/level)^(n/2) I_n   over n ≥ 0,
        1 - Q = exp(-k - level) Σ (level/k)^(n/2) I_n   over n ≥ 1.

    The second series is used where the level is below the mean, k + 1, and the first elsewhere.
    Term n is term n - 1 times k/d_n in the first and level/d_n in the second, where

        d_n = √product I_(n-1) / I_n = n + product / d_(n+1).

    The product is the same at every tilt, so one recurrence serves them all. SciPy's `ncx2`
    underflows, and is slower.
    """
    from scipy.special import i0e  # exp(-x) I₀(x)

    below_mean = level < k + 1
    numerator = np.where(below_mean, level, k)
    count = int(_LEAST_TERMS + _TERMS_PER_ROOT_K * np.sqrt(k.max(initial=0)))
    # Start from an approximation of d_n at n = count, whose error dies out on the way down.
    d = count / 2 - 0.25 + np.sqrt(product + (count**2 - 0.25) / 4)
    # Horner's rule: `rest` is the sum of the terms from n on, divided by term n - 1.
    rest = np.zeros(numerator.shape)
    for n in np.arange(count - 1.0, 0, -1):
        d = n + product / d
        rest += 1.0
        rest *= numerator / d

    # Term 0 is exp(-k - level) I₀. So Q = 1 - term 0 × rest below the mean, and above it
    # Q = term 0 × (1 + rest), where term 0 can underflow and stays a logarithm.
    log_term_0 = np.log(i0e(2 * np.sqrt(product))) - (np.sqrt(level) - np.sqrt(k)) ** 2
    complement = np.exp(np.where(below_mean, log_term_0, 0)) * rest
    return np.log1p(np.where(below_mean, -complement, rest)) + np.where(below_mean, 0, log_term_0)
