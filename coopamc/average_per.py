"""Eq. (3): how often each mode is used on one fading link, and how often it fails.

Inside the package a sweep is flat and the mode is the first axis, (modes, points), which
keeps NumPy's inner loops long. Only public results have the mode last.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from .curves import Curves
from .fading import Fading, Rayleigh
from .lower_edge import rayleigh_lower_edge
from .plumbing.checks import MAX_POINTS, Array

# Stands in for an infinite SNR, so that an empty interval gives 0 and not inf - inf.
FAR = 1e150


class Interval(NamedTuple):
    """One mode on [γ_n, γ_n+1). The average PER of eq. (3) is `errors` / `mass`.

    Both are divided by Pr(γ ≥ γ_n). At a low mean SNR they would otherwise underflow to 0/0.

    Attributes:
        mass: P_n / Pr(γ ≥ γ_n).
        errors: ∫ PER_n(γ) p(γ) dγ / Pr(γ ≥ γ_n).
        log_tail: ln Pr(γ ≥ γ_n).
    """

    mass: Array
    errors: Array
    log_tail: Array


@dataclass(frozen=True)
class Usage:
    """What a set of thresholds does to a link. All is divided by ΣP_n, as in eqs. (6) and (10).

    Attributes:
        share: P_n / ΣP_n, how often mode n is used; (modes, points).
        errors: P_n PER_n / ΣP_n, how often it is used and fails.
        log_active: ln ΣP_n, where ΣP_n is the probability of no outage.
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
    """The S-D or R-D link of the paper, with Rayleigh fading, at many mean SNRs (linear) at once.

    Eq. (3) itself is `between`, and the methods after it only arrange its arguments and results.
    Other fading models and measured curves have subclasses, in `fading/link.py` and `modem/`.
    """

    curves: Curves
    fading: Fading
    mean: Array

    def between(self, mode: Array | int, lower: Any, upper: Any) -> Interval:
        """Eq. (3), PER_n = (1/P_n) ∫ PER_n(γ) p(γ) dγ, in closed form for p(γ) = exp(-γ/γ̄)/γ̄.

        Args:
            mode: n, counted from 0.
            lower: γ_n. A subclass takes what its `tails` makes of that SNR.
            upper: γ_n+1, likewise.

        >>> link = Link(Curves(np.log([90.0]), np.array([3.5])), Rayleigh(), mean=np.array([10.0]))
        >>> mass, errors, _ = link.between(0, lower=1, upper=4)
        >>> print((errors / mass).round(3))
        [0.213]
        """
        g = self.curves.g[mode]
        mean = self.mean
        mass = _one_minus_exp((upper - lower) / mean)  # P_n = ∫ p(γ) dγ

        # Split the integral at the knee Γ_n, or at the nearer edge if the knee lies outside.
        split = np.minimum(np.maximum(self.curves.knee[mode], lower), upper)

        # Below the knee every packet fails, so this part is ∫ p(γ) dγ too.
        below_knee = _one_minus_exp((split - lower) / mean)

        # Past the knee it is ∫ a_n exp(-g_n γ) p(γ) dγ, the integral of one exponential.
        decay = g + 1 / mean
        integrand_at_split = (
            np.exp(self.curves.log_per(mode, split) - (split - lower) / mean) / mean
        )
        past_knee = integrand_at_split / decay * _one_minus_exp(decay * (upper - split))

        errors = np.minimum(below_knee + past_knee, mass)  # Rounding must not give a PER over 1.
        return Interval(mass, errors, log_tail=-lower / mean)

    def tails(self, mode: Array | int, snr: Array | float) -> Any:
        """Prepare an edge for `between`. Subclasses find the tails of its distribution here."""
        return snr

    def lower_edge(self, mode: int, target: Array, upper: Array) -> Array:
        """Eq. (3) solved for γ_n: where the average PER up to `upper` is `target`, or else 0."""
        return rayleigh_lower_edge(self.curves, mode, self.mean, target, upper)

    def interval(self, mode: Array | int, lower: Array, upper: Array) -> Interval:
        """`between` for plain SNRs, in two arrays of one shape, whatever the kind of link."""
        return self.between(mode, self.tails(mode, lower), self.tails(mode, upper))

    def intervals(self, thresholds: Array) -> Interval:
        """Eq. (3) for every mode, from its threshold to the next."""
        lower, upper = edges_of(thresholds)
        return self.interval(self.every_mode, lower, upper)

    def usage(self, thresholds: Array) -> Usage:
        """Eq. (3) for every mode, in the form that eqs. (2) and (6) need."""
        mass, errors, log_tail = self.intervals(thresholds)
        log_active = log_tail.max(axis=0)  # The tail of the lowest threshold.
        reached = np.exp(log_tail - log_active)  # Pr(γ ≥ γ_n) / ΣP_n
        return Usage(reached * mass, reached * errors, log_active)

    def fixed_mode_per(self) -> Array:
        """Each mode's average PER when it is used at every SNR, as in Section IV."""
        everywhere = ModeInterval(self, self.every_mode, upper=FAR).down_to(0.0)
        return everywhere.errors  # Its mass is 1.

    @property
    def every_mode(self) -> Array:
        """0 to N - 1, as a column that broadcasts with the points."""
        return np.arange(len(self.curves.g))[:, None]

    @property
    def points_at_once(self) -> int:
        """How many mean SNRs can be served in bounded memory."""
        return MAX_POINTS

    def __getitem__(self, points: Array | slice) -> Self:
        """The same link at some of its mean SNRs."""
        return type(self)(self.curves, self.fading, self.mean[points])

    def __post_init__(self) -> None:
        is_the_papers = type(self.fading) is Rayleigh and type(self.curves) is Curves
        if not is_the_papers:
            raise TypeError(
                f"this Link has the closed forms for eq. (1) and Rayleigh fading; got "
                f"{type(self.curves).__name__} and {self.fading!r}. Take one from Scenario.flat()"
            )


class ModeInterval:
    """As `Link.interval`, where one upper edge serves many lower ones."""

    def __init__(self, link: Link, mode: Array | int, upper: Array | float) -> None:
        self.link = link
        self.mode = mode
        self.upper = link.tails(mode, upper)

    def down_to(self, lower: Array | float) -> Interval:
        """As `Link.between`, from the SNR `lower`."""
        return self.link.between(self.mode, self.link.tails(self.mode, lower), self.upper)


def edges_of(thresholds: Array) -> tuple[Array, Array]:
    """γ_n and γ_n+1 for every mode. The top mode has no upper edge."""
    lower = np.minimum(thresholds, FAR)
    upper = np.full_like(lower, FAR)
    upper[:-1] = lower[1:]
    return lower, upper


def _one_minus_exp(x: Array) -> Array:
    """1 - exp(-x), with all its digits for a small x."""
    return -np.expm1(-x)
