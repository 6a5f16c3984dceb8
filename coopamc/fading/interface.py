"""What the package needs from a fading model."""

from typing import Protocol, runtime_checkable

import numpy as np

from ..plumbing.checks import Array


@runtime_checkable
class Fading(Protocol):
    """The distribution of a power gain h with mean 1, so that SNR = mean SNR × h.

    Averaging eq. (1) multiplies the density by exp(-tilt h). The results are logarithms, and must
    stay finite for gains from 0 to 1e150: the logarithm of a chance that has underflowed will not
    do. The arguments are arrays of any shapes that broadcast.
    """

    def log_density(self, gain: Array) -> Array:
        """ln p(gain)."""

    def log_laplace(self, tilt: Array) -> Array:
        """ln E[exp(-tilt h)]."""

    def log_survival(self, gain: Array, tilt: Array | float = 0.0) -> Array:
        """ln ∫ p(h) exp(-tilt h) dh from `gain` upwards, less `log_laplace(tilt)`."""

    def draw(self, rng: np.random.Generator, size: int, above: float = 0.0) -> Array:
        """Independent gains, given that each is at least `above`."""
