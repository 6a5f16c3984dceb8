"""Rayleigh fading under a lognormal shadow, as a mixture of Rayleigh states."""

import math
from typing import NamedTuple

import numpy as np

from ..plumbing.checks import Array

# The states cover this many standard deviations of the shadow each way.
_SPAN = 8
# They are at most this many deviations apart, and at most this many e-folds of gain.
_STEP = 0.8
_STEP_IN_GAIN = 0.55
# Above this logarithm, a probability is found from its complement, which keeps the digits.
_NEAR_ONE = -1e-3
# A term that is this many e-folds down is nothing, and `exp` is slow where it underflows.
_NOTHING = -600


class Transforms(NamedTuple):
    """The results of two methods of `Fading`."""

    log_laplace: Array
    log_survival: Array


class Shadow:
    """A Rayleigh link whose mean gain, in dB, is normal with `mean_db` and `std_db`.

    The trapezoid rule turns that into states, in order of rising gain. State i lasts for
    `shares[i]` of the time and has the mean gain `scales[i]`. With the rate λ_i = 1/scales[i],
    the gain h has the density

        p(h) = Σ_i shares[i] λ_i exp(-λ_i h).
    """

    def __init__(self, mean_db: float, std_db: float) -> None:
        z = _standard_normal_grid(std_db)
        bell = np.exp(-(z**2) / 2)
        self.shares = bell / bell.sum()
        self.scales = 10 ** ((mean_db + std_db * z) / 10)
        self._rates = 1 / self.scales
        self._heights = self.shares / self.scales  # Each state's part of p(0).

    def log_density(self, gain: Array) -> Array:
        """ln p(gain)."""
        return np.log(self._relative_decay(gain) @ self._heights) - gain / self.scales[-1]

    def transforms(self, gain: Array, tilt: Array) -> Transforms:
        """ln E[exp(-tilt h)], and ln Pr(h ≥ gain) under the tilted density, which share their work.

        Multiplying p(h) by exp(-tilt h) raises each rate to λ_i + tilt, and leaves state i with
        the mass shares[i] λ_i / (λ_i + tilt). The expectation is the sum of those masses.
        """
        tilted_rates = self._rates + tilt[..., None]  # The last axis is the state.
        masses = self._heights / tilted_rates
        laplace = masses @ np.ones(len(self.scales))  # Faster than a sum over a short last axis.
        relative_tail = np.vecdot(masses, self._relative_decay(gain)) / laplace
        log_survival = np.log(relative_tail) - gain * tilted_rates[..., -1]

        near_one = (log_survival > _NEAR_ONE) & (gain > 0)
        if near_one.any():
            gains, tilts, laplaces = np.broadcast_arrays(gain, tilt, laplace)
            below = self._mass_below(gains[near_one], tilts[near_one]) / laplaces[near_one]
            log_survival[near_one] = np.log1p(-below)
        return Transforms(np.log(laplace), log_survival)

    def _mass_below(self, gain: Array, tilt: Array) -> Array:
        """∫ p(h) exp(-tilt h) dh from 0 to `gain`, for 1-D arrays of one length."""
        tilted_rates = self._rates + tilt[:, None]
        return -((np.expm1(-gain[:, None] * tilted_rates) / tilted_rates) @ self._heights)

    def _relative_decay(self, gain: Array) -> Array:
        """exp(-λ_i gain) over that of the last, brightest state. The state is a new last axis."""
        exponent = (self._rates[-1] - self._rates) * gain[..., None]
        return np.exp(np.maximum(exponent, _NOTHING))


def _standard_normal_grid(std_db: float) -> Array:
    """The evenly spaced states of a shadow, in standard deviations from its mean."""
    std_in_e_folds = std_db * math.log(10) / 10
    if std_in_e_folds == 0:
        return np.zeros(1)
    states_per_deviation = max(1 / _STEP, std_in_e_folds / _STEP_IN_GAIN)
    each_side = math.ceil(_SPAN * states_per_deviation)
    return np.arange(-each_side, each_side + 1) * _SPAN / each_side
