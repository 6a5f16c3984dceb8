"""Estimates with confidence intervals that stay honest when events are rare."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..plumbing.checks import Array
from ..plumbing.display import ShownAsTable, Table
from ..plumbing.read_only import how_to_change

Interval = tuple[float, float, float]


@how_to_change("Make a new one with Estimate(value, low, high), or call simulate again")
@dataclass(frozen=True, eq=False, repr=False)
class Estimate(ShownAsTable):
    """A measured `value` with the ends of its confidence interval, `low` and `high`.

    NumPy and `float` treat an estimate as its value.
    """

    value: Array
    low: Array
    high: Array

    def contains(self, truth: ArrayLike) -> Array:
        """Whether the interval holds `truth`, point by point."""
        return (self.low <= truth) & (truth <= self.high)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.value, dtype=dtype, copy=copy)

    def __float__(self) -> float:
        return float(self.value)

    def _table(self) -> Table:
        return Table("", {"value": self.value, "low": self.low, "high": self.high})


def proportion(events: int, trials: int, confidence: float) -> Interval:
    """The exact (Clopper-Pearson) interval. With no trials it is [0, 1], around NaN."""
    from scipy.special import betaincinv

    tail = (1 - confidence) / 2
    low = betaincinv(events, trials - events + 1, tail) if events else 0.0
    high = betaincinv(events + 1, trials - events, 1 - tail) if events < trials else 1.0
    return events / trials if trials else math.nan, low, high


def bounded_mean(
    total: float, squares: float, count: int, top: float, confidence: float
) -> Interval:
    """The mean of `count` independent scores between 0 and `top`."""
    mean = total / count
    error = math.sqrt(max(squares / count - mean**2, 0) / (count - 1))
    return _interval(mean, error, count, (mean / count, (top - mean) / count), top, confidence)


def ratio_of_batches(
    rewards: Array, costs: Array, top: float, event_cost: float, confidence: float
) -> Interval:
    """Total reward over total cost, from batch sums.

    One rare event can bring up to `top` more reward or `event_cost` more cost.
    """
    cost = costs.sum()
    ratio = rewards.sum() / cost
    error = np.std(rewards - ratio * costs, ddof=1) * math.sqrt(len(costs)) / cost
    return _interval(
        ratio, error, len(costs), (event_cost * ratio / cost, top / cost), top, confidence
    )


def _interval(
    value: float,
    error: float,
    count: int,
    event: tuple[float, float],
    top: float,
    confidence: float,
) -> Interval:
    """Student's interval, widened for rare events. One more `event` moves the value down or up.

    A run may have been due some although it saw none, 3.7 at 95%, and its variance cannot tell.
    """
    from scipy.special import stdtrit

    spread, unseen = (
        stdtrit(count - 1, (1 + confidence) / 2) * error,
        -math.log((1 - confidence) / 2),
    )
    down, up = (math.hypot(spread, unseen * x) for x in event)
    return value, max(value - down, 0), min(value + up, top)
