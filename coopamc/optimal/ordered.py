"""One link's best ordered thresholds on a grid, under a budget: a price, and then pins.

Given a price on loss, dynamic programming finds the ordered thresholds that earn most. But the
best design need not be the best at any price: as the price falls, a threshold can jump from far
too safe to far too bold. Under a single budget, only one direction can be of that kind. So each
threshold in turn is pinned at each edge, and the others take their best places around it.
"""

from typing import NamedTuple

import numpy as np

from ..plumbing.checks import Array


class Choices(NamedTuple):
    """Designs within the budget, two for each pinned mode: its best edge, and a rival peak.

    `value` and `pin` have the shape (2 × modes, problems).
    """

    value: Array
    pin: Array
    lower: Array
    higher: Array

    def places(self, problem: Array, choice: Array) -> Array:
        """The grid places of these choices; shape (modes, len(choice))."""
        count = len(self.lower)
        places, mode = np.tile(self.pin[choice, problem], (count, 1)), choice % count
        for n in range(1, count):
            above, k = self.higher[n][problem, places[n - 1]], count - 1 - n
            places[n] = np.where(n > mode, above, places[n])
            places[k] = np.where(k < mode, self.lower[k][problem, places[k + 1]], places[k])
        return places


def best_within(
    value: Array,
    cost: Array,
    budget: Array | float,
    log_prices: tuple[Array, Array],
    steps: int,
    from_zero: bool,
) -> Choices:
    """`value` and `cost` are each mode's sums above each edge: (modes, problems, edges).

    The price is sought between `log_prices`. With `from_zero` the lowest threshold is 0.
    """
    # A threshold hands everything above it from the mode below to its own.
    value, cost = (np.diff(x, axis=0, prepend=0) for x in (value, cost))
    if from_zero:
        value[0, :, 1:] = -np.inf
    low, high = log_prices
    for _ in range(steps):
        middle = (low + high) / 2
        within = _cost_of_best(value, cost, np.exp(middle)[:, None]) <= budget
        low, high = np.where(within, low, middle), np.where(within, middle, high)
    return _pinned(value - np.exp(high)[:, None] * cost, cost, np.exp(high)[:, None], budget)


def _cost_of_best(value: Array, cost: Array, price: Array) -> Array:
    rows, best, earned = np.arange(len(price)), [], np.zeros(1)
    for gain, loss in zip(value, cost, strict=True):
        earned = np.maximum.accumulate(earned + (gain - price * loss), axis=1)
        best.append(earned)
    # A running maximum first reaches its value at the place that attains it.
    total, place = np.zeros(len(rows)), np.full(len(rows), -1)
    for earned, loss in zip(best[::-1], cost[::-1], strict=True):
        place = (earned >= earned[rows, place][:, None]).argmax(axis=1)
        total += loss[rows, place]
    return total


def _pinned(earned: Array, cost: Array, price: Array, budget: Array | float) -> Choices:
    below, below_cost, lower = _sweep(earned, cost)
    above, above_cost, higher = (
        x[::-1, :, ::-1] for x in _sweep(earned[::-1, :, ::-1], cost[::-1, :, ::-1])
    )
    total_cost = below_cost + cost + above_cost
    value = below + earned + above + price * total_cost
    over = total_cost - np.reshape(budget, (-1, 1))
    # If nothing is within the budget, the design that comes nearest is kept.
    rank = np.where((over <= 0) | (value == -np.inf), value, -1e100 * (1 + over))
    pin, edges = rank.argmax(axis=2), np.arange(rank.shape[2])
    # Walking away from the best edge, a rival is any edge at which the value has risen again.
    right, left = (
        np.where(side, rank, np.inf) for side in (edges >= pin[..., None], edges <= pin[..., None])
    )
    valley = np.minimum(
        np.minimum.accumulate(right, axis=2),
        np.minimum.accumulate(left[..., ::-1], axis=2)[..., ::-1],
    )
    rivals = np.where(rank > valley + 1e-9 * np.abs(rank).clip(max=1e100), rank, -1e150)
    pins = np.concatenate([pin, rivals.argmax(axis=2)])
    return Choices(
        np.concatenate([rank.max(axis=2), rivals.max(axis=2)]), pins, lower, edges[-1] - higher
    )


def _sweep(earned: Array, cost: Array) -> tuple[Array, Array, Array]:
    """What the earlier thresholds earn and cost at best, with this one at each edge.

    Also this one's own best place, up to each edge.
    """
    count, rows, edges = earned.shape
    before, spent = np.zeros(earned.shape), np.zeros(earned.shape)
    places, steps = np.empty(earned.shape, np.int16), np.arange(edges, dtype=np.int16)
    offsets = edges * np.arange(rows)[:, None]
    for n in range(count):
        here = before[n] + earned[n]
        best = np.maximum.accumulate(here, axis=1)
        places[n] = np.maximum.accumulate((here == best) * steps, axis=1)
        if n + 1 < count:
            before[n + 1], spent[n + 1] = best, (spent[n] + cost[n]).take(places[n] + offsets)
    return before, spent, places
