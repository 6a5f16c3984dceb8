"""Write the released CSV files whose numbers notebooks 14 to 16 do not show.

Programs read these files, so `make extensions` keeps writing them, with the same columns and data.
This module holds nothing else, and is not public. docs/files.md describes the files.
"""

import warnings
from collections.abc import Callable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..baselines import amc_only, traditional_arq
from ..fading import Rayleigh, Rice
from ..fixed_rate import fixed_rate_arq
from ..joint import cooperative_arq
from ..memory import Memory
from ..modes import ModeTable
from ..optimal import optimal_arq
from ..plumbing.checks import Array
from ..scenario import Scenario
from . import export
from .settings import Parameters


def write_for_notebook_14(p: Parameters) -> None:
    """Write four files on channels with memory, if `p.out_dir` names a folder."""
    if not p.out_dir:
        return
    middle_db = p.coarse_snr_db(2)[1]
    with warnings.catch_warnings(action="ignore"):  # That the chain only approximates a motion.
        _write(p, "loss_by_speed", _by_speed(p, middle_db, _losses))
        _write(p, "efficiency_by_speed", _by_speed(p, middle_db, _efficiencies))
    _write(p, "three_gifts", _three_gifts(p, middle_db))
    _write(p, "relay_or_own_retry", _relay_or_own_retry(p))


def write_for_notebook_15(p: Parameters) -> None:
    """Write satellite_link.csv, if `p.out_dir` names a folder."""
    if not p.out_dir:
        return
    road = _road()
    rows = []
    for snr_db in np.arange(10, 46, 2.5):
        with_relay = _outcomes_by_report(p, road, snr_db, has_relay=True)
        alone = _outcomes_by_report(p, road, snr_db, has_relay=False)
        rows.append(
            {
                "snr_db": snr_db,
                "adaptive_relay": _adaptive_efficiency(with_relay, p.p_loss),
                "adaptive_alone": _adaptive_efficiency(alone, p.p_loss),
                "fixed_relay": _fixed_efficiency(with_relay, p.p_loss),
                "fixed_alone": _fixed_efficiency(alone, p.p_loss),
            }
        )
    _write(p, "satellite_link", _as_columns(rows))


def write_for_notebook_16(p: Parameters) -> None:
    """Write deadline.csv, if `p.out_dir` names a folder."""
    if not p.out_dir:
        return
    steps = max(round(p.snr_max_db - p.snr_min_db), 1)
    rows = []
    for snr_db in p.coarse_snr_db(steps):
        scenario = p.scenario(snr_db=snr_db)
        with_relay = _on_grid(scenario)
        alone = _on_grid(scenario.without_relay())
        rows.append(
            {
                "snr_db": snr_db,
                "no_retry": _deadline_score(alone, _no_retransmission),
                "own_retry": _deadline_score(alone, _into_independent_fade),
                "own_retry_frozen": _deadline_score(alone, _into_frozen_fade),
                "own_harq": _deadline_score(alone, _with_combining),
                "relay": _deadline_score(with_relay, _into_independent_fade),
                "relay_harq": _deadline_score(with_relay, _with_combining),
            }
        )
    _write(p, "deadline", _as_columns(rows))


def _write(p: Parameters, name: str, columns: Mapping[str, ArrayLike]) -> None:
    export._save_curves(Path(p.out_dir, f"{name}.csv"), columns)


def _as_columns(rows: list[dict[str, Any]]) -> dict[str, ArrayLike]:
    return {heading: [row[heading] for row in rows] for heading in rows[0]}


# Notebook 14

_SPEEDS_KMH = (0.1, 0.3, 0.6, 1, 2, 3, 5, 7, 10, 14, 20, 30, 50, 100)


def _optimized(scenario: Scenario) -> Array:
    """The efficiency of the optimum under the strict loss rate, or 0 if there is no design."""
    return np.nan_to_num(optimal_arq(scenario, "strict", progress=False).efficiency)


def _fixed(scenario: Scenario) -> Array:
    return np.nan_to_num(fixed_rate_arq(scenario).efficiency)


def _by_speed(
    p: Parameters, snr_db: float, row_at: Callable[[Parameters, float, Memory], dict[str, Any]]
) -> dict[str, ArrayLike]:
    rows = []
    for speed in _SPEEDS_KMH:
        memory = Memory.from_motion(speed, carrier_ghz=5.2, report_delay_ms=2, retry_delay_ms=4)
        rows.append({"snr_db": snr_db, "speed_kmh": speed} | row_at(p, snr_db, memory))
    return _as_columns(rows)


def _losses(p: Parameters, snr_db: float, memory: Memory) -> dict[str, Any]:
    scenario = p.scenario(snr_db=snr_db, memory=memory)
    return {
        "amc_only": amc_only(scenario).plr,
        "traditional": traditional_arq(scenario).plr,
        "cooperative": cooperative_arq(scenario).plr,
    }


def _efficiencies(p: Parameters, snr_db: float, memory: Memory) -> dict[str, Any]:
    scenario = p.scenario(snr_db=snr_db, memory=memory)
    return {
        "relay": _optimized(scenario),
        "source": _optimized(scenario.without_relay()),
        "no_retry": _optimized(p.scenario(snr_db=snr_db, memory=memory, retries=0)),
        "fixed_rate": _fixed(scenario),
        "equal_relay": _optimized(p.scenario(snr_db=snr_db, memory=memory, d=0)),
    }


def _three_gifts(p: Parameters, snr_db: float) -> dict[str, ArrayLike]:
    cases = [(0, 1, 0), (0, 1, 1), (0, 0.7, 0), (0, 0.7, 1), (1, 1, 0), (1, 1, 1)]
    rows = []
    for fixed_rate, report, retry in cases:
        efficiency = _fixed if fixed_rate else _optimized
        setting = {"snr_db": snr_db, "memory": Memory(report, retry)}
        rows.append(
            {
                "snr_db": snr_db,
                "fixed_rate": fixed_rate,
                "report": report,
                "retry": retry,
                "no_retry": efficiency(p.scenario(**setting, retries=0)),
                "own_retry": efficiency(p.scenario(**setting).without_relay()),
                "equal_relay": efficiency(p.scenario(**setting, d=0)),
                "relay": efficiency(p.scenario(**setting)),
            }
        )
    return _as_columns(rows)


def _relay_or_own_retry(p: Parameters) -> dict[str, ArrayLike]:
    snr_db = p.coarse_snr_db(6)[1::2]
    reports = [1, 0.99, 0.9, 0.7]
    retries = [0, 0.5, 0.9, 1]
    grids = np.meshgrid(snr_db, reports, retries, indexing="ij")
    lead = np.empty(grids[0].shape)
    second_path = np.empty(grids[0].shape)
    for i, report in enumerate(reports):
        for j, retry in enumerate(retries):
            setting = {"snr_db": snr_db, "memory": Memory(report, retry)}
            alone = _optimized(p.scenario(**setting).without_relay())
            lead[:, i, j] = _optimized(p.scenario(**setting)) - alone
            second_path[:, i, j] = _optimized(p.scenario(**setting, d=0)) - alone
    headings = ("snr_db", "report", "retry", "lead", "second_path")
    columns = zip(headings, (*grids, lead, second_path), strict=True)
    return {heading: values.ravel() for heading, values in columns}


# Notebook 15. Unlike the lesson's designs, these choose the mode of the retransmission too.

_SHADOW_SHARE = 0.54
_RICE_FACTOR_DB = 5.5
_SHADOW_MEAN_DB = -13.6
_SHADOW_SPREAD_DB = 3.8
_SHADOW_BEGINS = 0.035
_SKY_TO_RELAY_RICE_FACTOR_DB = 10
_RELAY_TO_CAR_DB = 20
_GAIN_EDGES = np.append(0, 10 ** (np.linspace(-70, 15, 851) / 10))
# An adaptive design counts only if it transmits in this share of the steps.
_LEAST_SHARE = 0.1


class _Road(NamedTuple):
    """A Markov chain, whose state 0 is the clear one. Each other is a shadow of one level."""

    state_shares: Array
    transitions: Array
    gain_shares: Array  # By state and bin of gains.


class _Outcomes(NamedTuple):
    """Each report's probability, and what it adds to two totals with each pair of modes."""

    probability: Array
    efficiency: Array
    losses: Array


def _gain_shares(fading: Rayleigh | Rice, mean_gain: float = 1) -> Array:
    return -np.diff(np.exp(fading.log_survival(_GAIN_EDGES / mean_gain)))


def _road() -> _Road:
    deviations = np.linspace(-5, 5, 41)
    bell = np.exp(-(deviations**2) / 2)
    level_shares = bell / bell.sum()
    levels = 10 ** ((_SHADOW_MEAN_DB + _SHADOW_SPREAD_DB * deviations) / 10)
    state_shares = np.append(1 - _SHADOW_SHARE, _SHADOW_SHARE * level_shares)

    shadow_ends = _SHADOW_BEGINS * (1 - _SHADOW_SHARE) / _SHADOW_SHARE
    transitions = (1 - shadow_ends) * np.eye(len(state_shares))
    transitions[0] = np.append(1 - _SHADOW_BEGINS, _SHADOW_BEGINS * level_shares)
    transitions[1:, 0] = shadow_ends

    clear = _gain_shares(Rice(_RICE_FACTOR_DB), 1 + 10 ** (-_RICE_FACTOR_DB / 10))
    shadowed = [_gain_shares(Rayleigh(), level) for level in levels]
    return _Road(state_shares, transitions, np.array([clear, *shadowed]))


def _mean_per(table: ModeTable, gain_shares: Array, snr_db: float) -> Array:
    gains = (_GAIN_EDGES[:-1] + _GAIN_EDGES[1:]) / 2
    return gain_shares @ table.per(10 ** (snr_db / 10) * gains)


def _outcomes_by_report(p: Parameters, road: _Road, snr_db: float, has_relay: bool) -> _Outcomes:
    table = p.table
    per = _mean_per(table, road.gain_shares, snr_db)
    if has_relay:
        epsilon = _mean_per(table, _gain_shares(Rice(_SKY_TO_RELAY_RICE_FACTOR_DB)), snr_db)
        retry_per = _mean_per(table, _gain_shares(Rayleigh()), _RELAY_TO_CAR_DB)
    else:
        epsilon = np.zeros(len(table))
        retry_per = per

    # The axes are the state, the first mode and the mode of the retransmissions.
    passed_on = (per * (1 - epsilon))[:, :, None]
    length = 1 / table.rate[:, None]
    rate = np.broadcast_to(1 / length, (len(per), len(table), len(table)))
    all_fail = np.ones_like(per)
    for _ in range(p.retries):
        longer = length + 1 / table.rate
        rate = rate - passed_on * all_fail[:, None] * (1 / length - 1 / longer)
        length = longer
        all_fail = road.transitions @ (retry_per * all_fail)
    loss = (per * epsilon)[:, :, None] + passed_on * all_fail[:, None]

    report_and_state = (road.gain_shares.T * road.state_shares) @ road.transitions
    return _Outcomes(
        probability=report_and_state.sum(axis=1),
        efficiency=report_and_state @ rate.reshape(len(per), -1),
        losses=report_and_state @ loss.reshape(len(per), -1),
    )


def _adaptive_efficiency(outcomes: _Outcomes, target: float) -> float:
    excess = outcomes.losses - target * outcomes.probability[:, None]
    efficiency, share = 0.0, 0.0
    low, high = 1e-3, 1e12
    for _ in range(20):
        price = np.sqrt(low * high)
        worth = outcomes.efficiency - price * excess
        reports = np.flatnonzero(worth.max(axis=1) > 0)
        pairs = worth.argmax(axis=1)[reports]
        if excess[reports, pairs].sum() <= 0:
            efficiency = outcomes.efficiency[reports, pairs].sum()
            share = outcomes.probability[reports].sum()
            high = price
        else:
            low = price
    return efficiency if share >= _LEAST_SHARE else np.nan


def _fixed_efficiency(outcomes: _Outcomes, target: float) -> float:
    meets_target = outcomes.losses.sum(axis=0) <= target
    if not meets_target.any():
        return np.nan
    return outcomes.efficiency.sum(axis=0)[meets_target].max()


# Notebook 16. Unlike the lesson's policies, these toss no coin, and so need a finer grid.

_BINS = 2200
_EVERY_BIN = np.arange(_BINS)
# A plan with combining is computed for every 20th bin of the first SNR, and interpolated.
_STRIDE = 20


class _Grid(NamedTuple):
    """One operating point, by bin of SNRs and by choice. Choice 0 is to give the packet up."""

    table: ModeTable
    target: float
    length: Array
    per: Array
    has_packet: Array
    first_probability: Array
    second_probability: Array


class _Plan(NamedTuple):
    """The symbols per bit that a transmission takes, and the probability of a loss."""

    length: Any
    loss: Any


_Retransmit = Callable[[_Grid, float], _Plan]


def _snr_bins(table: ModeTable) -> tuple[Array, Array]:
    """The lower edges and the middles."""
    inner = np.geomspace(0.1 / table.g.max(), np.max(table.knee + 30 / table.g), _BINS - 1)
    edges = np.concatenate([[0], inner, [1e30]])
    return edges[:-1], edges[:-1] + np.diff(edges) / 2


def _on_grid(scenario: Scenario) -> _Grid:
    table = scenario.modes
    lower_edges, middles = _snr_bins(table)

    def probability(mean_db: Any) -> Array:
        return np.diff(-np.expm1(-lower_edges * 10 ** (-mean_db / 10)), append=1)

    return _Grid(
        table=table,
        target=float(scenario.p_loss),
        length=np.append(0, 1 / table.rate),
        per=np.column_stack([np.ones(_BINS), table.per(middles)]),
        has_packet=np.append(0, 1 - scenario.epsilon),
        first_probability=probability(scenario.sd_db),
        second_probability=probability(scenario.rd_db),
    )


def _cheapest(options: _Plan, price: float) -> Array:
    return np.argmin(options.length + price * options.loss, axis=1)


def _chosen(options: _Plan, choice: Array) -> _Plan:
    length = np.broadcast_to(options.length, options.loss.shape)
    return _Plan(length[_EVERY_BIN, choice], options.loss[_EVERY_BIN, choice])


def _last_transmission(length: Array, per: Array, price: float) -> _Plan:
    options = _Plan(length, per)
    return _chosen(options, _cheapest(options, price))


def _no_retransmission(grid: _Grid, price: float) -> _Plan:
    return _Plan(length=0, loss=1)


def _into_frozen_fade(grid: _Grid, price: float) -> _Plan:
    best = _last_transmission(grid.length, grid.per, price)
    return _Plan(best.length[:, None], best.loss[:, None])


def _into_independent_fade(grid: _Grid, price: float) -> _Plan:
    best = _last_transmission(grid.length, grid.per, price)
    return _Plan(grid.second_probability @ best.length, grid.second_probability @ best.loss)


@lru_cache(maxsize=1)
def _fails_again(table: ModeTable) -> list[Array]:
    """For each mode, the probability that two combined copies fail, given that the first did."""
    _, snr = _snr_bins(table)
    first_snr = snr[::_STRIDE, None]
    conditional = table.per(first_snr + snr) / np.maximum(table.per(first_snr), 1e-300)
    return [conditional[..., n].copy() for n in range(len(table))]


def _with_combining(grid: _Grid, price: float) -> _Plan:
    length = np.zeros_like(grid.per)
    loss = np.ones_like(grid.per)
    for n, fails_again in enumerate(_fails_again(grid.table), start=1):
        other_modes = grid.per.copy()
        other_modes[:, n] = 1
        other = _last_transmission(grid.length, other_modes, price)
        repeat = fails_again < other.loss + (other.length - grid.length[n]) / price
        mean_length = np.where(repeat, grid.length[n], other.length) @ grid.second_probability
        mean_loss = np.where(repeat, fails_again, other.loss) @ grid.second_probability
        length[:, n] = np.interp(_EVERY_BIN, _EVERY_BIN[::_STRIDE], mean_length)
        loss[:, n] = np.interp(_EVERY_BIN, _EVERY_BIN[::_STRIDE], mean_loss)
    return _Plan(length, loss)


def _source_options(grid: _Grid, retransmit: _Retransmit, price: float) -> _Plan:
    second = retransmit(grid, price)
    retransmitted = grid.per * grid.has_packet
    stranded = grid.per * (1 - grid.has_packet)
    length = grid.length + retransmitted * second.length
    return _Plan(length, loss=stranded + retransmitted * second.loss)


def _deadline_score(grid: _Grid, retransmit: _Retransmit) -> float:
    """The delivered bits per symbol sent, or NaN if no policy meets the target."""

    def meets_target(price: float) -> bool:
        options = _source_options(grid, retransmit, price)
        plan = _chosen(options, _cheapest(options, price))
        return grid.first_probability @ plan.loss <= grid.target

    low, high = grid.length[-1] / 2, 1e6 / grid.target
    if not meets_target(high):
        return np.nan
    while high > 1.00001 * low:
        price = np.sqrt(low * high)
        if meets_target(price):
            high = price
        else:
            low = price

    options = _source_options(grid, retransmit, high)
    safe = _cheapest(options, high)
    bold = _cheapest(_source_options(grid, retransmit, low), low)
    # The loss can jump at the final price, so the lowest bins take the bold choice while they can.
    safe_loss = _chosen(options, safe).loss
    more_loss = grid.first_probability * (_chosen(options, bold).loss - safe_loss)
    loss_so_far = grid.first_probability @ safe_loss + np.cumsum(more_loss)
    is_bold = np.logical_and.accumulate(loss_so_far <= grid.target)
    plan = _chosen(options, np.where(is_bold, bold, safe))
    return (1 - grid.first_probability @ plan.loss) / (grid.first_probability @ plan.length)
