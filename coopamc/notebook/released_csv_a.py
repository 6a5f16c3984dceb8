"""The released CSV files whose numbers the lessons do not show in full.

Users' programs read these files, so `make extensions` keeps writing them, with the same columns
and data. They are computed here so that no lesson has to carry code for numbers that it does not
teach. This module is not part of the public interface.
"""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from ..baselines import amc_only, traditional_arq
from ..design import Design
from ..joint import cooperative_arq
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


def _write(p: Parameters, files: Mapping[str, Callable[[Parameters], Columns]]) -> None:
    if not p.out_dir:
        return
    for name, columns in files.items():
        export.save_curves(p.out_dir, name, columns(p))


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
