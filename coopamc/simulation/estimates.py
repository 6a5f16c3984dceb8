"""Estimates with confidence intervals that stay honest when events are rare."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..plumbing.checks import Array
from ..plumbing.display import ShownAsTable, Table

Interval = tuple[float, float, float]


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
    spread = _student(count, confidence) * error
    unseen = _unseen_events(confidence) / count
    low = mean - math.hypot(spread, unseen * mean)
    return mean, max(low, 0), min(mean + math.hypot(spread, unseen * (top - mean)), top)


def ratio_of_batches(
    rewards: Array, costs: Array, top: float, event_cost: float, confidence: float
) -> Interval:
    """Total reward over total cost, from batch sums.

    One rare event can bring up to `top` more reward or `event_cost` more cost.
    """
    cost = costs.sum()
    ratio = rewards.sum() / cost
    error = np.std(rewards - ratio * costs, ddof=1) * math.sqrt(len(costs)) / cost
    spread = _student(len(costs), confidence) * error
    unseen = _unseen_events(confidence) / cost
    low = ratio - math.hypot(spread, unseen * event_cost * ratio)
    return ratio, max(low, 0), min(ratio + math.hypot(spread, unseen * top), top)


def _student(count: int, confidence: float) -> float:
    from scipy.special import stdtrit

    return stdtrit(count - 1, (1 + confidence) / 2)


def _unseen_events(confidence: float) -> float:
    """How many events a run may have been due although it saw none: 3.7 at 95%.

    The sample variance knows nothing of them, so each interval is widened by their effect.
    """
    return -math.log((1 - confidence) / 2)
