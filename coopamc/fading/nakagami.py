"""Nakagami-m fading: a gamma-distributed power gain."""

import math
from dataclasses import dataclass

import numpy as np

from ..plumbing.checks import Array
from ..plumbing.read_only import how_to_change


@how_to_change("Make a new scenario, as in Scenario.on_line(snr_db=10, fading_m=2)")
@dataclass(frozen=True, repr=False)
class Nakagami:
    """Shape m and mean 1. Tilting a gamma density only changes its rate, from m to m + tilt."""

    m: float

    def log_density(self, gain: Array) -> Array:
        from scipy.special import xlogy  # Slow to import, and Rayleigh fading does without.

        m = self.m
        return m * math.log(m) - math.lgamma(m) + xlogy(m - 1, gain) - m * gain

    def log_laplace(self, tilt: Array) -> Array:
        return -self.m * np.log1p(tilt / self.m)

    def log_survival(self, gain: Array, tilt: Array | float = 0.0) -> Array:
        return _log_upper_gamma(self.m, np.asarray((self.m + tilt) * gain))

    def draw(self, rng: np.random.Generator, size: int, above: float = 0.0) -> Array:
        if above == 0:
            return rng.standard_gamma(self.m, size) / self.m
        gains = np.empty(0)
        while len(gains) < size:
            gains = np.append(gains, self._try_above(rng, size - len(gains) + 8, self.m * above))
        return gains[:size] / self.m

    def _try_above(self, rng: np.random.Generator, size: int, start: float) -> Array:
        """One round of rejection sampling from a unit-rate gamma tail."""
        m = self.m
        if start < m + math.sqrt(m):
            z = rng.standard_gamma(m, size)
            return z[z >= start]
        # Far out plain draws never land, so propose from an exponential that covers the tail.
        slack = max(m - 1, 0) / start
        excess = rng.standard_exponential(size) / (1 - slack)
        log_accept = (m - 1) * np.log1p(excess / start) - slack * excess
        return start + excess[-rng.standard_exponential(size) < log_accept]

    def __repr__(self) -> str:
        return f"Nakagami m = {self.m:g}"


def _log_upper_gamma(m: float, z: Array) -> Array:
    """ln Q(m, z), to full relative precision in both tails."""
    from scipy import special

    result = np.empty(z.shape)
    near = z < m + 1
    far = z > 500 + 2 * m
    middle = ~(near | far)
    result[near] = np.log1p(-special.gammainc(m, z[near]))
    result[middle] = np.log(special.gammaincc(m, z[middle]))
    if far.any():
        # Q underflows here. Its asymptotic series has term ratios (m - k)/z, all small.
        z = z[far]
        terms = min(math.ceil(m) + 6, 32)
        series = 1 + np.cumprod((m - np.arange(1, terms))[:, None] / z, axis=0).sum(axis=0)
        result[far] = (m - 1) * np.log(z) - z - math.lgamma(m) + np.log(series)
    return result
