"""The released CSV files whose numbers the lessons do not show in full.

Users' programs read these files, so `make extensions` keeps writing them, with the same columns
and data. They are computed here so that no lesson has to carry code for numbers that it does not
teach. This module is not part of the public interface.
"""

import warnings
from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from ..baselines import amc_only, traditional_arq
from ..design import Design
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

Columns = dict[str, ArrayLike]

# Stands in for a divisor that has underflowed to 0.
_TINY = 1e-300
_FADES_FOR_CAPACITY = 20_000
# In bit/symbol. Where the position changes the gain by less, no position counts as the best.
_LEAST_EFFECT_OF_POSITION = 0.1


def write_for_notebook_9(p: Parameters) -> None:
    """Write notebook 9's files to `p.out_dir`, unless that is empty."""
    _write(
        p,
        {
            "optimum_vs_paper": _optimum_vs_paper,
            "recommended_design": _recommended_design,
            "optimum_gain_by_position": _optimum_gain_by_position,
        },
    )


def write_for_notebook_10(p: Parameters) -> None:
    """Write notebook 10's files to `p.out_dir`, unless that is empty."""
    _write(
        p,
        {
            "relay_position": _relay_position,
            "retries": _retries,
            "loss_target": _loss_target,
            "fading_severity": _fading_severity,
        },
    )


def write_for_notebook_14(p: Parameters) -> None:
    """Write notebook 14's files to `p.out_dir`, unless that is empty."""
    _write(
        p,
        {
            "loss_by_speed": partial(_by_speed, row_at=_losses),
            "efficiency_by_speed": partial(_by_speed, row_at=_efficiencies),
            "three_gifts": _three_gifts,
            "relay_or_own_retry": _relay_or_own_retry,
        },
    )


def write_for_notebook_15(p: Parameters) -> None:
    """Write notebook 15's file to `p.out_dir`, unless that is empty."""
    _write(p, {"satellite_link": _satellite_link})


def write_for_notebook_16(p: Parameters) -> None:
    """Write notebook 16's file to `p.out_dir`, unless that is empty."""
    _write(p, {"deadline": _deadline})


def _write(p: Parameters, files: Mapping[str, Callable[[Parameters], Columns]]) -> None:
    if not p.out_dir:
        return
    for name, columns in files.items():
        export.save_curves(p.out_dir, name, columns(p))


def _as_columns(rows: list[dict[str, Any]]) -> Columns:
    return {heading: [row[heading] for row in rows] for heading in rows[0]}


# Notebooks 9 and 10


def _optimum(scenario: Scenario) -> Design:
    return optimal_arq(scenario, progress=False)


def _strict_optimum(scenario: Scenario) -> Design:
    return optimal_arq(scenario, "strict", progress=False)


def _best_strict_goodput(scenario: Scenario) -> Array:
    return optimal_arq(scenario, "strict", objective="goodput", progress=False).goodput


# The designs of notebook 10's files, by the start of their columns' names.
_SCHEMES: dict[str, Callable[[Scenario], Design]] = {
    "steps": cooperative_arq,
    "strict": _strict_optimum,
}


def _optimum_vs_paper(p: Parameters) -> Columns:
    """The efficiency of five designs, and the capacity of the S-D link."""
    snr_db = p.coarse_snr_db(30)
    sweep = p.scenario(snr_db=snr_db)
    return {
        "snr_db": snr_db,
        "capacity": _ergodic_capacity(snr_db, nakagami_m=np.ravel(p.fading_m)[0]),
        "optimal": _optimum(sweep).efficiency,
        "steps": cooperative_arq(sweep).efficiency,
        "strict": _strict_optimum(sweep).efficiency,
        "amc_only": amc_only(sweep).efficiency,
        "own_strict": _strict_optimum(sweep.without_relay()).efficiency,
    }


def _ergodic_capacity(snr_db: Array, nakagami_m: float) -> Array:
    """The mean of log2(1 + SNR) over equally likely fades."""
    quantiles = (np.arange(_FADES_FOR_CAPACITY) + 0.5) / _FADES_FOR_CAPACITY
    fades = stats.gamma(nakagami_m, scale=1 / nakagami_m).ppf(quantiles)
    snr = np.outer(10 ** (snr_db / 10), fades)
    return np.log2(1 + snr).mean(axis=1)


def _recommended_design(p: Parameters) -> Columns:
    """The best goodput under the strict loss rate, beside that of three other designs."""
    snr_db = p.coarse_snr_db(30)
    sweep = p.scenario(snr_db=snr_db)
    no_retries = p.scenario(snr_db=snr_db, retries=0)
    return {
        "snr_db": snr_db,
        "recommended": _best_strict_goodput(sweep),
        "best_alone": optimal_arq(no_retries, objective="goodput", progress=False).goodput,
        "steps": cooperative_arq(sweep).goodput,
        "own_retry": _best_strict_goodput(sweep.without_relay()),
    }


def _optimum_gain_by_position(p: Parameters) -> Columns:
    """The efficiency that the optimum adds to the joint design, in percent."""
    snr_db = p.coarse_snr_db(30)
    columns: Columns = {"snr_db": snr_db}
    for position in (0, 0.2, 0.5, 0.8):
        sweep = p.scenario(snr_db=snr_db, d=position)
        joint = cooperative_arq(sweep).efficiency
        added = _optimum(sweep).efficiency - joint
        columns[f"percent_d{position}"] = 100 * added / np.maximum(joint, _TINY)
    return columns


def _relay_position(p: Parameters) -> Columns:
    """The efficiency gained over AMC alone, at each SNR and position."""
    snr_db = p.coarse_snr_db(12)
    positions = np.arange(20) / 20
    grid = p.scenario(snr_db=snr_db[:, None], d=positions)
    alone = amc_only(grid).efficiency

    columns: Columns = {"snr_db": snr_db}
    for kind, scheme in _SCHEMES.items():
        design = scheme(grid)
        gain = design.efficiency - alone
        position_matters = np.ptp(gain, axis=1) > _LEAST_EFFECT_OF_POSITION
        best_position = positions[gain.argmax(axis=1)]
        columns[f"{kind}_best_d"] = np.where(position_matters, best_position, np.nan)

        probability, per = design.source
        is_two_hop = (probability * per).sum(axis=-1) > probability.sum(axis=-1) / 2
        for k, position in enumerate(positions):
            columns[f"{kind}_gain_d{position:g}"] = gain[:, k]
            columns[f"{kind}_two_hop_d{position:g}"] = is_two_hop[:, k]
    return columns


def _retries(p: Parameters) -> Columns:
    """Three scores against the retransmission limit. A limit of 0 is AMC alone."""
    snr_db = _single_snr_db(p)
    limits = range(7)
    alone = amc_only(p.scenario(snr_db=snr_db))

    columns: Columns = {"snr_db": np.full(len(limits), snr_db), "retries": limits}
    for kind, scheme in _SCHEMES.items():
        designs = [alone]
        designs += [scheme(p.scenario(snr_db=snr_db, retries=limit)) for limit in limits[1:]]
        columns[f"{kind}_efficiency"] = [design.efficiency for design in designs]
        columns[f"{kind}_goodput"] = [design.goodput for design in designs]
        columns[f"{kind}_transmissions"] = [_mean_transmissions(design) for design in designs]
    return columns


def _mean_transmissions(design: Design) -> float:
    """For each packet that the source sends, if an outage of the relay's link drops the packet."""
    source, relay = design.source, design.relay
    relay_decodes = 1 - design.scenario.epsilon
    source_sends = max(source.probability.sum(), _TINY)
    passed_on = relay_decodes @ (source.probability * source.per) / source_sends
    relay_fails = relay.probability @ relay.per
    attempts = sum(relay_fails**k for k in range(design.scenario.retries))
    return 1 + passed_on * relay.probability.sum() * attempts


def _loss_target(p: Parameters) -> Columns:
    """The efficiency against the loss target."""
    snr_db = _single_snr_db(p)
    targets = np.geomspace(1e-8, 1e-1, 15)
    sweep = p.scenario(snr_db=snr_db, p_loss=targets)

    columns: Columns = {"snr_db": np.full(len(targets), snr_db), "p_loss": targets}
    for kind, scheme in _SCHEMES.items():
        columns[kind] = scheme(sweep).efficiency
    columns["amc_only"] = amc_only(sweep).efficiency
    return columns


def _fading_severity(p: Parameters) -> Columns:
    """The efficiency gained over AMC alone, for three values of the Nakagami m."""
    snr_db = p.coarse_snr_db(120)
    with_relay: Columns = {"snr_db": snr_db}
    without_relay: Columns = {}
    for nakagami_m in (1, 3, 20):
        sweep = p.scenario(snr_db=snr_db, fading_m=nakagami_m)
        alone = amc_only(sweep).efficiency
        for kind, scheme in _SCHEMES.items():
            with_relay[f"{kind}_m{nakagami_m}"] = scheme(sweep).efficiency - alone
        without_relay[f"own_m{nakagami_m}"] = traditional_arq(sweep).efficiency - alone
    return with_relay | without_relay


def _single_snr_db(p: Parameters) -> float:
    """A third of the way along the SNR axis."""
    return p.coarse_snr_db(3)[1]


# Notebook 14

_SPEEDS_KMH = (0.1, 0.3, 0.6, 1, 2, 3, 5, 7, 10, 14, 20, 30, 50, 100)


def _optimized(scenario: Scenario) -> Array:
    """The efficiency of the optimum under the strict loss rate, or 0 if there is no design."""
    return np.nan_to_num(optimal_arq(scenario, "strict", progress=False).efficiency)


def _fixed(scenario: Scenario) -> Array:
    return np.nan_to_num(fixed_rate_arq(scenario).efficiency)


def _by_speed(
    p: Parameters, row_at: Callable[[Parameters, float, Memory], dict[str, Any]]
) -> Columns:
    snr_db = p.coarse_snr_db(2)[1]
    rows = []
    for speed in _SPEEDS_KMH:
        memory = Memory.from_motion(speed, carrier_ghz=5.2, report_delay_ms=2, retry_delay_ms=4)
        with warnings.catch_warnings(action="ignore"):  # That the chain only approximates a motion.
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


def _three_gifts(p: Parameters) -> Columns:
    snr_db = p.coarse_snr_db(2)[1]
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


def _relay_or_own_retry(p: Parameters) -> Columns:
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


def _satellite_link(p: Parameters) -> Columns:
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
    return _as_columns(rows)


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


def _deadline(p: Parameters) -> Columns:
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
    return _as_columns(rows)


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
