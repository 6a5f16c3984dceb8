"""The paper's joint design, steps 1-7 (Section III-B)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import metrics, search
from .average_per import Usage
from .design import SLACK, Design, score
from .plumbing import checks
from .plumbing.checks import Array
from .scenario import Scenario, check_scenario
from .sweep import Sweep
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
    max_target = checks.number("max_target", max_target, "in (0, 1)", checks.is_probability)
    if source_target is None:
        network = scenario.flat()
        target = best_target(network, max_target)
    else:
        target = checks.probabilities("source_target", source_target)
        scenario = scenario._broadcast_with(source_target=target.shape)
        network, target = scenario.flat(), np.broadcast_to(target, scenario.shape).ravel()

    source, relay, relay_target, exists = network.in_chunks(
        lambda part, own: split_target(part, own)[:4], target, cost=8
    )
    choices = {"source_target": target, "relay_target": relay_target}
    return score(scheme, scenario, network, source, relay, exists, **choices)


class Split(NamedTuple):
    """Both sets of thresholds, P_t,rd, and whether step 4 accepts them.

    `least_loss` is eq. (9) with the most careful relay there is.
    """

    source: Array
    relay: Array
    relay_target: Array
    exists: Array
    source_usage: Usage
    least_loss: Array


def split_target(network: Sweep, source_target: Array) -> Split:
    """Steps 2-5: from P_t,sd to both sets of thresholds.

    Eq. (9) spends the whole loss target: P_loss = P_t,sd P_t,rd + ε̄ P_t,sd (1 - P_t,rd).
    Eq. (10) is ε̄ = Σ ε_n P_n / Σ P_n, and eq. (11) solves eq. (9):

        P_t,rd = (P_loss - ε̄ P_t,sd) / ((1 - ε̄) P_t,sd).

    With more retries, P_t,rd^N_r takes the place of P_t,rd.
    """
    source = equal_per_thresholds(network.direct, source_target)  # Step 2, eq. (7)
    usage = network.direct.usage(source)
    mean_epsilon = (network.epsilon * usage.share).sum(axis=0)  # Step 3, eq. (10)
    both_miss, passed_on = mean_epsilon * source_target, (1 - mean_epsilon) * source_target
    needs_relay = source_target > network.p_loss
    shared = needs_relay & (network.p_loss > both_miss) & (network.retries > 0)
    relay_fails = np.divide(  # Step 4, eq. (11)
        network.p_loss - both_miss, passed_on, out=np.ones_like(passed_on), where=shared
    )
    relay_target = relay_fails ** (1 / max(network.retries, 1))
    relay = equal_per_thresholds(network.relay, relay_target)  # Step 5, eq. (8)
    least_per = network.modes.curves.least_per
    exists = (shared | ~needs_relay) & (np.minimum(source_target, relay_target) > least_per)
    least_loss = both_miss + passed_on * least_per**network.retries
    return Split(source, relay, relay_target, exists, usage, least_loss)


def best_target(network: Sweep, max_target: float = MAX_TARGET) -> Array:
    """Steps 1, 6 and 7, eq. (12): the P_t,sd at which eq. (2) is largest."""
    if network.retries == 0:
        return network.p_loss
    scan_points = max(96, 16 * len(network.modes))  # Each mode can add a peak.
    return network.in_chunks(
        lambda part: (_search(part, max_target, scan_points),), cost=scan_points
    )[0]


def _search(network: Sweep, max_target: float, scan_points: int) -> Array:
    least = np.maximum(network.p_loss, min(network.modes.curves.least_per * SLACK, max_target))

    def assess(points: Array, x: Array) -> tuple[Array, Split]:
        part = network[points]
        split = split_target(part, _target_at(x, least[points], max_target))
        source, relay = split.source_usage, part.relay.usage(split.relay)
        efficiency = metrics.efficiency_when_sending(part, source, relay)
        return source.log_active + np.log(efficiency), split

    # Designs far less efficient than that of the lower limit need not be told apart.
    baseline = assess(np.arange(len(network)), np.zeros(len(network)))[0] - 1

    def merit(points: Array, x: Array) -> Array:
        log_efficiency, split = assess(points, x)
        overspent = np.log(np.maximum(split.least_loss / network.p_loss[points], 1 + 1e-12))
        return np.where(split.exists, np.maximum(log_efficiency - baseline[points], 0), -overspent)

    return _target_at(search.maximize(merit, len(network), scan_points), least, max_target)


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
