"""Rice fading: a steady direct path plus Gaussian scatter."""

import math
from dataclasses import dataclass

import numpy as np

from ..plumbing import checks
from ..plumbing.checks import Array
from .paths import draw_paths, power

_NODES, _WEIGHTS = np.polynomial.laguerre.laggauss(14)


@dataclass(frozen=True, repr=False)
class Rice:
    """Rice fading with mean gain 1.

    Args:
        k_db: the power of the direct path over that of the scatter, -100 to 40 dB.
    """

    k_db: float

    def __post_init__(self) -> None:
        vars(self)["k_db"] = checks.within("k_db", self.k_db, -100, 40)

    @property
    def k(self) -> float:
        return 10 ** (self.k_db / 10)

    def log_density(self, gain: Array) -> Array:
        from scipy.special import i0e

        r, direct = np.sqrt((1 + self.k) * gain), math.sqrt(self.k)
        return math.log1p(self.k) - (r - direct) ** 2 + np.log(i0e(2 * direct * r))

    def log_laplace(self, tilt: Array) -> Array:
        return -np.log1p(tilt / (1 + self.k)) - self.k * tilt / (1 + self.k + tilt)

    def log_survival(self, gain: Array, tilt: Array | float = 0.0) -> Array:
        rate = 1 + self.k + tilt
        return _log_marcum(*np.broadcast_arrays(self.k * (1 + self.k) / rate, rate * gain))

    def paths(self, rng: np.random.Generator, size: int) -> tuple[Array, Array]:
        """The amplitudes of the direct path and of the scatter, for each of `size` packets."""
        direct, scatter = np.sqrt([self.k / (1 + self.k), 1 / (1 + self.k)])
        return np.full(size, direct), np.full(size, scatter)

    def draw(self, rng: np.random.Generator, size: int, above: float = 0.0) -> Array:
        return power(draw_paths(self, rng, size, above))

    def __repr__(self) -> str:
        return f"Rice K = {self.k_db:g} dB"


def _log_marcum(k: Array, level: Array) -> Array:
    """ln Pr(|√k + w|² ≥ level), to full relative precision in both tails."""
    from scipy.special import i0e
    from scipy.stats import ncx2

    result, excess = np.zeros(k.shape), np.sqrt(level) - np.sqrt(k)
    far, near = excess > 4, level < k + 1
    middle = ~(near | far)
    near &= (excess > -12) & (level > 0)  # Below that, the chance is under 1e-60.
    if near.any():
        result[near] = np.log1p(-ncx2.cdf(2 * level[near], 2, 2 * k[near]))
    if middle.any():
        result[middle] = np.log(ncx2.sf(2 * level[middle], 2, 2 * k[middle]))
    if far.any():
        # SciPy's tail underflows. The density is nearly exponential here, which suits Laguerre.
        direct, start = np.sqrt(k[far]), np.sqrt(level[far])
        slope, total = 1 - direct / start, np.zeros(len(start))
        for node, weight in zip(_NODES, _WEIGHTS, strict=True):
            r = np.sqrt(level[far] + node / slope)
            fall = node / slope * (1 - 2 * direct / (r + start))
            total += weight * np.exp(node - fall) * i0e(2 * direct * r)
        result[far] = np.log(total / slope) - excess[far] ** 2
    return result
