"""Rice fading: a steady direct path plus Gaussian scatter."""

import math
from dataclasses import dataclass

import numpy as np

from ..plumbing import checks
from ..plumbing.checks import Array
from ..plumbing.read_only import how_to_change
from .blocks import in_blocks
from .paths import draw_paths, power


@how_to_change("Make a new one, as in Rice(k_db=6)")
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
        rate, direct = 1 + self.k + tilt, self.k * (1 + self.k)
        return in_blocks(_log_marcum, direct / rate, rate * gain, direct * gain)

    def paths(self, rng: np.random.Generator, size: int) -> tuple[Array, Array]:
        """The amplitudes of the direct path and of the scatter, for each of `size` packets."""
        direct, scatter = np.sqrt([self.k / (1 + self.k), 1 / (1 + self.k)])
        return np.full(size, direct), np.full(size, scatter)

    def draw(self, rng: np.random.Generator, size: int, above: float = 0.0) -> Array:
        return power(draw_paths(self, rng, size, above))

    def __repr__(self) -> str:
        return f"Rice K = {self.k_db:g} dB"


def _log_marcum(k: Array, level: Array, product: Array) -> Array:
    """ln Pr(|√k + w|² ≥ level), to full relative precision in both tails.

    The smaller of this chance and its complement is a series of Bessel functions I_n(2√product).
    The `product` of k and level is the same at every tilt, and so are the functions' ratios.
    SciPy's `ncx2` underflows, and is slower.
    """
    from scipy.special import i0e

    x = np.where(lower := level < k + 1, level, k)
    # The series is slowest at level = k + 1, where so many terms give 12 digits.
    count = int(14 + 9 * np.sqrt(k.max(initial=0)))
    # Term n is term n - 1 times x / `divisor`, and `rest` is the terms from n on, over term n - 1.
    divisor, rest = count / 2 - 0.25 + np.sqrt(product + (count**2 - 0.25) / 4), 0.0
    for n in np.arange(count - 1.0, 0, -1):
        divisor = n + product / divisor
        rest = (rest + 1.0) * (x / divisor)
    log_first = np.log(i0e(2 * np.sqrt(product))) - (np.sqrt(level) - np.sqrt(k)) ** 2
    return np.log1p(rest * np.where(lower, -np.exp(log_first * lower), 1)) + log_first * ~lower
