"""Eq. (3) for any fading model. `average_per.py` has the paper's own case, in closed form."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from ..average_per import Interval, Link, edges_of
from ..curves import Curves
from ..plumbing.checks import Array
from .interface import Fading
from .lower_edge import general_lower_edge
from .rayleigh import Rayleigh


class Tails(NamedTuple):
    """ln Pr(γ ≥ edge) under the fading model, and under its tilted density."""

    plain: Array
    tilted: Array


class _Knees(NamedTuple):
    """The two `Tails` at each mode's knee, and ln E[a_n exp(-g_n γ)]; (modes, mean SNRs)."""

    plain: Array
    tilted: Array
    log_factor: Array


class Tabulated(NamedTuple):
    """A `table` with a column for each distinct mean SNR, and each point's `column` in it."""

    table: Any
    column: Array


@dataclass(frozen=True)
class GeneralLink(Link):
    """A link with any fading model.

    Past the knee, the integrand of eq. (3) is a_n exp(-g_n γ) p(γ). Up to a factor that is a
    density too, called the tilted one, so its integral is a difference of two tails.
    """

    # A search picks the same points again and again. Its picks share their parent's table.
    shared: Tabulated | None = None

    def __post_init__(self) -> None:
        """Unlike the closed form, this serves every model."""

    def tails(self, mode: Array | int, snr: Array | float) -> Any:
        gain = snr / self.mean
        tilt = np.array(self.curves.g[mode] * self.mean, ndmin=gain.ndim)
        # One call finds both, so that a fading model can share the work between them.
        plain, tilted = self.fading.log_survival(gain, np.array([np.zeros_like(tilt), tilt]))
        return Tails(plain, tilted)

    def between(self, mode: Array | int, lower: Any, upper: Any) -> Interval:
        table, column = self._by_mean
        knee = _Knees(*(field[mode, column] for field in table))
        mass = share_before(upper.plain, lower.plain)
        below_knee = share_before(knee.plain, lower.plain)

        # The exponential part starts at the knee or at the lower edge, whichever is higher.
        tilted_at_start = np.minimum(lower.tilted, knee.tilted)
        log_errors_from_start = knee.log_factor + tilted_at_start - lower.plain
        errors_from_start = np.exp(np.minimum(log_errors_from_start, 0))
        past_knee = errors_from_start * share_before(upper.tilted, tilted_at_start)
        return Interval(mass, np.minimum(below_knee + past_knee, mass), lower.plain)

    def lower_edge(self, mode: int, target: Array, upper: Array) -> Array:
        return general_lower_edge(self, mode, target, upper)

    def interval(self, mode: Array | int, lower: Array, upper: Array) -> Interval:
        return self.between(mode, *self.tails_of_both(mode, lower, upper))

    def tails_of_both(self, mode: Array | int, lower: Array, upper: Array) -> tuple[Any, Any]:
        """The `tails` of two edges from one call, whose overhead rules on short arrays."""
        both = self.tails(mode, np.array([lower, upper]))  # Each field has a row for each edge.
        at_lower = both._make(for_lower for for_lower, _ in both)
        at_upper = both._make(for_upper for _, for_upper in both)
        return at_lower, at_upper

    def intervals(self, thresholds: Array) -> Interval:
        """Tails are costly here, so unused modes are skipped."""
        lower, upper = edges_of(thresholds)
        used = np.nonzero(lower < upper)
        mode, point = used
        link = self[point % len(self.mean)]  # One mean SNR may serve many sets of thresholds.
        found = link.interval(mode, lower[used], upper[used])

        mass = np.zeros(lower.shape)
        errors = np.zeros(lower.shape)
        log_tail = np.full(lower.shape, -np.inf)
        mass[used], errors[used], log_tail[used] = found
        return Interval(mass, errors, log_tail)

    def __getitem__(self, points: Array | slice) -> Self:
        if isinstance(points, slice):  # A chunk of a long sweep makes its own table.
            return replace(self, mean=self.mean[points], shared=None)
        table, column = self._by_mean
        return replace(self, mean=self.mean[points], shared=Tabulated(table, column[points]))

    @cached_property
    def _by_mean(self) -> Tabulated:
        if self.shared is not None:
            return self.shared
        mean, column = np.unique(self.mean, return_inverse=True)
        return Tabulated(self._tabulate(mean), column)

    def _tabulate(self, mean: Array) -> Any:
        """What eq. (3) needs of each of these mean SNRs, whatever the thresholds are."""
        curves = self.curves
        at_knee = replace(self, mean=mean).tails(self.every_mode, curves.knee[:, None])
        log_factor = curves.log_a[:, None] + self.fading.log_laplace(curves.g[:, None] * mean)
        return _Knees(at_knee.plain, at_knee.tilted, log_factor)


def link_under(curves: Curves, fading: Fading, mean: Array) -> Link:
    """The link for eq. (1) under this fading: the closed form where it applies."""
    if type(fading) is Rayleigh:
        return Link(curves, fading, mean)
    return GeneralLink(curves, fading, mean)


def share_before(log_tail: Array, log_tail_at_start: Array) -> Array:
    """Of the probability above a start, the share before an edge; 0 if the edge comes first."""
    return -np.expm1(np.minimum(log_tail - log_tail_at_start, 0))
