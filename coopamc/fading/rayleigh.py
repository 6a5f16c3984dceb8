"""Rayleigh fading, the paper's model."""

from dataclasses import dataclass

import numpy as np

from ..plumbing.checks import Array
from ..plumbing.read_only import how_to_change


@how_to_change("It has no parameters; for other fading, give a scenario fading_m or fading")
@dataclass(frozen=True, repr=False)
class Rayleigh:
    """An exponentially distributed power gain."""

    def log_density(self, gain: Array) -> Array:
        return -gain

    def log_laplace(self, tilt: Array) -> Array:
        return -np.log1p(tilt)

    def log_survival(self, gain: Array, tilt: Array | float = 0.0) -> Array:
        return (-1 - tilt) * gain

    def draw(self, rng: np.random.Generator, size: int, above: float = 0.0) -> Array:
        return above + rng.standard_exponential(size)

    def __repr__(self) -> str:
        return "Rayleigh"
