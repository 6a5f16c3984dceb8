"""The paper's joint design, steps 1-7 (Section III-B)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import metrics, search
from .average_per import Usage
from .design import Design, score
from .plumbing import checks
from .plumbing.checks import Array
from .plumbing.sweep import NetworkSweep
from .scenario import Scenario, check_scenario
from .thresholds import equal_per_thresholds

MAX_TARGET = 0.999


def cooperative_arq(
    scenario: Scenario, *, source_target: ArrayLike | None = None, max_target: float = MAX_TARGET
) -> Design:
    """Steps 1-7: share the loss target between source and relay so that eq. (2) is largest.

    The search covers p_loss ≤ P_t,sd ≤ `max_target`. Its lower end leaves the whole job to the
    source, so a design exists unless the modes have error floors.
    With no retries the result is AMC alone.

    Args:
        scenario: the operating points.
        source_target: fixes P_t,sd in place of the search, and broadcasts with the scenario.
            Where step 4 rejects it, `feasible` is False and the efficiency is NaN.
        max_target: the upper end of the search.

    >>> design = cooperative_arq(Scenario.on_line(snr_db=10, d=0.2))
    >>> print(f"{design.efficiency:.4f} bit/symbol, loss rate {design.plr:.4f}")
    1.6355 bit/symbol, loss rate 0.0010
    """
    check_scenario(scenario)
    return joint_design("Cooperative ARQ", scenario, source_target, max_target)


def joint_design(
    scheme: str, scenario: Scenario, source_target: ArrayLike | None, max_target: float
) -> Design:
    allowed = "above 0 and below 1"
    max_target = checks.number("max_target", max_target, allowed, checks.is_probability)
    if source_target is None:
        network = scenario.flat()
        (target,) = network.in_chunks(
            lambda points: (_best_target(network[points], max_target),), cost=_scan_points(network)
        )
    else:
        target = checks.numbers("source_target", source_target, allowed, checks.is_probability)
        scenario = scenario.broadcast_with(source_target=target.shape)
        network, target = scenario.flat(), np.broadcast_to(target, scenario.shape).ravel()

    source, relay, relay_target, exists = network.in_chunks(
        lambda points: split_target(network[points], target[points])[:4], cost=8
    )
    choices = {"source_target": target, "relay_target": relay_target}
    return score(scheme, scenario, source, relay, exists, **choices)


def best_thresholds(network: NetworkSweep) -> Array:
    """Steps 1-7 for a short sweep, unscored; shape (2, modes, points)."""
    return np.stack(split_target(network, _best_target(network, MAX_TARGET))[:2])


class Split(NamedTuple):
    source: Array
    relay: Array
    relay_target: Array
    exists: Array
    source_usage: Usage
    unavoidable: Array


def split_target(network: NetworkSweep, source_target: Array) -> Split:
    """Steps 2-5."""
    source = equal_per_thresholds(network.direct, source_target)
    usage = network.direct.usage(source)
    mean_epsilon = (network.epsilon * usage.share).sum(axis=0)  # Eq. (10)
    unavoidable = mean_epsilon * source_target  # Packets that both D and R miss.
    budget = network.p_loss - unavoidable
    needs_relay = source_target > network.p_loss
    shared = needs_relay & (budget > 0) & (network.retries > 0)
    relay_fails = np.divide(  # Eq. (11)
        budget, source_target * (1 - mean_epsilon), out=np.ones_like(budget), where=shared
    )
    relay_target = relay_fails ** (1 / max(network.retries, 1))
    relay = equal_per_thresholds(network.relay, relay_target)
    exists = shared | ~needs_relay
    if floor := network.modes.floors.min():  # Only measured curves have one.
        exists &= (source_target > floor) & (relay_target > floor)
        unavoidable += (source_target - unavoidable) * floor**network.retries
    return Split(source, relay, relay_target, exists, usage, unavoidable)


def _scan_points(network: NetworkSweep) -> int:
    """Each mode can add a peak, so large tables get a finer scan."""
    return max(96, 16 * len(network.modes))


def _best_target(network: NetworkSweep, max_target: float) -> Array:
    """Steps 1, 6 and 7."""
    if network.retries == 0:
        return network.p_loss
    least = np.maximum(network.p_loss, min(network.modes.floors.min() * (1 + 1e-6), max_target))

    def assess(points: Array, x: Array) -> tuple[Array, Split]:
        part = network[points]
        split = split_target(part, _target_at(x, least[points], max_target))
        source, relay = split.source_usage, part.relay.usage(split.relay)
        efficiency = metrics.efficiency_when_sending(part, source, relay)
        return source.log_active + np.log(efficiency), split

    # Designs far less efficient than that of the lower limit need not be told apart.
    floor = assess(np.arange(len(network)), np.zeros(len(network)))[0] - 1

    def merit(points: Array, x: Array) -> Array:
        log_efficiency, split = assess(points, x)
        overspent = np.log(np.maximum(split.unavoidable / network.p_loss[points], 1 + 1e-12))
        return np.where(split.exists, np.maximum(log_efficiency - floor[points], 0), -overspent)

    best = search.maximize(merit, len(network), _scan_points(network))
    return _target_at(best, least, max_target)


def _target_at(x: Array, p_loss: Array, max_target: float) -> Array:
    """Spread x in [0, 1] over the log-odds of the target.

    The narrow peaks lie above a target of about 0.1, so that range keeps two thirds of x
    however small p_loss is.
    """
    low, high = np.log(p_loss / (1 - p_loss)), np.log(max_target / (1 - max_target))
    span = np.maximum(high - low, 0)
    bend = np.clip(-2.3 - low, span / 3, 0.9 * span)
    rise = np.where(x < 1 / 3, 3 * x * bend, span - 1.5 * (1 - x) * (span - bend))
    target = np.minimum(1 / (1 + np.exp(-low - rise)), max_target)
    return np.where(rise > 0, target, p_loss)
