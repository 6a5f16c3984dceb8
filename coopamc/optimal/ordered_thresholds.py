"""One link's best ordered thresholds on a grid, under a budget: a price, and then pins.

Given a price on loss, dynamic programming finds the ordered thresholds that earn most. But the
best design need not be the best at any price: as the price falls, a threshold can jump from far
too safe to far too bold. Under a single budget, only one direction can be of that kind. So each
threshold in turn is pinned at each edge, and the others take their best places around it.
It is also pinned as the lowest in use, since a link can gain by silence below a bold mode.

Many such problems are solved at once. Tables have the axes (mode, problem, edge), and a "place"
is an index into the grid of edges.
"""

from typing import NamedTuple

import numpy as np

from ..plumbing.checks import Array
from .problem import Tables

# Below this logarithm, a price changes nothing.
_CHEAPEST = -7
# Merit per unit of cost over the budget. It puts such designs last, and the nearest of them first.
_OVER_BUDGET = -1e100
# Merits that differ by less than this part belong to one design, whichever mode was pinned.
_ALIKE = 1e-5


class _Others(NamedTuple):
    """What the thresholds on one side of a pinned one have `earned` and `spent` at their best.

    `best_place` is the best place of the pinned threshold itself, from that side up to the edge.
    """

    earned: Array
    spent: Array
    best_place: Array


class _Pins(NamedTuple):
    """Candidate designs, each given by one pinned threshold; all (problem, candidate).

    `mode` is pinned at `place`. If it `is_lowest`, the modes below it are unused.
    """

    merit: Array
    mode: Array
    place: Array
    is_lowest: Array


def best_within(tables: Tables, log_dearest: Array, halvings: int, count: int) -> Array:
    """The places of the `count` best designs whose cost is 0 or less; (mode, problem, design).

    Each problem's price is at most exp(`log_dearest`), and is sought by this many `halvings`.
    """
    # A threshold hands everything above it from the mode below to its own.
    value = np.diff(tables.value, axis=0, prepend=0)
    cost = np.diff(tables.cost, axis=0, prepend=0)
    price = _least_price(value, cost, log_dearest, halvings)
    earned = value - price * cost
    below = _from_below(earned, cost)
    above = _from_above(earned, cost)

    value_above = above.earned + price * above.spent
    value_below = below.earned + price * below.spent
    as_lowest = _peaks(
        _merit(tables.value + value_above, tables.cost + above.spent), is_lowest=True
    )
    merit = _merit(value_below + value + value_above, below.spent + cost + above.spent)
    candidates = [_peaks(merit), _peaks(_beyond_valleys(merit)), as_lowest]
    return _around(_best(candidates, count), below, above)


def _merit(value: Array, spent: Array) -> Array:
    return np.where(spent <= 0, value, _OVER_BUDGET * spent)


def _least_price(value: Array, cost: Array, log_dearest: Array, halvings: int) -> Array:
    """The least price at which the design that earns most is within the budget; (problem, 1)."""
    low = np.full_like(log_dearest, _CHEAPEST)
    high = log_dearest
    for _ in range(halvings):
        middle = (low + high) / 2
        earned = value - np.exp(middle)[:, None] * cost
        within = _cost_of_best(earned, cost) <= 0
        low = np.where(within, low, middle)
        high = np.where(within, middle, high)
    return np.exp(high)[:, None]


def _cost_of_best(earned: Array, cost: Array) -> Array:
    # Complex numbers compare by their real part first, so the cost rides along as the imaginary
    # part. That spares tracking places, in the loop where the survey spends most of its time.
    best = np.zeros(earned.shape[1:], complex)
    for own in earned + 1j * cost:
        best = np.maximum.accumulate(best + own, axis=1)
    return best[:, -1].imag


def _from_below(earned: Array, cost: Array) -> _Others:
    """Dynamic programming up the modes: each threshold is at or above the one before."""
    modes, problems, edges = earned.shape
    below = _Others(np.zeros(earned.shape), np.zeros(earned.shape), np.zeros(earned.shape, int))
    problem = np.arange(problems)[:, None]
    for mode in range(modes):
        here = below.earned[mode] + earned[mode]
        best_so_far = np.maximum.accumulate(here, axis=1)
        record_places = np.where(here == best_so_far, np.arange(edges), 0)
        place = np.maximum.accumulate(record_places, axis=1)
        below.best_place[mode] = place
        if mode + 1 < modes:
            below.earned[mode + 1] = best_so_far
            below.spent[mode + 1] = (below.spent[mode] + cost[mode])[problem, place]
    return below


def _from_above(earned: Array, cost: Array) -> _Others:
    """The mirror image, with both the modes and the edges reversed."""

    def mirrored(table: Array) -> Array:
        return table[::-1, :, ::-1]

    found = _from_below(mirrored(earned), mirrored(cost))
    last_place = earned.shape[2] - 1
    best_place = last_place - mirrored(found.best_place)
    return _Others(mirrored(found.earned), mirrored(found.spent), best_place)


def _peaks(merit: Array, is_lowest: bool = False) -> _Pins:
    """Each mode, pinned at the edge where its merit is highest."""
    modes, problems, _ = merit.shape
    mode = np.tile(np.arange(modes), (problems, 1))
    return _Pins(merit.max(axis=2).T, mode, merit.argmax(axis=2).T, np.full(mode.shape, is_lowest))


def _beyond_valleys(merit: Array) -> Array:
    """The merit where it has risen again, on the way from its peak along the edges; else -inf."""
    peak = merit.argmax(axis=2, keepdims=True)
    place = np.arange(merit.shape[2])
    to_the_right = np.where(place >= peak, merit, np.inf)
    to_the_left = np.where(place <= peak, merit, np.inf)
    lowest_right = np.minimum.accumulate(to_the_right, axis=2)
    lowest_left = np.minimum.accumulate(to_the_left[..., ::-1], axis=2)[..., ::-1]
    valley = np.minimum(lowest_right, lowest_left)
    return np.where(merit > valley + _ALIKE * np.abs(merit), merit, -np.inf)


def _best(candidates: list[_Pins], count: int) -> _Pins:
    """Each problem's `count` best candidates. Those that repeat a better one come last."""
    pins = _Pins(*(np.hstack(fields) for fields in zip(*candidates, strict=True)))
    order = np.argsort(-pins.merit, axis=1, kind="stable")
    ranked = np.take_along_axis(pins.merit, order, axis=1)
    is_repeat = np.zeros(ranked.shape, bool)
    is_repeat[:, 1:] = ranked[:, 1:] >= ranked[:, :-1] - _ALIKE * np.abs(ranked[:, :-1])
    repeats_last = np.argsort(is_repeat, axis=1, kind="stable")
    chosen = np.take_along_axis(order, repeats_last[:, :count], axis=1)
    problem = np.arange(len(chosen))[:, None]
    return _Pins(*(field[problem, chosen] for field in pins))


def _around(pins: _Pins, below: _Others, above: _Others) -> Array:
    """Put the other thresholds in their best places, working outwards from each pinned one."""
    modes = len(below.best_place)
    problem = np.arange(len(pins.mode))[:, None]
    places = np.tile(pins.place, (modes, 1, 1))
    for mode in range(1, modes):
        best = above.best_place[mode][problem, places[mode - 1]]
        places[mode] = np.where(mode > pins.mode, best, places[mode])
    for mode in reversed(range(modes - 1)):
        best = below.best_place[mode][problem, places[mode + 1]]
        is_free = (mode < pins.mode) & ~pins.is_lowest
        places[mode] = np.where(is_free, best, places[mode])
    return places
