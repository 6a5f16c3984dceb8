"""One link's best ordered thresholds on a grid, under a budget: a price, and then pins.

Given a price on loss, dynamic programming finds the ordered thresholds that earn most. But the
best design need not be the best at any price: as the price falls, a threshold can jump from far
too safe to far too bold. Under a single budget, only one direction can be of that kind. So each
threshold in turn is pinned at each edge, and the others take their best places around it.
"""

from typing import Any

import numpy as np

from ..plumbing.checks import Array


def best_within(value: Array, cost: Array, log_prices: tuple[Any, Array], halvings: int) -> Array:
    """For each pinned mode, the grid places of the best thresholds whose cost is 0 or less.

    `value` and `cost` are each mode's sums above each edge, (modes, problems, edges). The result
    is (modes, problems, designs), with the best design first.
    The price is sought by so many `halvings` of the range of `log_prices`.
    """
    # A threshold hands everything above it from the mode below to its own.
    value, cost = (np.diff(x, axis=0, prepend=0) for x in (value, cost))
    low, high = log_prices
    for _ in range(halvings):
        middle = (low + high) / 2
        within = _cost_of_best(value - np.exp(middle)[:, None] * cost, cost) <= 0
        low, high = np.where(within, low, middle), np.where(within, middle, high)
    earned = value - np.exp(high)[:, None] * cost
    below, below_cost, lower = _sweep(earned, cost)
    above, above_cost, higher = (
        x[::-1, :, ::-1] for x in _sweep(earned[::-1, :, ::-1], cost[::-1, :, ::-1])
    )
    spent = below_cost + cost + above_cost
    total = below + earned + above + np.exp(high)[:, None] * spent
    # If nothing is within the budget, the design that comes nearest is kept.
    merit = np.where(spent <= 0, total, -1e100 * spent)
    places = _around(merit.argmax(axis=2).T, lower, value.shape[2] - 1 - higher)
    return np.take_along_axis(places, np.argsort(-merit.max(axis=2).T)[None], axis=2)


def _cost_of_best(earned: Array, cost: Array) -> Array:
    # Complex numbers compare by their real part first, so the cost rides along as the other.
    best = np.zeros(earned.shape[1:], complex)
    for own in earned + 1j * cost:
        best = np.maximum.accumulate(best + own, axis=1)
    return best[:, -1].imag


def _sweep(earned: Array, cost: Array) -> tuple[Array, Array, Array]:
    """What the earlier thresholds earn and cost at best, with this one at each edge.

    Also this one's own best place, up to each edge.
    """
    count, rows, edges = earned.shape
    before, spent = np.zeros((2, count + 1, rows, edges))
    places, offsets = np.empty(earned.shape, int), edges * np.arange(rows)[:, None]
    for n in range(count):
        before[n + 1] = np.maximum.accumulate(here := before[n] + earned[n], axis=1)
        places[n] = np.maximum.accumulate((here == before[n + 1]) * np.arange(edges), axis=1)
        spent[n + 1] = (spent[n] + cost[n]).take(places[n] + offsets)
    return before[:-1], spent[:-1], places


def _around(pins: Array, lower: Array, higher: Array) -> Array:
    """Follow each pin up through `higher` and down through `lower`."""
    count, problem = len(lower), np.arange(len(pins))[:, None]
    places = np.tile(pins, (count, 1, 1))
    for n, k in zip(range(1, count), range(count - 2, -1, -1), strict=True):
        places[n, :, :n] = higher[n][problem, places[n - 1, :, :n]]
        places[k, :, k + 1 :] = lower[k][problem, places[k + 1, :, k + 1 :]]
    return places
