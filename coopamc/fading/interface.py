"""What the package needs from a fading model."""

from typing import Protocol, runtime_checkable

import numpy as np

from ..plumbing.checks import Array


@runtime_checkable
class Fading(Protocol):
    """The density p(h) of a link's power gain h, so that SNR = the link's SNR × h.

    The gain has mean 1, unless the model says otherwise, as `Lutz` does. Averaging eq. (1)
    multiplies the density by exp(-tilt h), where the tilt is g_n times the link's SNR. Scaled to
    integrate to 1 again, that product is called the tilted density.

    The results are logarithms, and must stay finite for gains from 0 to 1e150: the logarithm of a
    probability that has underflowed will not do. The arguments are arrays of any shapes that
    broadcast.

    >>> from coopamc import Rice
    >>> isinstance(Rice(6), Fading)
    True
    """

    def log_density(self, gain: Array) -> Array:
        """ln p(gain).

        Args:
            gain: power gains, 0 or more.
        """

    def log_laplace(self, tilt: Array) -> Array:
        """ln E[exp(-tilt h)], the Laplace transform of the density.

        Args:
            tilt: decay rates, 0 or more.
        """

    def log_survival(self, gain: Array, tilt: Array | float = 0.0) -> Array:
        """ln ∫ p(h) exp(-tilt h) dh from `gain` upwards, less `log_laplace(tilt)`.

        That is ln Pr(h ≥ gain) under the tilted density, so it is 0 at a gain of 0.

        Args:
            gain: power gains, 0 or more.
            tilt: decay rates, 0 or more. With 0 the density is p itself.
        """

    def draw(self, rng: np.random.Generator, size: int, above: float = 0.0) -> Array:
        """Independent random gains, as a new float array of the shape (size,).

        Args:
            rng: the source of random numbers.
            size: how many gains to draw.
            above: draw from the distribution given that the gain is at least this.
        """
