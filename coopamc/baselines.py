"""The schemes without a relay: AMC alone, traditional ARQ (Corollary 1) and that of [3]."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .design import Design, score
from .joint import MAX_TARGET, joint_design
from .metrics import geometric_sum
from .network import Network
from .plumbing.checks import Array
from .scenario import Scenario, check_scenario
from .thresholds import unaided_thresholds


def amc_only(scenario: Scenario) -> Design:
    """Adaptive modulation and coding with no resending: each mode averages a PER of p_loss.

    >>> print(f"{amc_only(Scenario.on_line(snr_db=10)).efficiency:.4f}")
    1.2519
    """
    check_scenario(scenario)
    alone = scenario._with(retries=0)
    source = unaided_thresholds(network := alone.flat())
    exists = network.p_loss > scenario.modes.curves.least_per
    return score("AMC alone", alone, network, source, np.zeros_like(source), exists)


def traditional_arq(
    scenario: Scenario, *, source_target: ArrayLike | None = None, max_target: float = MAX_TARGET
) -> Design:
    """Corollary 1: steps 1-7 when the source resends its own packets.

    The scenario's relay links are not used. The arguments are those of `cooperative_arq`.

    >>> print(f"{traditional_arq(Scenario.on_line(snr_db=10)).efficiency:.4f}")
    1.6094
    """
    check_scenario(scenario)
    return joint_design("Traditional ARQ", scenario.without_relay(), source_target, max_target)


def liu_arq(scenario: Scenario) -> Design:
    """The design of Liu, Zhou and Giannakis [3], scored by eqs. (2) and (6) like every other.

    Each mode starts where its instantaneous PER falls to p_loss^(1/(retries + 1)), and the
    source resends its own packets.

    >>> print(f"{liu_arq(Scenario.on_line(snr_db=10)).efficiency:.4f}")
    1.3668
    """
    check_scenario(scenario)
    own = scenario.without_relay()
    edges, exists = liu_thresholds(network := own.flat())
    return score("Liu et al. [3]", own, network, edges, np.where(own.retries, edges, 0), exists)


def liu_efficiency(scenario: Scenario) -> Array:
    """The efficiency of `liu_arq` by the formula of [3] itself, which Fig. 4 plots.

    It is the mean rate divided by the mean number of transmissions.

    >>> print(f"{liu_efficiency(Scenario.on_line(snr_db=10)):.4f}")
    1.3649
    """
    check_scenario(scenario)
    edges, exists = liu_thresholds(network := scenario.without_relay().flat())
    if scenario.retries:
        network.require_fresh_fading("the formula of [3], unlike liu_arq(scenario).efficiency,")

    def efficiency(part: Network, own: Array) -> tuple[Array]:
        usage = part.usage(own, own)[0]
        rate = scenario.modes.rate @ usage.share
        tries = geometric_sum(scenario.modes.rate @ usage.errors / rate, scenario.retries + 1)
        return (usage.active * rate / tries,)

    (found,) = network.in_chunks(efficiency, edges)
    return np.where(exists, found, np.nan).reshape(scenario.shape)[()]


def liu_thresholds(network: Network) -> tuple[Array, Array]:
    """The edges, and whether the modes can meet their target."""
    curves, target = network.modes.curves, network.p_loss ** (1 / (network.retries + 1))
    log_target = np.log(curves.within_reach(target))
    edges = np.array([curves.snr_at(n, log_target) for n in range(len(network.modes))])
    # A mode that needs more SNR than a faster one is never chosen.
    return np.minimum.accumulate(edges[::-1])[::-1], target > curves.least_per
