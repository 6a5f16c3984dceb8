"""The global stage: relays from careful to careless, each with the best sources for it.

Thresholds of one link have the axes (mode, design).
"""

from dataclasses import replace

import numpy as np

from .. import targets
from ..network import RELAY, SOURCE
from ..plumbing.checks import Array
from .ordered_thresholds import best_within
from .problem import TINY, Problem, Tables, pair

# A wide survey has this many relays. They are about a factor of 3 apart in their error rates.
_WIDE = 12
# The most careful of them fails this many times less often than the target: it is never needed.
_CAUTION = 200
# The most careful relay errs this much more often than the least that any can. A source that
# retransmits can need to come that close: it cannot avoid fades, only the errors of faster modes.
_ATTAINABLE = 1.001
# Reckless relays use their fastest mode in these shares of the frames.
_RECKLESS_SHARES = np.array([1, 0.7, 0.4])
# The relays of a narrow survey: how far each is from the design's, in the log-odds of its errors.
_NEARBY = np.array([-1, -0.3, 0, 0.3, 1])
# A narrow survey takes this many relays at each error rate, and either survey this many sources.
_RELAYS_EACH = 3
_SOURCES_EACH = 5
# The price of a loss is at most e^4 over the budget.
_DEAREST = 4
# The price is sought by this many halvings. The pins make up for what is left.
_SOURCE_HALVINGS = 7
_RELAY_HALVINGS = 5
# Error rates beyond these count as never and always.
_LEAST_RATE = 1e-60
_MOST_RATE = 0.995
# Relays are valued for a source that fails at least this often, so that they have a value.
_LEAST_PASSED_ON = 1e-3


def wide_survey(problem: Problem, design: Array) -> Array:
    """Starts for every error rate of the relay. Frames are valued as in `design`, a batch of 1."""
    relays = design[RELAY]
    if problem.network.retries:
        others = _best_relays(problem, design, _all_error_rates(problem), count=1)
        relays = np.hstack([relays, _reckless_relays(problem, relays), others])
    return _with_best_sources(problem, design, relays)


def narrow_survey(problem: Problem, design: Array) -> Array:
    """Starts whose relay errs about as often as that of `design`, a batch of 1."""
    relays = design[RELAY]
    if problem.network.retries:
        others = _best_relays(problem, design, _nearby_error_rates(problem, design), _RELAYS_EACH)
        relays = np.hstack([relays, others])
    return _with_best_sources(problem, design, relays)


def without_slowest_modes(design: Array) -> Array:
    """Two starts: on each link in turn, the second mode in use takes over from the slowest.

    That moves two thresholds at once, which no single pin does.
    """
    starts = np.tile(design, 2)
    for link in (SOURCE, RELAY):
        thresholds = design[link, :, 0]
        lowest = thresholds.min()
        second = thresholds.min(where=thresholds > lowest, initial=np.inf)
        starts[link, :, link] = np.where(thresholds == second, lowest, thresholds)
    return starts


def _with_best_sources(problem: Problem, design: Array, relays: Array) -> Array:
    # The design's own source is finer than the grid, so it shows best what a new relay is worth.
    with_own_source = pair(design[SOURCE], relays)
    tables = problem.source_tables(with_own_source)
    log_dearest = np.full(relays.shape[1], _DEAREST - np.log(problem.p_loss))
    places = best_within(tables, log_dearest, _SOURCE_HALVINGS, _SOURCES_EACH)
    sources = problem.links[SOURCE].grid[places]  # (mode, relay, choice)
    with_new_sources = pair(sources, relays[..., None]).reshape(2, len(relays), -1)
    return np.concatenate([with_new_sources, with_own_source], axis=-1)


def _best_relays(problem: Problem, design: Array, error_rates: Array, count: int) -> Array:
    """The `count` most valuable relays within each of these error rates."""
    link = problem.links[RELAY]
    source, relay = problem.usage(design)
    passed_on = np.maximum(source.errors, _LEAST_PASSED_ON * source.share)
    worth, _ = problem.worth(RELAY, replace(source, errors=passed_on), relay)
    value = link.above_edges(worth)
    value /= max(np.abs(value).max(), TINY)

    tail = np.exp(link.log_tail)
    errors = (link.per * tail)[:, None]
    rate = error_rates[:, None]
    if problem.strict:
        # An outage counts as a failure that also forfeits the other retransmissions.
        others_fail = np.maximum(rate ** (problem.network.retries - 1), _LEAST_RATE)
        cost = errors + (1 - tail) / others_fail - rate
    else:
        cost = errors - rate * tail
    tables = Tables(np.broadcast_to(value, cost.shape), cost)
    places = best_within(tables, _DEAREST - np.log(error_rates), _RELAY_HALVINGS, count)
    return link.grid[places.reshape(len(places), -1)]


def _reckless_relays(problem: Problem, relay: Array) -> Array:
    """This relay, but with its fastest mode in much or all of the time, whether it works or not.

    Eq. (2) can reward that, in a way that the worth of one more frame does not show.
    """
    link = problem.links[RELAY]
    snr = np.interp(-np.log(_RECKLESS_SHARES), -link.log_tail, link.grid)
    return np.minimum(relay, snr)


def _all_error_rates(problem: Problem) -> Array:
    """From a relay that is as careful as can be of use, to one that always takes its worst mode."""
    network = problem.network
    link = problem.links[RELAY]
    errors_above = link.per * np.exp(link.log_tail)  # (mode, edge)
    least = network.modes.curves.least_per
    if problem.strict:
        # A relay that cannot wait does no better than to take the safest mode between two edges.
        errors_between = -np.diff(errors_above, append=0)
        least = max(least, errors_between.min(axis=0).sum())
    lowest = max((problem.p_loss / _CAUTION) ** (1 / network.retries), _ATTAINABLE * least)
    highest = max(errors_above[:, 0].max(), lowest)
    log_odds = np.linspace(_clipped_log_odds(lowest), _clipped_log_odds(highest), _WIDE)
    # A source that always fails needs a relay that meets the target alone.
    unaided = problem.p_loss ** (1 / network.retries)
    return _probability(np.append(log_odds, _clipped_log_odds(unaided)))


def _nearby_error_rates(problem: Problem, design: Array) -> Array:
    _, relay = problem.usage(design)
    fails = relay.per
    if problem.strict:
        fails = 1 - relay.active * (1 - relay.per)
    return _probability(_clipped_log_odds(fails) + _NEARBY)


def _clipped_log_odds(probability: Array | float) -> Array:
    return targets.log_odds(np.clip(probability, _LEAST_RATE, _MOST_RATE))


def _probability(log_odds: Array) -> Array:
    return 1 / (1 + np.exp(-log_odds))
