"""Cooperative ARQ with one mode per link, eqs. (13)-(15) (Section IV)."""

from collections.abc import Iterable, Sequence

import numpy as np

from .design import Design, score
from .plumbing import checks
from .plumbing.checks import Array
from .plumbing.progress import progress_bar
from .plumbing.sweep import NetworkSweep
from .scenario import Scenario, check_scenario


def fixed_rate_arq(scenario: Scenario) -> Design:
    """Eq. (13): the most efficient pair of fixed modes that meets the loss target.

    Where no pair does, `feasible` is False and the efficiency and goodput are NaN. The
    thresholds and loss rates there are those of the pair that comes closest.

    >>> design = fixed_rate_arq(Scenario.on_line(snr_db=[12, 20]))
    >>> design.feasible.tolist(), design.efficiency.round(4).tolist()
    ([False, True], [nan, 2.7214])
    """
    check_scenario(scenario)
    network, count = scenario.flat(), len(scenario.modes)
    pair, exists = network.in_chunks(lambda points: _best_pair(network[points]), cost=count)
    n, m = np.divmod(pair, count)
    if scenario.retries == 0:
        m[:] = count - 1
    source, relay = (np.where(np.arange(count)[:, None] <= mode, 0.0, np.inf) for mode in (n, m))
    return score("Fixed rate", scenario, source, relay, exists, source_mode=n + 1, relay_mode=m + 1)


def power_threshold_db(scenario: Scenario, pair: tuple[int, int] | None = None) -> Array:
    """The mean S-D SNR above which fixed modes meet the loss target: the paper's P_th, in dB.

    Source and relay change power together, so the scenario's links keep their differences in
    dB. `pair` is (source mode, relay mode), counted from 1; without it, any pair will do.
    The result is `inf` if 200 dB is not enough, and `-inf` if -100 dB already is.

    >>> print(f"{power_threshold_db(Scenario.on_line(snr_db=0, d=0.2)):.2f}")
    12.16
    """
    check_scenario(scenario)
    chosen: tuple[slice, ...] = ()
    if pair is not None:
        if np.shape(pair) != (2,):
            raise ValueError(f"pair must be (source mode, relay mode); got {pair!r}")
        modes = (checks.whole_number("pair", n, 1, len(scenario.modes)) for n in pair)
        chosen = tuple(slice(n - 1, n) for n in modes)

    def meets_target(snr_db: Array) -> Array:
        network = scenario.at_power(snr_db).flat()
        (least,) = network.in_chunks(
            lambda points: (pair_loss(network[points])[chosen].min(axis=(0, 1)),),
            cost=len(scenario.modes),
        )
        return (least <= network.p_loss).reshape(scenario.shape)

    low, high = np.full(scenario.shape, -100.0), np.full(scenario.shape, 200.0)
    always, never = meets_target(low), ~meets_target(high)
    with progress_bar(40, "halvings") as advance:
        for _ in range(40):
            middle = (low + high) / 2
            met = meets_target(middle)
            low, high = np.where(met, low, middle), np.where(met, middle, high)
            advance(1)
    return np.select([always, never], [-np.inf, np.inf], high)[()]


def pair_failures(
    network: NetworkSweep, direct_per: Array, tries: Sequence[int]
) -> Iterable[Array]:
    """The chance that the relay takes a packet over and then fails, for each number of `tries`.

    Each has the shape (source mode, relay mode, points).
    """
    if network.memory and network.memory.ties_tries(network.retries):
        return network.memory.fixed_failures(network)[list(tries)]
    handed_over, relay_per = (1 - network.epsilon) * direct_per, network.relay.fixed_mode_per()
    return (handed_over[:, None] * relay_per**k for k in tries)


def pair_loss(network: NetworkSweep) -> Array:
    """Eq. (15) for any number of retries; shape (source mode, relay mode, points)."""
    direct_per = network.direct.fixed_mode_per()
    (all_fail,) = pair_failures(network, direct_per, [network.retries])
    return (network.epsilon * direct_per)[:, None] + all_fail


def pair_efficiency(network: NetworkSweep) -> Array:
    """Eq. (14) for any number of retries: each one that happens lowers the packet's rate."""
    rate = network.modes.rate
    before = rate[:, None, None]
    total = before + np.zeros(network.epsilon.shape)
    for happens in pair_failures(network, network.direct.fixed_mode_per(), range(network.retries)):
        after = 1 / (1 / before + 1 / rate[:, None])
        total -= happens * (before - after)
        before = after
    return total


def _best_pair(network: NetworkSweep) -> tuple[Array, Array]:
    loss = pair_loss(network).reshape(-1, len(network))
    allowed = loss <= network.p_loss
    efficiency = np.where(allowed, pair_efficiency(network).reshape(loss.shape), -1)
    exists = efficiency.max(axis=0) > 0
    return np.where(exists, efficiency.argmax(axis=0), loss.argmin(axis=0)), exists
