"""Cooperative ARQ with one mode per link, eqs. (13)-(15) (Section IV)."""

from __future__ import annotations

import numpy as np

from .design import Design, score
from .network import Network
from .plumbing import checks
from .plumbing.checks import Array
from .plumbing.progress import progress_bar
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
    network = scenario.flat()
    source, relay, exists, n, m = network.in_chunks(best_pair, cost=len(scenario.modes))
    modes = {"source_mode": n + 1, "relay_mode": m + 1}
    return score("Fixed rate", scenario, network, source, relay, exists, **modes)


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
        rd_db, sr_db = (x + (snr_db - scenario.sd_db) for x in (scenario.rd_db, scenario.sr_db))
        network = scenario._with(sd_db=snr_db, rd_db=rd_db, sr_db=sr_db).flat()
        (least,) = network.in_chunks(
            lambda part: (pair_loss(part)[chosen].min(axis=(0, 1)),),
            cost=len(scenario.modes),
        )
        return (least <= network.p_loss).reshape(scenario.shape)

    scenario.flat().review()
    low, high = np.full(scenario.shape, -100.0), np.full(scenario.shape, 200.0)
    always, never = meets_target(low), ~meets_target(high)
    with progress_bar(40, "halvings") as advance:
        for _ in range(40):
            middle = (low + high) / 2
            met = meets_target(middle)
            low, high = np.where(met, low, middle), np.where(met, middle, high)
            advance(1)
    return np.select([always, never], [-np.inf, np.inf], high)[()]


def best_pair(network: Network) -> tuple[Array, ...]:
    """Eq. (13): both sets of thresholds, whether they meet the target, and the modes n and m."""
    loss = pair_loss(network).reshape(-1, len(network))
    efficiency = np.where(loss <= network.p_loss, pair_efficiency(network).reshape(loss.shape), -1)
    exists, count = efficiency.max(axis=0) > 0, len(network.modes)
    n, m = np.divmod(np.where(exists, efficiency.argmax(axis=0), loss.argmin(axis=0)), count)
    m = np.where(network.retries, m, count - 1)  # A relay that never sends has all thresholds 0.
    source, relay = (np.where(network.direct.every_mode <= mode, 0.0, np.inf) for mode in (n, m))
    return source, relay, exists, n, m


def pair_efficiency(network: Network) -> Array:
    """Eq. (14), with the shape (n, m, points). For one retry it is

    η(n, m) = R_n (1 - (1 - ε_n) PER_sd(n) R_n / (R_n + R_m)).

    Each retry that happens lowers the packet's rate once more.
    """
    rate = network.modes.rate
    before = rate[:, None, None]
    total = before + np.zeros(network.epsilon.shape)
    for happens in network.fixed_failures(network.direct.fixed_mode_per(), range(network.retries)):
        after = 1 / (1 / before + 1 / rate[:, None])
        total -= happens * (before - after)
        before = after
    return total


def pair_loss(network: Network) -> Array:
    """Eq. (15), with the shape (n, m, points):

    PLR(n, m) = ε_n PER_sd(n) + (1 - ε_n) PER_sd(n) PER_rd(m)^N_r.
    """
    direct_per = network.direct.fixed_mode_per()
    (all_fail,) = network.fixed_failures(direct_per, [network.retries])
    return (network.epsilon * direct_per)[:, None] + all_fail
