"""Cooperative ARQ with one mode per link, eqs. (13)-(15) (Section IV).

The source's mode is n and the relay's is m. Tables of pairs have the axes (n, m, points).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .design import Design, score
from .network import Network
from .plumbing import checks
from .plumbing.checks import Array
from .plumbing.progress import progress_bar
from .scenario import HIGHEST_SNR_DB, LOWEST_SNR_DB, Scenario, check_scenario

# This many halvings of the range of SNRs leave under 1e-9 dB.
_HALVINGS = 40


class Pair(NamedTuple):
    """The modes `n` and `m`, counted from 0, their thresholds, and whether they meet the target."""

    source: Array
    relay: Array
    exists: Array
    n: Array
    m: Array


def fixed_rate_arq(scenario: Scenario) -> Design:
    """Eq. (13): the most efficient pair of fixed modes that meets the loss target.

    Where no pair does, `feasible` is False and the efficiency and goodput are NaN. The
    thresholds and loss rates there are those of the pair that comes closest.

    Args:
        scenario: the operating points.

    >>> design = fixed_rate_arq(Scenario.on_line(snr_db=[12, 20]))
    >>> design.feasible.tolist(), design.efficiency.round(4).tolist()
    ([False, True], [nan, 2.7214])
    """
    check_scenario(scenario)
    network = scenario.flat()
    pair = Pair(*network.in_chunks(best_pair, cost=len(scenario.modes)))
    choices = {"source_mode": pair.n + 1, "relay_mode": pair.m + 1}
    return score("Fixed rate", scenario, network, pair.source, pair.relay, pair.exists, **choices)


def best_pair(network: Network) -> Pair:
    """Eq. (13): maximize η(n, m) subject to PLR(n, m) ≤ P_loss."""
    count = len(network.modes)
    efficiency = pair_efficiency(network).reshape(count * count, -1)
    loss = pair_loss(network).reshape(count * count, -1)

    meets_target = loss <= network.p_loss
    best = np.where(meets_target, efficiency, -np.inf).argmax(axis=0)

    exists = np.asarray(meets_target.any(axis=0))
    closest = loss.argmin(axis=0)
    n, m = np.divmod(np.where(exists, best, closest), count)
    if network.retries == 0:
        m[:] = count - 1  # Any mode will do. The top one makes all thresholds 0, as in AMC alone.
    return Pair(_always_in_mode(n, count), _always_in_mode(m, count), exists, n, m)


def pair_efficiency(network: Network) -> Array:
    """Eq. (14): η(n, m).

    Args:
        network: the operating points, from `Scenario.flat`.

    >>> print(pair_efficiency(Scenario.on_line(snr_db=20).flat())[3, 0].round(4))
    [2.6816]
    """
    source_rate = network.modes.rate[:, None, None]  # R_n
    relay_rate = network.modes.rate[:, None]  # R_m
    epsilon = network.epsilon[:, None]
    direct_per = network.direct.fixed_mode_per()  # PER_sd(n)
    if network.retries == 0:
        modes, points = direct_per.shape
        return np.tile(source_rate, (1, modes, points))

    slowdown = source_rate / (source_rate + relay_rate)
    efficiency = source_rate * (1 - (1 - epsilon) * slowdown * direct_per[:, None])

    # The paper stops here. Each further retransmission lowers the packet's rate once more.
    made = range(1, network.retries)
    for earlier, all_failed in zip(made, network.fixed_modes_fail(direct_per, made), strict=True):
        length = 1 / source_rate + earlier / relay_rate
        rate_lost = 1 / length - 1 / (length + 1 / relay_rate)
        efficiency -= (1 - epsilon) * all_failed * rate_lost
    return efficiency


def pair_loss(network: Network) -> Array:
    """Eq. (15): PLR(n, m) = PER_sd(n) PER_rd(m) + ε_n PER_sd(n) (1 - PER_rd(m)).

    Args:
        network: the operating points, from `Scenario.flat`.

    >>> print(pair_loss(Scenario.on_line(snr_db=20).flat())[3, 0].round(5))
    [0.00042]
    """
    epsilon = network.epsilon[:, None]
    direct_per = network.direct.fixed_mode_per()  # PER_sd(n)
    (both_fail,) = network.fixed_modes_fail(direct_per, [network.retries])  # PER_sd(n) PER_rd(m)
    only_direct_fails = direct_per[:, None] - both_fail  # PER_sd(n) (1 - PER_rd(m))
    return both_fail + epsilon * only_direct_fails


def power_threshold_db(scenario: Scenario, pair: tuple[int, int] | None = None) -> Array:
    """The mean S-D SNR above which fixed modes meet the loss target: the paper's P_th, in dB.

    The result is `inf` if 200 dB is not enough, and `-inf` if -100 dB already is.

    Args:
        scenario: source and relay change power together, so its links keep their differences in dB.
        pair: (source mode, relay mode), counted from 1. Without it, any pair will do.

    >>> print(f"{power_threshold_db(Scenario.on_line(snr_db=0, d=0.2)):.2f}")
    12.16
    """
    check_scenario(scenario)
    allowed_pairs = _allowed_pairs(pair, len(scenario.modes))
    network = scenario.flat()
    network.review()

    def meets_target(part: Network) -> tuple[Array]:
        least_loss = pair_loss(part)[allowed_pairs].min(axis=0)
        return (least_loss <= part.p_loss,)

    def is_enough(snr_db: Array) -> Array:
        raised = _at_snr(scenario, snr_db).flat()
        (met,) = raised.in_chunks(meets_target, cost=len(scenario.modes))
        return met.reshape(scenario.shape)

    low = np.full(scenario.shape, float(LOWEST_SNR_DB))
    high = np.full(scenario.shape, float(HIGHEST_SNR_DB))
    always = is_enough(low)
    never = ~is_enough(high)
    with progress_bar(_HALVINGS, "halvings") as advance:
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            enough = is_enough(middle)
            low = np.where(enough, low, middle)
            high = np.where(enough, middle, high)
            advance(1)
    return np.select([always, never], [-np.inf, np.inf], default=high)[()]


def _always_in_mode(mode: Array, count: int) -> Array:
    """Thresholds that give one mode every SNR: 0 up to that mode, and infinite above it."""
    every_mode = np.arange(count)[:, None]
    return np.where(every_mode <= mode, 0.0, np.inf)


def _allowed_pairs(pair: tuple[int, int] | None, count: int) -> Array:
    """A mask over (n, m)."""
    if pair is None:
        return np.ones((count, count), bool)
    if np.shape(pair) != (2,):
        raise ValueError(f"pair must be (source mode, relay mode); got {pair!r}")
    n, m = [checks.whole_number("pair", mode, 1, count) for mode in pair]
    allowed = np.zeros((count, count), bool)
    allowed[n - 1, m - 1] = True
    return allowed


def _at_snr(scenario: Scenario, snr_db: Array) -> Scenario:
    """The scenario at the transmit power that gives the S-D link this mean SNR."""
    more_db = snr_db - scenario.sd_db
    rd_db = scenario.rd_db + more_db
    sr_db = scenario.sr_db + more_db
    return scenario._with(sd_db=snr_db, rd_db=rd_db, sr_db=sr_db)
