"""The paper's joint design, steps 1-7 (Section III-B).

The source's target PER is P_t,sd, and the relay's is P_t,rd. The functions stand in the order in
which they call each other.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import metrics, targets
from .average_per import Usage
from .design import Design, score
from .network import SCORING_COST
from .plumbing import checks
from .plumbing.checks import Array
from .scenario import Scenario, check_scenario
from .search import Search
from .sweep import Sweep
from .thresholds import equal_per_thresholds, equal_per_usage

MAX_TARGET = 0.999
# The search starts this factor above an error floor.
_JUST_ABOVE = 1 + 1e-6
# The search bounds its own memory, so it takes this many times the usual points at once, which
# share the fixed cost of each zoom. Many more would stall the progress bar.
_CHUNK_FACTOR = 3
# A target that step 4 rejects counts as missing the loss target by at least this factor.
_LEAST_MISS = 1 + 1e-12


class Split(NamedTuple):
    """What steps 2-5 make of a P_t,sd.

    Attributes:
        source: the source's thresholds; (modes, points).
        relay: the relay's.
        relay_target: P_t,rd.
        exists: whether step 4 accepts P_t,sd, and the modes can meet both targets.
        source_usage: eq. (3) for the source's thresholds.
        least_loss: eq. (9) for a relay at the modes' error floor, which no P_t,rd can beat.
    """

    source: Array
    relay: Array
    relay_target: Array
    exists: Array
    source_usage: Usage
    least_loss: Array


class _Trial(NamedTuple):
    """ln η at a P_t,sd, whether its design `exists`, and its least loss rate over P_loss."""

    log_efficiency: Array
    exists: Array
    miss: Array


def cooperative_arq(
    scenario: Scenario, *, source_target: ArrayLike | None = None, max_target: float = MAX_TARGET
) -> Design:
    """The joint design, steps 1-7: split the loss target between the links to maximize eq. (2).

    The search covers p_loss ≤ P_t,sd ≤ `max_target`. At its lower end the source meets the loss
    target by itself, so a design exists unless the modes have error floors.
    With `retries=0` the result is AMC alone. Under a `Memory` the thresholds stay those of the
    paper, and only their scores change.

    Args:
        scenario: the operating points.
        source_target: fixes P_t,sd in place of the search, and broadcasts with the scenario.
            Where step 4 rejects it, `feasible` is False and the efficiency is NaN.
        max_target: the upper end of the search. If it is below p_loss, the target is p_loss.

    >>> design = cooperative_arq(Scenario.on_line(snr_db=10, d=0.2))
    >>> print(f"{design.efficiency:.4f} bit/symbol, loss rate {design.plr:.4f}")
    1.6355 bit/symbol, loss rate 0.0010
    """
    check_scenario(scenario)
    return joint_design("Cooperative ARQ", scenario, source_target, max_target)


def joint_design(
    scheme: str, scenario: Scenario, source_target: ArrayLike | None, max_target: float
) -> Design:
    """Find the best P_t,sd, repeat steps 2-5 for it, and score the thresholds, as `scheme`."""
    max_target = checks.number("max_target", max_target, "in (0, 1)", checks.is_probability)
    if source_target is None:
        network = scenario.flat()
        target = best_target(network, max_target)
    else:
        target = checks.probabilities("source_target", source_target)
        scenario = scenario._broadcast_with(source_target=target.shape)
        network = scenario.flat()
        target = np.broadcast_to(target, scenario.shape).ravel()

    def steps_2_to_5(part: Sweep, own_target: Array) -> tuple[Array, ...]:
        split = split_target(part, own_target)
        return split.source, split.relay, split.relay_target, split.exists

    source, relay, relay_target, exists = network.in_chunks(steps_2_to_5, target, cost=SCORING_COST)
    choices = {"source_target": target, "relay_target": relay_target}
    return score(scheme, scenario, network, source, relay, exists, **choices)


def best_target(network: Sweep, max_target: float = MAX_TARGET) -> Array:
    """Steps 1 and 7, eq. (12): P*_t,sd = argmax η(P_t,sd), from P_loss up to `max_target`."""
    if network.retries == 0:
        return network.p_loss
    above_floor = min(network.modes.curves.least_per * _JUST_ABOVE, max_target)
    lowest = np.maximum(network.p_loss, above_floor)
    scan_points = targets.scan_points(len(network.modes))

    best = np.empty(len(network))
    for place, part in network.parts(cost=scan_points // _CHUNK_FACTOR):
        best[place] = _search(part, lowest[place], max_target, scan_points)
    return best


def _search(network: Sweep, lowest: Array, highest: float, scan_points: int) -> Array:
    """Step 7 at a few operating points: try the targets that the search asks for."""
    scale = targets.TargetScale(lowest, highest)
    at_lowest = _efficiency_at(network, lowest)
    search = Search(len(network), scan_points)
    for points, x in search:  # A point comes once for each x that is to be tried at it.
        source_target = scale.target_at(points, x)
        trial = _efficiency_at(network[points], source_target)
        search.report(_merit(trial, at_lowest.log_efficiency[points]))
    return scale.target_at(np.arange(len(network)), search.best_x)


def _efficiency_at(network: Sweep, source_target: Array) -> _Trial:
    """Steps 2-6: η(P_t,sd) of eq. (2), as a logarithm, which does not underflow."""
    split = split_target(network, source_target)
    source = split.source_usage
    relay = equal_per_usage(network.relay, split.relay, split.relay_target)
    when_sending = metrics.efficiency_when_sending(network, source, relay)
    log_efficiency = source.log_active + np.log(when_sending)
    return _Trial(log_efficiency, split.exists, miss=split.least_loss / network.p_loss)


def _merit(trial: _Trial, log_efficiency_at_lowest: Array) -> Array:
    """What the search maximizes. It rises with η, and is negative for a rejected target."""
    # So that a design's merit is never negative, ln η is counted from a baseline and cut off
    # there. At 1/e of the lowest target's efficiency, the cut cannot touch the maximum.
    baseline = log_efficiency_at_lowest - 1
    lead = np.maximum(trial.log_efficiency - baseline, 0)
    log_miss = np.log(np.maximum(trial.miss, _LEAST_MISS))
    return np.where(trial.exists, lead, -log_miss)


def split_target(network: Sweep, source_target: Array) -> Split:
    """Steps 2-5: from P_t,sd to both sets of thresholds.

    Args:
        network: the operating points, from `Scenario.flat`.
        source_target: P_t,sd for each point.

    >>> network = Scenario.on_line(snr_db=10, d=0.2).flat()
    >>> print(split_target(network, np.array([0.1])).relay_target.round(4))
    [0.01]
    """
    # Step 2, eq. (7)
    source = equal_per_thresholds(network.direct, source_target)
    usage = equal_per_usage(network.direct, source, source_target)

    # Step 3, eq. (10): ε̄ = Σ ε_n P_n / Σ P_n
    mean_epsilon = (network.epsilon * usage.share).sum(axis=0)

    # Step 4, eq. (11)
    needs_relay = source_target > network.p_loss
    relay_can_help = (network.p_loss > mean_epsilon * source_target) & (network.retries > 0)
    relay_target = _relay_target(network, source_target, mean_epsilon, needs_relay & relay_can_help)

    # Step 5, eq. (8)
    relay = equal_per_thresholds(network.relay, relay_target)

    floor = network.modes.curves.least_per  # 0, except for measured curves.
    within_reach = (source_target > floor) & (relay_target > floor)
    exists = (relay_can_help | ~needs_relay) & within_reach
    least_relay_failure = floor**network.retries  # All retransmissions fail; 1 for none.
    least_loss = _loss(source_target, least_relay_failure, mean_epsilon)
    return Split(source, relay, relay_target, exists, usage, least_loss)


def _loss(source_target: Array, relay_target: Array | float, mean_epsilon: Array) -> Array:
    """Eq. (9): the loss rate when every mode meets its link's target."""
    return source_target * relay_target + mean_epsilon * source_target * (1 - relay_target)


def _relay_target(network: Sweep, source_target: Array, mean_epsilon: Array, where: Array) -> Array:
    """Eq. (11): the P_t,rd at which eq. (9) is P_loss. Outside `where` it is 1: anything goes."""
    numerator = network.p_loss - mean_epsilon * source_target
    denominator = source_target * (1 - mean_epsilon)
    relay_target = np.divide(numerator, denominator, out=np.ones_like(numerator), where=where)
    if network.retries > 1:  # All retransmissions must fail, so eq. (11) gives P_t,rd^N_r.
        relay_target **= 1 / network.retries
    return relay_target
