"""Eq. (1): the packet error rate of each mode, as a function of the SNR."""

import numpy as np

from .plumbing.checks import Array

# How far above the least PER a link aims when its target is out of reach.
_JUST_ABOVE = 1.001


class Curves:
    """PER_n(γ) = 1 for γ < Γ_n, and a_n exp(-g_n γ) from there on.

    Modes are counted from 0, and broadcast with the SNRs, which are linear. The code holds
    logarithms, since a_n overflows for a sharp code.

    Attributes:
        log_a: ln a_n.
        g: g_n.
        knee: Γ_n = ln(a_n)/g_n, where the two branches meet, or 0 if a_n is below 1.
        floors: the PER that each mode keeps at any SNR. Only measured curves have one.
        corners: for each mode, the SNRs above its knee where a measured curve changes slope.
    """

    def __init__(self, log_a: Array, g: Array) -> None:
        self.log_a = log_a
        self.g = g
        self.knee = np.maximum(log_a / g, 0)
        self.floors = np.zeros(len(g))
        self.corners = [np.empty(0)] * len(g)

    def log_per(self, mode: Array | int, snr: Array | float) -> Array:
        """Eq. (1), as ln PER_n(γ).

        Args:
            mode: n, counted from 0.
            snr: γ.

        >>> curves = Curves(log_a=np.log([90.0]), g=np.array([3.5]))
        >>> np.exp(curves.log_per(0, np.array([1, 2]))).round(3).tolist()
        [1.0, 0.082]
        """
        log_a = self.log_a[mode]
        g = self.g[mode]
        log_exponential = log_a - g * snr  # a_n exp(-g_n γ)
        return np.minimum(log_exponential, 0)  # Below Γ_n that exceeds 1, and the PER is 1.

    def snr_at(self, mode: int, log_per: Array | float) -> Array:
        """The inverse of eq. (1): the least SNR from which ln PER is at most `log_per`."""
        return np.maximum((self.log_a[mode] - log_per) / self.g[mode], 0)

    @property
    def least_per(self) -> float:
        """No thresholds meet a target of this or less."""
        return self.floors.min()

    def within_reach(self, target: Array) -> Array:
        """The target, or one just above the error floor, so that a design still has thresholds."""
        return np.where(target > self.least_per, target, _JUST_ABOVE * self.least_per)
