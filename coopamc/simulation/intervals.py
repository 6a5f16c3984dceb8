"""Confidence intervals that stay honest when events are rare."""

import math
from typing import NamedTuple

import numpy as np

from ..plumbing.checks import Array


class Interval(NamedTuple):
    """A measured value at one operating point, with the ends of its confidence interval."""

    value: float
    low: float
    high: float


def proportion(events: int, trials: int, confidence: float) -> Interval:
    """events/trials, with the exact (Clopper-Pearson) interval. No trials give NaN in [0, 1]."""
    from scipy.special import betaincinv

    tail = (1 - confidence) / 2
    value = events / trials if trials > 0 else math.nan
    low = betaincinv(events, trials - events + 1, tail) if events > 0 else 0.0
    high = betaincinv(events + 1, trials - events, 1 - tail) if events < trials else 1.0
    return Interval(value, low, high)


def bounded_mean(
    total: float, squares: float, count: int, top: float, confidence: float
) -> Interval:
    """The mean of `count` independent scores from 0 to `top`, from their `total` and `squares`."""
    mean = total / count
    variance = max(squares / count - mean**2, 0)
    error = math.sqrt(variance / (count - 1))
    # A rare event is one more score of 0, or of `top`.
    down = _margin(error, count, mean / count, confidence)
    up = _margin(error, count, (top - mean) / count, confidence)
    return Interval(mean, max(mean - down, 0), min(mean + up, top))


def ratio_of_batches(
    rewards: Array, costs: Array, top: float, event_cost: float, confidence: float
) -> Interval:
    """Total reward over total cost, which is at most `top`, from the sums of independent batches.

    One rare event can bring up to `top` more reward or `event_cost` more cost.
    """
    batches = len(costs)
    cost = costs.sum()
    ratio = rewards.sum() / cost
    error = np.std(rewards - ratio * costs, ddof=1) * math.sqrt(batches) / cost  # The delta method.
    down = _margin(error, batches, event_cost * ratio / cost, confidence)
    up = _margin(error, batches, top / cost, confidence)
    return Interval(ratio, max(ratio - down, 0), min(ratio + up, top))


def _margin(error: float, count: int, per_event: float, confidence: float) -> float:
    """One side of Student's interval for a standard `error`, widened for rare events.

    A run that saw none of them may still have been due some, 3.7 at 95%, and its variance cannot
    tell. Each would move the value by `per_event`. The two margins add in squares.
    """
    from scipy.special import stdtrit

    student = stdtrit(count - 1, (1 + confidence) / 2) * error
    unseen_events = -math.log((1 - confidence) / 2)
    return math.hypot(student, unseen_events * per_event)
