"""Nakagami-m fading: a gamma-distributed power gain."""

import math
from dataclasses import dataclass

import numpy as np

from ..plumbing.checks import Array
from ..plumbing.read_only import read_only

# A round of rejection sampling proposes this many more gains than are missing.
_SPARE_PROPOSALS = 8
# Q(m, z) nears underflow once z is this far above 2m, and its asymptotic series takes over.
_FAR_TAIL = 500
# That series takes this many terms past the m-th, and no more than this many in all.
_EXTRA_TERMS = 6
_MOST_TERMS = 32


@read_only("Make a new scenario, as in Scenario.on_line(snr_db=10, fading_m=2)")
@dataclass(frozen=True, repr=False)
class Nakagami:
    """A gamma gain h with the shape `m` and mean 1. It has the methods of `Fading`.

    Tilting a gamma density, which multiplies it by exp(-tilt h), only changes its rate, from m to
    m + tilt.
    """

    m: float

    def log_density(self, gain: Array) -> Array:
        """ln p(gain), where p(h) = m^m h^(m-1) exp(-m h) / Γ(m)."""
        from scipy.special import xlogy  # Slow to import, and Rayleigh fading does without.

        m = self.m
        return m * math.log(m) - math.lgamma(m) + xlogy(m - 1, gain) - m * gain

    def log_laplace(self, tilt: Array) -> Array:
        """ln E[exp(-tilt h)], where the expectation is (1 + tilt/m)^-m."""
        return -self.m * np.log1p(tilt / self.m)

    def log_survival(self, gain: Array, tilt: Array | float = 0.0) -> Array:
        """ln Pr(h ≥ gain) under the tilted density."""
        rate = self.m + tilt
        return _log_upper_gamma(self.m, np.asarray(rate * gain))

    def draw(self, rng: np.random.Generator, size: int, above: float = 0.0) -> Array:
        """`size` gains, given that each is at least `above`."""
        m = self.m
        if above == 0:
            return rng.standard_gamma(m, size) / m
        accepted = np.empty(0)
        while len(accepted) < size:
            proposals = size - len(accepted) + _SPARE_PROPOSALS
            accepted = np.append(accepted, _gamma_tail_draws(rng, m, m * above, proposals))
        return accepted[:size] / m

    def __repr__(self) -> str:
        return f"Nakagami m = {self.m:g}"


def _gamma_tail_draws(rng: np.random.Generator, m: float, start: float, proposals: int) -> Array:
    """Gamma variables z ≥ `start`, of shape m and rate 1: those `proposals` that are accepted."""
    if start < m + math.sqrt(m):  # Within a standard deviation above the mean, plain draws do.
        z = rng.standard_gamma(m, proposals)
        return z[z >= start]
    # Far out they never land. Propose z = start + excess, from an exponential that covers the
    # tail, and accept with the ratio of the two densities, which is 1 at `start` and less beyond.
    slack = max(m - 1, 0) / start
    excess = rng.standard_exponential(proposals) / (1 - slack)
    log_ratio = (m - 1) * np.log1p(excess / start) - slack * excess
    log_uniform = -rng.standard_exponential(proposals)
    return start + excess[log_uniform < log_ratio]


def _log_upper_gamma(m: float, z: Array) -> Array:
    """ln Q(m, z), the regularized upper incomplete gamma function, precise in both tails."""
    from scipy import special

    near = z < m + 1
    far = z > _FAR_TAIL + 2 * m
    middle = ~(near | far)
    log_q = np.empty(z.shape)
    log_q[near] = np.log1p(-special.gammainc(m, z[near]))
    log_q[middle] = np.log(special.gammaincc(m, z[middle]))
    if far.any():
        log_q[far] = _log_far_tail(m, z[far])
    return log_q


def _log_far_tail(m: float, z: Array) -> Array:
    """ln Q(m, z) for a 1-D array of large z, from the asymptotic series

    Q(m, z) = z^(m-1) exp(-z) / Γ(m) × (1 + (m-1)/z + (m-1)(m-2)/z² + …).
    """
    count = min(math.ceil(m) + _EXTRA_TERMS, _MOST_TERMS)
    ratios = (m - np.arange(1, count))[:, None] / z  # Each term over the one before it.
    series = 1 + np.cumprod(ratios, axis=0).sum(axis=0)
    return (m - 1) * np.log(z) - z - math.lgamma(m) + np.log(series)
