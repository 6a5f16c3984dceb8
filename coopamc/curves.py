"""Eq. (1): the packet error rate of each mode, as a function of the SNR."""

import numpy as np

from .plumbing.checks import Array

# How far above the least PER a link aims when its target is out of reach.
_JUST_ABOVE = 1.001


class Curves:
    """PER_n(γ) = 1 for γ < Γ_n, and a_n exp(-g_n γ) from there on, where Γ_n = ln(a_n)/g_n.

    Modes are counted from 0, and broadcast with the SNRs, which are linear.

    Attributes:
        floors: the PER that each mode keeps at any SNR, which is 0 for eq. (1).
        corners: for each mode, the SNRs above its knee at which its slope changes.
    """

    def __init__(self, log_a: Array, g: Array) -> None:
        self.log_a, self.g = log_a, g
        self.floors, self.corners = np.zeros(len(g)), [np.empty(0)] * len(g)

    def log_per(self, mode: Array | int, snr: Array | float) -> Array:
        """ln PER_n(γ), eq. (1)."""
        return np.minimum(self.log_a[mode] - self.g[mode] * snr, 0)

    def snr_at(self, mode: int, log_per: Array | float) -> Array:
        """Its inverse: the least SNR from which ln PER is at most `log_per`, or `inf`."""
        return np.maximum((self.log_a[mode] - log_per) / self.g[mode], 0)

    @property
    def least_per(self) -> float:
        """No thresholds meet a target of this or less."""
        return self.floors.min()

    def within_reach(self, target: Array) -> Array:
        """The target, or else one that can be met, so that a failed design shows what it loses."""
        return np.where(target > self.least_per, target, _JUST_ABOVE * self.least_per)
