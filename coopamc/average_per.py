"""Eq. (3): how often each mode is used on one fading channel, and how often it fails.

Inside the package a sweep is flat and the mode is the first axis, (modes, points), which
keeps NumPy's inner loops long. Only public results have the mode last.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from .fading import Fading
from .plumbing.checks import Array

if TYPE_CHECKING:
    from .modes import ModeTable

# Stands in for an infinite SNR, so that an empty interval gives 0 and not inf - inf.
FAR = 1e150


@dataclass(frozen=True)
class Usage:
    """What a set of thresholds does to a link, given that the link is not in outage.

    `share` is P_n / ΣP_n, `errors` is P_n PER_n / ΣP_n and `log_active` is ln ΣP_n.
    """

    share: Array
    errors: Array
    log_active: Array

    @cached_property
    def active(self) -> Array:
        return np.exp(self.log_active)

    @cached_property
    def per(self) -> Array:
        return self.errors.sum(axis=0)


@dataclass(frozen=True)
class FadingChannel:
    """One fading channel, S-D or R-D, at many mean SNRs (linear) at once."""

    modes: "ModeTable"
    fading: Fading
    mean: Array

    def __getitem__(self, points: Array | slice) -> "FadingChannel":
        return replace(self, mean=self.mean[points])

    def interval(self, mode: Array | int, upper: Array | float) -> "ModeInterval":
        return ModeInterval(self, self.modes.log_a[mode], self.modes.g[mode], upper)

    @property
    def every_mode(self) -> Array:
        return np.arange(len(self.modes))[:, None]

    def mode_intervals(self, thresholds: Array) -> tuple[Array, ...]:
        """`ModeInterval.down_to` for every mode between its own edges."""
        lower = np.minimum(thresholds, FAR)
        upper = np.concatenate([lower[1:], np.full_like(lower[:1], FAR)])
        return self.interval(self.every_mode, upper).down_to(lower)

    def usage(self, thresholds: Array) -> Usage:
        mass, errors, log_tail = self.mode_intervals(thresholds)
        reached = np.exp(log_tail - log_tail[0])
        return Usage(reached * mass, reached * errors, log_tail[0])

    def fixed_mode_per(self) -> Array:
        """Each mode's PER when it is used at every SNR; shape (modes, points)."""
        return self.interval(self.every_mode, FAR).down_to(0.0)[1]


class ModeInterval:
    """Eq. (3) for intervals with a fixed upper edge, whose terms a root search can reuse."""

    def __init__(
        self, channel: FadingChannel, log_a: Array | float, g: Array | float, upper: Array | float
    ) -> None:
        self.fading, mean = channel.fading, channel.mean
        tilt, high = g * mean, upper / mean
        knee = np.minimum(np.maximum(log_a / g, 0), upper) / mean
        self.terms: tuple[Array, ...] = (
            mean,
            tilt,
            knee,
            log_a + self.fading.log_laplace(tilt),
            self.fading.log_survival(knee),
            self.fading.log_survival(high),
            self.fading.log_survival(high, tilt),
        )

    def keep(self, points: Array) -> None:
        self.terms = tuple(term[points] for term in self.terms)

    def down_to(self, lower: Array | float) -> tuple[Array, ...]:
        """Pr(interval) and Pr(interval, error), both given SNR ≥ lower; and ln Pr(SNR ≥ lower)."""
        mean, tilt, knee, log_factor, knee_tail, high_tail, high_tilted = self.terms
        low = lower / mean
        tail = self.fading.log_survival(low)
        tilted = self.fading.log_survival(np.maximum(low, knee), tilt)
        mass = -np.expm1(high_tail - tail)
        below_knee = -np.expm1(np.minimum(knee_tail - tail, 0))
        scale = np.exp(np.minimum(log_factor + (tilted - tail), 0))
        return mass, np.minimum(below_knee - scale * np.expm1(high_tilted - tilted), mass), tail
