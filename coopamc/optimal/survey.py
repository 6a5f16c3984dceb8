"""The global stage: relays from careful to careless, each with the best sources for it."""

from dataclasses import replace

import numpy as np

from ..plumbing.checks import Array
from .ordered import best_within
from .problem import TINY, Problem

# A wide survey has this many relays. They are about a factor of 3 apart in their error rates.
_WIDE = 12
# The most careful of them fails this many times less often than the target: it is never needed.
_CAUTION = 200
# The relays of a narrow survey: how far each is from the design's, in the log-odds of its errors.
_NEARBY = np.array([-1, -0.3, 0, 0.3, 1])
# The price of a loss lies between e^-7, where it changes nothing, and e^4 over the budget.
_CHEAPEST, _DEAREST = -7, 4
# Halvings of that range, for a source and for a relay. The pins make up for what is left.
_HALVINGS = 7, 5
# The most careful relay errs this much more often than the least that any can. A source that
# resends can need to come that close: it cannot avoid the fades, only the errors of faster modes.
_ATTAINABLE = 1.001
# Error rates beyond these count as never and always.
_LEAST_RATE, _MOST_RATE = 1e-60, 0.995
# Relays are valued for a source that fails at least this often, so that they have a value.
_LEAST_PASSED_ON = 1e-3


def survey(problem: Problem, design: Array, wide: bool) -> Array:
    """Starts for the polish, priced at this design; shape (2, modes, starts).

    A `wide` survey tries every error rate of the relay, and a narrow one those near the design's.
    """
    relays = design[1]
    if problem.network.retries:
        # A wide survey adds the reckless relay, which has the fastest mode at every SNR.
        relays = np.hstack(
            [relays, np.zeros((len(relays), int(wide))), _relays(problem, design, wide)]
        )
    value, cost = problem.source_tables(np.array(np.broadcast_arrays(design[0], relays)))
    prices = _CHEAPEST, np.full(relays.shape[1], _DEAREST - np.log(problem.p_loss))
    sources = problem.links[0].grid[best_within(value, cost, prices, _HALVINGS[0])]
    if not wide:  # One pin cannot express that the slowest mode gives way to the next.
        second = np.where(sources > sources[0], sources, np.inf).min(axis=0)
        sources = np.dstack([sources, np.where(sources == second, sources[0], sources)])
    # The design's own source is finer than the grid, so it shows best what a new relay is worth.
    sources = np.dstack([sources, np.tile(design[0], relays.shape[1])])
    return np.array(np.broadcast_arrays(sources, relays[..., None])).reshape(2, len(relays), -1)


def _relays(problem: Problem, design: Array, wide: bool) -> Array:
    """The most valuable relay at each of several error rates; shape (modes, count)."""
    (source, relay), link = problem.usage(design), problem.links[1]
    source = replace(source, errors=np.maximum(source.errors, _LEAST_PASSED_ON * source.share))
    value = problem.above_edges(1, problem.worth(1, source, relay))[0]
    tail = np.exp(link.log_tail)
    errors = (link.per * tail)[:, None]
    if wide:
        lowest = (problem.p_loss / _CAUTION) ** (1 / problem.network.retries)
        # No relay does better than a mode's floor, or if it cannot wait, than the safest modes.
        safest = -np.diff(errors, append=0).max(axis=0).sum() * problem.strict
        lowest = max(lowest, _ATTAINABLE * max(safest, problem.network.modes.curves.least_per))
        odds = np.linspace(_log_odds(lowest), _log_odds(max(errors[..., 0].max(), lowest)), _WIDE)
        # A source that always fails needs a relay that meets the target alone.
        odds = np.append(odds, _log_odds(problem.p_loss ** (1 / problem.network.retries)))
    else:
        fails = 1 - relay.active * (1 - relay.per) if problem.strict else relay.per
        odds = _log_odds(fails) + _NEARBY
    rate = 1 / (1 + np.exp(-odds[:, None]))
    value = value / max(np.abs(value).max(), TINY) + 0 * rate
    if problem.strict:  # An outage counts as a failure that also forfeits the other retries.
        cost = (
            errors
            + (1 - tail) / np.maximum(rate ** (problem.network.retries - 1), _LEAST_RATE)
            - rate
        )
    else:
        cost = errors - rate * tail
    places = best_within(value, cost, (_CHEAPEST, _DEAREST - np.log(rate[:, 0])), _HALVINGS[1])
    return link.grid[places[..., 0]]


def _log_odds(rate: Array | float) -> Array:
    rate = np.clip(rate, _LEAST_RATE, _MOST_RATE)
    return np.log(rate / (1 - rate))
