"""The schemes without a relay: AMC alone, traditional ARQ (Corollary 1) and that of [3]."""

import numpy as np
from numpy.typing import ArrayLike

from .design import Design, score
from .joint import MAX_TARGET, joint_design
from .metrics import geometric_sum
from .plumbing.checks import Array
from .scenario import Scenario, check_scenario
from .thresholds import or_closest, source_thresholds


def amc_only(scenario: Scenario) -> Design:
    """Adaptive modulation and coding with no resending: each mode averages a PER of p_loss.

    >>> print(f"{amc_only(Scenario.on_line(snr_db=10)).efficiency:.4f}")
    1.2519
    """
    check_scenario(scenario)
    network = scenario.flat()
    source = source_thresholds(network, network.p_loss)
    exists = network.p_loss > scenario.modes.floors.min()
    return score("AMC alone", scenario.without_retries(), source, np.zeros_like(source), exists)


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
    edges, exists = _liu_thresholds(scenario)
    relay = edges if scenario.retries else np.zeros_like(edges)
    return score("Liu et al. [3]", scenario.without_relay(), edges, relay, exists)


def liu_efficiency(scenario: Scenario) -> Array:
    """The efficiency of `liu_arq` by the formula of [3] itself, which Fig. 4 plots.

    It is the mean rate divided by the mean number of transmissions.

    >>> print(f"{liu_efficiency(Scenario.on_line(snr_db=10)):.4f}")
    1.3649
    """
    check_scenario(scenario)
    (edges, exists), network = _liu_thresholds(scenario), scenario.without_relay().flat()
    if network.memory and network.memory.ties_tries(scenario.retries):
        raise ValueError(
            f"the formula of [3] needs independent tries, and the memory is {scenario.memory}, "
            f"with {scenario.fading[0]!r} fading; use liu_arq(scenario).efficiency"
        )

    def efficiency(points: slice) -> tuple[Array]:
        usage = network[points].usage(edges[:, points], edges[:, points])[0]
        rate = scenario.modes.rate @ usage.share
        tries = geometric_sum(scenario.modes.rate @ usage.errors / rate, scenario.retries + 1)
        return (usage.active * rate / tries,)

    return np.where(exists, network.in_chunks(efficiency)[0], np.nan).reshape(scenario.shape)[()]


def _liu_thresholds(scenario: Scenario) -> tuple[Array, Array]:
    """The edges, and where error floors allow any."""
    modes = scenario.modes
    log_target = np.log(np.ravel(scenario.p_loss)) / (scenario.retries + 1)
    edges = np.array([modes.snr_at(n, log_target) for n in range(len(modes))])
    # A mode that needs more SNR than a faster one is never chosen.
    edges = np.minimum.accumulate(edges[::-1])[::-1]
    return or_closest(modes, edges), np.isfinite(edges[0])
