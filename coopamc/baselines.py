"""The schemes without a relay: AMC alone, traditional ARQ (Corollary 1) and that of [3]."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .design import Design, score
from .joint import MAX_TARGET, joint_design
from .network import Network
from .plumbing.checks import Array
from .retries import geometric_sum
from .scenario import Scenario, check_scenario
from .thresholds import unaided_thresholds


def amc_only(scenario: Scenario) -> Design:
    """Adaptive modulation and coding with no retransmission: each mode averages a PER of p_loss.

    Args:
        scenario: the operating points. The relay and `retries` are not used.

    >>> print(f"{amc_only(Scenario.on_line(snr_db=10)).efficiency:.4f}")
    1.2519
    """
    check_scenario(scenario)
    alone = scenario._with(retries=0)
    network = alone.flat()
    source = unaided_thresholds(network)
    no_relay = np.zeros_like(source)
    exists = network.p_loss > scenario.modes.curves.least_per
    return score("AMC alone", alone, network, source, no_relay, exists)


def traditional_arq(
    scenario: Scenario, *, source_target: ArrayLike | None = None, max_target: float = MAX_TARGET
) -> Design:
    """Corollary 1: the joint design when the source retransmits its own packets.

    Args:
        scenario: the operating points. Its relay links are not used.
        source_target: as in `cooperative_arq`.
        max_target: as in `cooperative_arq`.

    >>> print(f"{traditional_arq(Scenario.on_line(snr_db=10)).efficiency:.4f}")
    1.6094
    """
    check_scenario(scenario)
    return joint_design("Traditional ARQ", scenario.without_relay(), source_target, max_target)


def liu_arq(scenario: Scenario) -> Design:
    """The design of Liu, Zhou and Giannakis [3], scored by eqs. (2) and (6) like every other.

    Each mode starts where its instantaneous PER falls to p_loss^(1/(retries + 1)), and the
    source retransmits its own packets.

    Args:
        scenario: the operating points. Its relay links are not used.

    >>> print(f"{liu_arq(Scenario.on_line(snr_db=10)).efficiency:.4f}")
    1.3668
    """
    check_scenario(scenario)
    without_relay = scenario.without_relay()
    network = without_relay.flat()
    thresholds, exists = liu_thresholds(network)
    if scenario.retries:
        for_retries = thresholds
    else:
        for_retries = np.zeros_like(thresholds)
    return score("Liu et al. [3]", without_relay, network, thresholds, for_retries, exists)


def liu_efficiency(scenario: Scenario) -> Array:
    """The efficiency of `liu_arq` by the formula of [3] itself, which Fig. 4 plots.

    It is the mean rate divided by the mean number of transmissions.

    Args:
        scenario: as in `liu_arq`.

    >>> print(f"{liu_efficiency(Scenario.on_line(snr_db=10)):.4f}")
    1.3649
    """
    check_scenario(scenario)
    network = scenario.without_relay().flat()
    if scenario.retries:
        network.require_independent_fading(
            "the formula of [3], unlike liu_arq(scenario).efficiency,"
        )
    thresholds, exists = liu_thresholds(network)
    (efficiency,) = network.in_chunks(_liu_formula, thresholds)
    return np.where(exists, efficiency, np.nan).reshape(scenario.shape)[()]


def _liu_formula(network: Network, thresholds: Array) -> tuple[Array]:
    usage, _ = network.usage(thresholds, thresholds)
    rate = network.modes.rate
    rate_when_sending = rate @ usage.share
    failed_share = rate @ usage.errors / rate_when_sending  # Of the bits that are sent.
    mean_transmissions = geometric_sum(failed_share, network.retries + 1)
    return (usage.active * rate_when_sending / mean_transmissions,)


def liu_thresholds(network: Network) -> tuple[Array, Array]:
    """The thresholds of [3], as (modes, points), and whether the modes can meet their target."""
    curves = network.modes.curves
    target = network.p_loss ** (1 / (network.retries + 1))
    log_target = np.log(curves.within_reach(target))
    needed = np.array([curves.snr_at(mode, log_target) for mode in range(len(network.modes))])
    # A mode that needs more SNR than a faster one is never chosen.
    thresholds = np.minimum.accumulate(needed[::-1])[::-1]
    return thresholds, target > curves.least_per
