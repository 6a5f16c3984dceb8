"""Rayleigh fading, the paper's model."""

from dataclasses import dataclass

import numpy as np

from ..plumbing.checks import Array
from ..plumbing.read_only import read_only


@read_only("It has no parameters; for other fading, give a scenario fading_m or fading")
@dataclass(frozen=True, repr=False)
class Rayleigh:
    """An exponentially distributed power gain h with mean 1. It has the methods of `Fading`.

    >>> from coopamc import Scenario
    >>> Scenario.on_line(snr_db=10).fading == (Rayleigh(), Rayleigh())
    True
    """

    def log_density(self, gain: Array) -> Array:
        """ln p(h) at h = `gain`, where p(h) = exp(-h).

        >>> Rayleigh().log_density(np.array([0.5, 2])).tolist()
        [-0.5, -2.0]
        """
        return -gain

    def log_laplace(self, tilt: Array) -> Array:
        """ln E[exp(-t h)] at t = `tilt`, where the expectation is 1/(1 + t).

        >>> np.exp(Rayleigh().log_laplace(np.array([1, 3]))).round(3).tolist()
        [0.5, 0.25]
        """
        return -np.log1p(tilt)

    def log_survival(self, gain: Array, tilt: Array | float = 0.0) -> Array:
        """ln Pr(h ≥ `gain`) under the tilted density, an exponential of the rate 1 + `tilt`.

        >>> Rayleigh().log_survival(np.array([0.5, 2]), tilt=1).tolist()
        [-1.0, -4.0]
        """
        return -(1 + tilt) * gain

    def draw(self, rng: np.random.Generator, size: int, above: float = 0.0) -> Array:
        """`size` gains from `rng`, given that each is at least `above`.

        >>> print(Rayleigh().draw(np.random.default_rng(0), 1000, above=2).min() >= 2)
        True
        """
        gains = rng.standard_exponential(size)
        if above > 0:
            gains += above  # An exponential tail is the whole distribution, shifted.
        return gains

    def __repr__(self) -> str:
        return "Rayleigh"
