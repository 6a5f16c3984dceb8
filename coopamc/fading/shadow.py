"""Rayleigh fading under a lognormal shadow, as a mixture of Rayleigh states."""

import math

import numpy as np

from ..plumbing.checks import Array

# The trapezoid rule covers this many deviations each way. Its step is at most this many of them,
# and at most this many e-folds of gain.
_SPAN, _STEP, _STEP_IN_GAIN = 8, 0.8, 0.55
# Above this logarithm, a chance is found from its complement, which keeps the digits.
_NEAR_ONE = -1e-3
# A term that is this many e-folds down is nothing, and `exp` is slow where it underflows.
_NOTHING = -600


class Shadow:
    """State i lasts for `shares[i]` of the time, and has the mean gain `scales[i]`."""

    def __init__(self, mean_db: float, std_db: float) -> None:
        spread = std_db * math.log(10) / 10
        half = math.ceil(_SPAN * max(1 / _STEP, spread / _STEP_IN_GAIN)) if spread else 0
        z = np.arange(-half, half + 1) * _SPAN / max(half, 1)
        self.shares = np.exp(-(z**2) / 2) / np.exp(-(z**2) / 2).sum()
        self.scales = 10 ** ((mean_db + std_db * z) / 10)
        self._rates, self._weights = 1 / self.scales, self.shares / self.scales

    def log_density(self, gain: Array) -> Array:
        return np.log(self._decay(gain) @ self._weights) - gain / self.scales[-1]

    def log_tails(self, gain: Array, tilt: Array) -> tuple[Array, Array]:
        """`log_laplace` and `log_survival` together, since they share most of their work."""
        weights = self._weights / (rates := self._rates + tilt[..., None])
        total = weights @ np.ones(len(self.scales))
        found = np.log(np.vecdot(weights, self._decay(gain)) / total) - gain * rates[..., -1]
        if (near := (found > _NEAR_ONE) & (gain > 0)).any():
            gain, tilt, whole = (x[near] for x in np.broadcast_arrays(gain, tilt, total))
            rates = self._rates + tilt[:, None]
            found[near] = np.log1p(np.expm1(-gain[:, None] * rates) / rates @ self._weights / whole)
        return np.log(total), found

    def _decay(self, gain: Array) -> Array:
        """exp(-gain/scale), over that of the brightest state. The state is a new last axis."""
        return np.exp(np.maximum((self._rates[-1] - self._rates) * gain[..., None], _NOTHING))
