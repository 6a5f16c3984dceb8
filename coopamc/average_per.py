"""Eq. (3): how often each mode is used on one fading link, and how often it fails.

Inside the package a sweep is flat and the mode is the first axis, (modes, points), which
keeps NumPy's inner loops long. Only public results have the mode last.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from .curves import Curves
from .fading import Fading
from .plumbing.checks import MAX_POINTS, Array

# Stands in for an infinite SNR, so that an empty interval gives 0 and not inf - inf.
FAR = 1e150


@dataclass(frozen=True)
class Usage:
    """What a set of thresholds does to a link, given that the link is not in outage.

    Attributes:
        share: P_n / ΣP_n, how often mode n is used.
        errors: P_n PER_n / ΣP_n, how often it is used and fails.
        log_active: ln ΣP_n, the chance of no outage.
    """

    share: Array
    errors: Array
    log_active: Array

    @cached_property
    def active(self) -> Array:
        """ΣP_n."""
        return np.exp(self.log_active)

    @cached_property
    def per(self) -> Array:
        """ΣP_n PER_n / ΣP_n, the link's error rate when it sends."""
        return self.errors.sum(axis=0)


@dataclass(frozen=True)
class Link:
    """One fading link, S-D or R-D, at many mean SNRs (linear) at once."""

    curves: Curves
    fading: Fading
    mean: Array
    # A search picks the same points again and again. Its picks share their parent's `_by_mean`.
    shared: tuple[Any, Array] | None = None

    def tails(self, mode: Array | int, snr: Array | float) -> Array:
        """What `between` needs of one edge: ln Pr(γ ≥ snr), and the same for the tilted model."""
        gain = snr / self.mean
        tilt = np.array(self.curves.g[mode] * self.mean, ndmin=gain.ndim)
        # One call finds both, so that a fading model can share the work between them.
        return self.fading.log_survival(gain, np.array([0 * tilt, tilt]))

    def between(self, mode: Array | int, lower: Array, upper: Array) -> tuple[Array, Array, Array]:
        """Eq. (3): PER_n averaged over [γ_n, γ_n+1) is ∫ PER_n(γ) p(γ) dγ / P_n.

        `lower` and `upper` are the `tails` at those two edges. The integral has two parts:

        - `below_knee`: up to Γ_n every packet fails, so this part is a probability.
        - `past_knee`: from there on it is a_n ∫ exp(-g_n γ) p(γ) dγ. Up to a factor, that integrand
          is a density too, called the tilted one, so this part is a difference of its tails.

        The results are P_n (`mass`) and the integral, both divided by Pr(γ ≥ γ_n), and the
        logarithm of that chance. `Design.source.per` is the second over the first.
        """
        table, column = self._by_mean
        at_knee, tilted_at_knee, log_factor = (x[mode, column] for x in table)
        log_tail, log_tilted = lower[0], np.minimum(lower[1], tilted_at_knee)
        mass = -np.expm1(np.minimum(upper[0] - log_tail, 0))
        below_knee = -np.expm1(np.minimum(at_knee - log_tail, 0))
        past_knee = np.exp(np.minimum(log_factor + log_tilted - log_tail, 0))
        past_knee *= -np.expm1(np.minimum(upper[1] - log_tilted, 0))
        return mass, np.minimum(below_knee + past_knee, mass), log_tail

    def intervals(self, thresholds: Array) -> tuple[Array, Array, Array]:
        """`between` for every mode, from its threshold to the next. Unused modes are skipped."""
        lower = np.minimum(thresholds, FAR)
        upper = np.concatenate([lower[1:], np.full_like(lower[:1], FAR)])
        mode, point = np.nonzero(lower < upper)
        link = self[point % len(self.mean)]  # One mean SNR may serve many sets of thresholds.
        tails = link.tails(mode, np.array([lower[mode, point], upper[mode, point]]))
        found = np.multiply.outer([0, 0, -np.inf], np.ones(lower.shape))
        found[:, mode, point] = link.between(mode, tails[:, 0], tails[:, 1])
        return tuple(found)

    def usage(self, thresholds: Array) -> Usage:
        """Eq. (3) for every mode, in the form that eqs. (2) and (6) need."""
        mass, errors, log_tail = self.intervals(thresholds)
        reached = np.exp(log_tail - (log_active := log_tail.max(axis=0)))
        return Usage(reached * mass, reached * errors, log_active)

    def fixed_mode_per(self) -> Array:
        """Each mode's average PER when it is used at every SNR, as in Section IV."""
        return ModeInterval(self, self.every_mode, FAR).down_to(0.0)[1]

    @property
    def every_mode(self) -> Array:
        return np.arange(len(self.curves.g))[:, None]

    @property
    def points_at_once(self) -> int:
        """How many mean SNRs can be served in bounded memory."""
        return MAX_POINTS

    def __getitem__(self, points: Array | slice) -> Self:
        if isinstance(points, slice):  # A chunk of a long sweep makes its own table.
            return replace(self, mean=self.mean[points], shared=None)
        table, column = self._by_mean
        return replace(self, mean=self.mean[points], shared=(table, column[points]))

    @cached_property
    def _by_mean(self) -> tuple[Any, Array]:
        """What eq. (3) needs of each distinct mean SNR, and each point's column in that table."""
        if self.shared:
            return self.shared
        mean, column = np.unique(self.mean, return_inverse=True)
        return self._tabulate(mean), column

    def _tabulate(self, mean: Array) -> Any:
        """For each mode: both `tails` at its knee, and ln E[a_n exp(-g_n γ)]."""
        log_a, g = self.curves.log_a[:, None], self.curves.g[:, None]
        at_knee = replace(self, mean=mean).tails(self.every_mode, np.maximum(log_a / g, 0))
        return *at_knee, log_a + self.fading.log_laplace(g * mean)


class ModeInterval:
    """Eq. (3) on [γ_n, γ_n+1), for one upper edge and any number of lower ones."""

    def __init__(self, link: Link, mode: Array | int, upper: Array | float) -> None:
        self.link, self.mode, self.upper = link, mode, link.tails(mode, upper)

    def down_to(self, lower: Array | float) -> tuple[Array, Array, Array]:
        """As `Link.between`."""
        return self.link.between(self.mode, self.link.tails(self.mode, lower), self.upper)
