"""Notebook 15's solver, against packets on a random road, the package and satellite_link.csv."""

import numpy as np
import pandas as pd
import pytest
from cases import ROOT
from lesson_code import run_lesson

import coopamc as ca

SHADOWS = 20_000
BATCHES = 30


@pytest.fixture(scope="module")
def lesson():
    return run_lesson("15", through="designs")


def draw_road(lesson, rng):
    """The direct path's power and the scatter's, at each step."""
    lengths = rng.geometric(np.tile([lesson.begins, lesson.ends], SHADOWS))
    is_clear = np.tile([True, False], SHADOWS)
    level_db = rng.normal(lesson.lutz.shadow_mean_db, lesson.lutz.shadow_std_db, 2 * SHADOWS)
    scatter = 10 ** (np.where(is_clear, -lesson.lutz.k_db, level_db) / 10)
    return np.repeat(is_clear.astype(float), lengths), np.repeat(scatter, lengths)


def draw_gains(rng, direct, scatter, count):
    real, imaginary = rng.normal(0, np.sqrt(scatter / 2), (2, count))
    return (np.sqrt(direct) + real) ** 2 + imaginary**2


def fails(rng, mode, snr_db, direct, scatter):
    snr = 10 ** (snr_db / 10) * draw_gains(rng, direct, scatter, len(mode))
    return rng.random(len(mode)) < ca.HIPERLAN2.per(snr)[np.arange(len(mode)), mode]


def drive(lesson, design, relay, rng):
    """The rate of each step, and whether each packet was lost, on a link of 15 dB."""
    direct, scatter = draw_road(lesson, rng)
    reports = draw_gains(rng, direct, scatter, len(direct))[:-2]
    mode_by_bin = np.full(len(lesson.edges), -1)
    mode_by_bin[design[0]] = design[1]
    mode_by_step = mode_by_bin[np.searchsorted(lesson.edges, reports) - 1]
    reported = np.flatnonzero(mode_by_step >= 0)
    mode = mode_by_step[reported]
    slowest = np.zeros_like(mode)

    failed = fails(rng, mode, 15, direct[reported + 1], scatter[reported + 1])
    if relay is None:
        has_packet = np.full(len(mode), True)
        fails_again = fails(rng, slowest, 15, direct[reported + 2], scatter[reported + 2])
    else:
        has_packet = ~fails(rng, mode, 15, direct=10 / 11, scatter=1 / 11)
        fails_again = fails(rng, slowest, relay.to_car_db, direct=0, scatter=1)

    length = 1 / ca.HIPERLAN2.rate
    rates = np.zeros(len(reports))
    rates[reported] = 1 / (length[mode] + (failed & has_packet) * length[0])
    return rates, failed & (fails_again | ~has_packet)


@pytest.mark.parametrize("sender", ["satellite", "relay"])
def test_packets_on_a_random_road_have_the_computed_efficiency_and_loss(lesson, sender):
    design, relay = lesson.designs[sender], lesson.senders[sender]
    computed = lesson.score(design, *lesson.outcomes(15, lesson.road, relay))
    simulated = drive(lesson, design, relay, np.random.default_rng(0))
    for samples, expected in zip(simulated, computed, strict=True):
        # Neighbouring steps share a shadow, so the error comes from long parts of the road.
        means = [part.mean() for part in np.array_split(samples, BATCHES)]
        assert abs(np.mean(means) - expected) < 4 * np.std(means, ddof=1) / np.sqrt(BATCHES)


def test_with_a_lasting_state_the_packages_optimizer_finds_as_much(lesson):
    with_relay = ca.Scenario(
        15, 20, 15, fading=(lesson.lutz, 1), sr_fading=ca.Rice(10), memory=ca.Memory(0, 0)
    )
    for sender, scenario in {"satellite": with_relay.without_relay(), "relay": with_relay}.items():
        optimum = ca.optimal_arq(scenario, "strict", progress=False)
        assert lesson.promised[sender] == pytest.approx(optimum.efficiency, rel=0.005)


@pytest.mark.parametrize(("sender", "column"), [("satellite", "alone"), ("relay", "relay")])
def test_the_file_which_chooses_the_second_mode_too_is_about_1_percent_higher_at_most(
    lesson, sender, column
):
    saved = pd.read_csv(ROOT / "figures" / "extensions" / "satellite_link.csv", index_col="snr_db")
    for snr_db, efficiency in saved[f"adaptive_{column}"].dropna().items():
        tables = lesson.outcomes(snr_db, lesson.road, lesson.senders[sender])
        found, _ = lesson.score(lesson.best_design(*tables), *tables)
        assert 0.999 < efficiency / found < 1.012
