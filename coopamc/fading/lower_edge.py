"""Eq. (3) solved for the lower edge of a mode's interval, for any fading and any error curve."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..average_per import Interval
from ..plumbing.checks import Array

if TYPE_CHECKING:
    from .link import GeneralLink

# The relative error of a logarithm of a tail.
_ROUNDING = 4e-15
# Newton's last step squares a miss of this size, in the log-odds and relative to the edge.
_SETTLED_MISS = 1e-6
_SETTLED_STEP = 1e-5
# A bracket has closed when it is this narrow, relative to its upper end or outright.
_CLOSED = 1e-14
_CLOSED_AT_ZERO = 1e-100
# A bracket starts just below 0, because 0 itself may be the answer.
_BELOW_ZERO = -1e-300


def general_lower_edge(link: GeneralLink, mode: int, target: Array, upper: Array) -> Array:
    """As `Link.lower_edge`: Newton's method on the log-odds of eq. (3), inside a bracket.

    A point leaves the loop as soon as it has settled.
    """
    knee = link.curves.snr_at(mode, -_ROUNDING)
    low = np.full_like(target, _BELOW_ZERO)
    # An interval that starts where the PER itself is the target averages less than that.
    high = link.curves.snr_at(mode, np.log(target))
    edge = np.maximum(_first_guess(link, mode, high, upper), knee)
    goal = np.log(target / (1 - target))
    at_edge, at_upper = link.tails_of_both(mode, edge, upper)

    result = np.zeros_like(target)
    pending = np.arange(len(target))
    with np.errstate(all="ignore"):  # A step that is not finite falls back to bisection.
        while True:
            interval = link.between(mode, at_edge, at_upper)
            rounding = -_ROUNDING * interval.log_tail  # It counts against the edge, to be safe.
            log_odds = np.log(interval.errors / (interval.mass - interval.errors))
            miss = log_odds - goal + rounding
            too_low = miss > 0
            low = np.where(too_low, edge, low)
            high = np.where(too_low, high, edge)

            step = _newton_step(link, mode, edge, knee, interval, miss)
            settled = np.abs(miss) < _SETTLED_MISS + rounding
            settled &= np.abs(step) < _SETTLED_STEP * edge
            newton = edge + step
            in_bracket = (newton > low) & (newton < high)
            bisection = np.where(low < 0, 0, (low + high) / 2)
            edge = np.where(settled | in_bracket, newton, bisection)
            result[pending] = np.where(settled, edge, high)

            is_open = high - low > _CLOSED * high + _CLOSED_AT_ZERO
            going = np.flatnonzero(~settled & is_open)
            if going.size == 0:
                return result
            if going.size < pending.size:
                link = link[going]
                at_upper = at_upper._make(field[going] for field in at_upper)
                pending = pending[going]
                edge = edge[going]
                low = low[going]
                high = high[going]
                goal = goal[going]
            at_edge = link.tails(mode, edge)


def _first_guess(link: GeneralLink, mode: int, safe: Array, upper: Array) -> Array:
    """About the answer under Rayleigh fading, where the PER itself is the target at `safe`."""
    g = link.curves.g[mode]
    reach = link.mean / (1 + link.mean / (upper - safe))
    return safe - np.log1p(g * reach) / g


def _newton_step(
    link: GeneralLink, mode: int, edge: Array, knee: Array, interval: Interval, miss: Array
) -> Array:
    """How far to raise the edge to undo a `miss` in the log-odds of the average PER."""
    mass, errors, log_tail = interval
    # The density at the edge, on the scale of `interval`.
    density = np.exp(link.fading.log_density(edge / link.mean) - log_tail) / link.mean
    per = np.exp(link.curves.log_per(mode, edge))
    fall = density * (per / errors - (1 - per) / (mass - errors))
    # Below the knee every added frame fails, so the frames to add are known outright.
    to_add = errors * np.expm1(-miss)
    adds_failures = (edge <= knee) & (miss < 0)
    return np.where(adds_failures, -np.log1p(to_add) / density, miss / fall)
