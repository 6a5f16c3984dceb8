"""The global stage: relays from careful to careless, each with the best sources for it."""

import numpy as np

from ..plumbing.checks import Array
from .ordered import best_within
from .problem import TINY, Problem

_WIDE = 12
# The relays of a narrow survey: how far each lies from the design's in the log-odds of its error
# rate, and whether it is the best there (0), or the second or third best.
_NEARBY = np.array([(-1.0, 0), (-0.1, 0), (0.0, 0), (0.0, 1), (0.0, 2), (0.15, 0), (1.0, 0)])


def survey(problem: Problem, designs: Array, wide: bool) -> Array:
    """Starts for each point, priced at its design; shape (2, modes, points, starts).

    A `wide` survey tries every error rate of the relay, and a narrow one those near the design's.
    """
    relays = designs[1][..., None]
    if problem.network.retries:
        others = _relays(problem, designs, wide)
        relays = others if wide else np.concatenate([relays, others], axis=-1)
    modes, points, count = relays.shape
    value, cost = (
        x.reshape(modes, points * count, -1) for x in problem.source_tables(designs, relays)
    )
    top = np.log(problem.network.modes.rate.max())
    highest = np.repeat(top + 3 - np.log(problem.network.p_loss), count)
    choices = best_within(value, cost, 0.0, (np.full_like(highest, top - 7), highest), 7, False)

    # Each relay's best design comes first, and then the best of those with another mode pinned.
    ranks = _without_twins(choices.value).reshape(-1, points, count).transpose(1, 2, 0)
    ranks = ranks / np.maximum(np.abs(ranks.max(axis=(1, 2), keepdims=True)), 1e-100)
    order = ranks + 0.1 * (ranks == ranks.max(axis=2, keepdims=True))
    picked = np.argsort(-order.reshape(points, -1), axis=1, kind="stable")
    relay, choice = np.divmod(picked[:, : problem.population[0]], ranks.shape[2])
    point = np.arange(points)[:, None]
    places = choices.places((point * count + relay).ravel(), choice.ravel()).reshape(
        modes, points, -1
    )
    return np.stack([problem.grids[0][point, places], relays[:, point, relay]])


def _relays(problem: Problem, designs: Array, wide: bool) -> Array:
    """The most valuable relay at each of several error rates; shape (modes, points, count)."""
    network, grid = problem.network, problem.grids[1]
    value, errors, tail = problem.relay_tables(designs)
    lowest = (network.p_loss / 200) ** (1 / network.retries)
    lowest = np.maximum(lowest, 1.05 * network.modes.floors.min())
    if problem.strict:  # No relay fails less often than one that always takes the safest mode.
        lowest = np.maximum(lowest, 1.02 * -np.diff(errors, append=0).max(axis=0).sum(axis=-1))
    if wide:
        highest = np.maximum(errors[..., 0].max(axis=0), lowest)
        odds, choice = (
            np.linspace(_log_odds(lowest), _log_odds(highest), _WIDE, axis=1),
            [0] * _WIDE,
        )
    else:
        odds = _log_odds(problem.relay_error_rate(designs))[:, None] + _NEARBY[:, 0]
        choice = np.minimum(_NEARBY[:, 1], 2 * len(value) - 1).astype(int).tolist()
    count, rate = len(choice), 1 / (1 + np.exp(-odds[..., None]))

    # Under the strict loss rate the relay starts with no outage; only the polish may add one.
    allowance, budget = (0.0, rate.ravel()) if problem.strict else (rate, 0.0)
    value = value / np.maximum(np.abs(value).max(axis=(0, 2), keepdims=True), TINY)
    cost = errors[:, :, None] - allowance * tail[:, None]
    shape = len(value), len(grid), count, grid.shape[1]
    value, cost = (
        np.broadcast_to(x, shape).reshape(len(x), -1, shape[-1]) for x in (value[:, :, None], cost)
    )
    highest = 4 - np.log(rate.ravel())
    choices = best_within(
        value, cost, budget, (np.full_like(highest, -5), highest), 5, problem.strict
    )
    each, ranking = np.arange(len(highest)), np.argsort(-_without_twins(choices.value), axis=0)
    places = choices.places(each, ranking[np.tile(choice, len(grid)), each])
    return grid[np.arange(len(grid))[:, None], places.reshape(shape[:3])]


def _without_twins(value: Array) -> Array:
    """Several pins often lead to one design; all but the first are sent to the back."""
    order = np.argsort(-value, axis=0, kind="stable")
    ranked = np.maximum(np.take_along_axis(value, order, axis=0), -1e150)
    ranked[1:][ranked[:-1] - ranked[1:] <= 1e-9 * np.abs(ranked[1:])] = -1e150
    return np.take_along_axis(ranked, np.argsort(order, axis=0), axis=0)


def _log_odds(rate: Array) -> Array:
    rate = np.clip(rate, 1e-100, 0.995)
    return np.log(rate / (1 - rate))
