"""What every scheme promises, over the whole supported range."""

import itertools
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from cases import ADAPTIVE, ROOT, random_table
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import coopamc as ca
from coopamc import fixed_rate
from coopamc.fading.nakagami import Nakagami
from coopamc.network import SCORES

pytestmark = pytest.mark.filterwarnings("ignore:.*only if a retransmission may wait")
tables = st.builds(random_table, st.integers(0, 99), st.integers(1, 12), st.sampled_from([8, 900]))
settings = st.fixed_dictionaries(
    {
        "d": st.floats(0, 1, exclude_max=True),
        "alpha": st.floats(2, 6),
        "p_loss": st.floats(-12, -0.302).map(lambda x: 10**x),
        "retries": st.integers(0, 8),
        "modes": tables,
        "fading_m": st.sampled_from([1, 1, 1, 0.5, (2.5, 1), 50]),
    }
)


def assert_sound(design):
    for name in (*SCORES, "source_thresholds", "relay_thresholds"):
        assert np.isfinite(getattr(design, name)).all(), name
        assert np.all(getattr(design, name) >= 0), name
    assert np.all(design.feasible)
    assert np.all(design.plr <= design.scenario.p_loss * (1 + 1e-9))
    assert np.all(design.strict_plr >= design.plr * (1 - 1e-9))
    assert np.all(design.efficiency <= design.scenario.modes.rate.max() * (1 + 1e-12))
    assert np.all(np.diff(design.source_thresholds) >= 0)
    assert np.all(np.diff(design.relay_thresholds) >= 0)


@given(st.floats(-30, 80), settings, st.sampled_from(ADAPTIVE))
def test_designs_are_finite_ordered_and_meet_the_target(snr_db, setting, scheme):
    assert_sound(scheme(ca.Scenario.on_line(snr_db, **setting)))


@pytest.mark.parametrize(
    ("count", "retries", "m"), [(1, 1, 1), (64, 8, 1), (5, 0, 1), (5, 1, 50), (5, 2, 0.5)]
)
def test_the_corners_of_the_supported_range(count, retries, m):
    snr_db, d, p_loss = np.ix_([-30, 0, 25, 80], [0, 0.5, 1 - 1e-12], [1e-12, 0.5])
    scenario = ca.Scenario.on_line(snr_db, d, 4, p_loss, retries, random_table(3, count, 400), m)
    for scheme in ADAPTIVE:
        assert_sound(scheme(scenario))


@given(settings, st.sampled_from([*ADAPTIVE, ca.fixed_rate_arq]))
def test_a_sweep_equals_its_points(setting, scheme):
    sweep = scheme(ca.Scenario.on_line([3, 17], **setting))
    point = scheme(ca.Scenario.on_line(17, **setting))
    assert sweep.efficiency[1] == approx(point.efficiency, rel=1e-9, nan_ok=True)
    assert sweep.source_thresholds[1] == approx(point.source_thresholds, rel=1e-4)


def test_arguments_broadcast():
    snr_db, d, alpha, p_loss = np.ix_([5, 15], [0.1, 0.3, 0.5], [3, 4], [1e-2, 1e-4])
    design = ca.cooperative_arq(ca.Scenario.on_line(snr_db, d, alpha, p_loss))
    point = ca.cooperative_arq(ca.Scenario.on_line(15, 0.5, 3, 1e-4))
    assert design.source_thresholds.shape == (2, 3, 2, 2, 5)
    assert design.source_thresholds[1, 2, 0, 1] == approx(point.source_thresholds)
    row = design.to_frame().query("snr_db == 15 and d == 0.5 and alpha == 3 and p_loss == 1e-4")
    assert row["efficiency"].item() == approx(point.efficiency)
    assert row["relay_threshold_4"].item() == approx(point.relay_thresholds[3])


def test_corollary1_traditional_arq_is_the_relay_at_the_source():
    snr_db = [0, 12, 24]
    traditional = ca.traditional_arq(ca.Scenario.on_line(snr_db, d=0.7, fading_m=(2, 9)))
    at_source = ca.cooperative_arq(ca.Scenario.on_line(snr_db, d=0, fading_m=2))
    assert traditional.efficiency == approx(at_source.efficiency, rel=1e-12)


@pytest.mark.parametrize(
    "scenario", [ca.Scenario(9, 20, -np.inf), ca.Scenario(9, 20, 40, retries=0)]
)
def test_a_relay_that_cannot_help_leaves_amc_alone(scenario):
    assert ca.cooperative_arq(scenario).efficiency == approx(ca.amc_only(scenario).efficiency)


def test_the_two_hop_peak_is_found_and_max_target_can_exclude_it():
    scenario = ca.Scenario.on_line(5, d=0.5)
    assert ca.cooperative_arq(scenario).choices["source_target"] == approx(0.98, abs=0.01)
    capped = ca.cooperative_arq(scenario, max_target=0.8)
    assert capped.choices["source_target"] <= 0.8
    assert capped.efficiency == approx(1.15, abs=0.01)


def test_step_4_rejects_a_target_that_the_relay_cannot_make_up_for():
    design = ca.cooperative_arq(ca.Scenario.on_line(0, d=0.9), source_target=[1e-3, 0.9])
    assert design.feasible.tolist() == [True, False]
    assert np.isnan(design.efficiency).tolist() == [False, True]


@pytest.mark.parametrize("scheme", [*ADAPTIVE, ca.fixed_rate_arq])
def test_every_scheme_is_scored_by_the_one_evaluator(scheme):
    design = scheme(ca.Scenario.on_line([14, 22], retries=2))
    again = ca.evaluate(design.scenario, design.source_thresholds, design.relay_thresholds)
    for merit in SCORES:
        assert getattr(again, merit) == approx(getattr(design, merit), rel=1e-12)


def test_own_thresholds_that_miss_the_target_are_scored_and_flagged():
    design = ca.evaluate(ca.Scenario.on_line(10), [[0] * 5, [2, 4, 8, 40, 150]])
    assert design.feasible.tolist() == [False, True]
    assert design.efficiency[0] == approx(4.5)


def test_fixed_rate_picks_the_best_pair_with_several_retries():
    scenario = ca.Scenario.on_line([6, 12, 18], d=0.5, retries=3)
    edges = np.where(np.tri(5), 0, np.inf)
    pairs = [ca.evaluate(scenario, *pair) for pair in itertools.product(edges, edges)]
    best = np.max([np.where(pair.feasible, pair.efficiency, 0) for pair in pairs], axis=0)
    assert ca.fixed_rate_arq(scenario).efficiency == approx(best)


@pytest.mark.parametrize("retries", [0, 1, 3])
def test_eq14_and_eq15_of_every_pair_match_the_evaluator(retries):
    scenario, edges = ca.Scenario.on_line(7, d=0.6, retries=retries), np.where(np.tri(5), 0, np.inf)
    pairs = ca.evaluate(scenario, edges[:, None], edges)
    assert fixed_rate.pair_efficiency(scenario.flat())[..., 0] == approx(
        pairs.efficiency, rel=1e-10
    )
    assert fixed_rate.pair_loss(scenario.flat())[..., 0] == approx(pairs.plr, rel=1e-10)


def test_where_no_pair_meets_the_target_the_closest_is_reported():
    scenario, edges = ca.Scenario.on_line(5), np.where(np.tri(5), 0, np.inf)
    assert ca.fixed_rate_arq(scenario).plr == approx(
        ca.evaluate(scenario, edges[:, None], edges).plr.min()
    )


def test_the_power_threshold_is_where_a_pair_starts_to_meet_the_target():
    threshold = ca.power_threshold_db(ca.Scenario.on_line(30, d=[0.2, 0.5]), pair=(4, 2))
    edges = np.where(np.tri(5), 0, np.inf)
    at_threshold = ca.evaluate(ca.Scenario.on_line(threshold, [0.2, 0.5]), edges[3], edges[1])
    assert at_threshold.plr == approx(1e-3, rel=1e-6)
    least = ca.power_threshold_db(ca.Scenario.on_line(0))
    around = ca.fixed_rate_arq(ca.Scenario.on_line(least + np.array([-1e-3, 1e-3])))
    assert around.feasible.tolist() == [False, True]
    assert ca.power_threshold_db(ca.Scenario.on_line(0, p_loss=1e-60)) == np.inf


def test_the_general_solver_agrees_with_the_rayleigh_one():
    general, fast = (
        ca.cooperative_arq(ca.Scenario.on_line([-10, 5, 20], 0.5, fading_m=m))
        for m in (Nakagami(1), 1)
    )
    assert general.efficiency == approx(fast.efficiency, rel=1e-8)


def test_a_fading_pair_sets_the_links_apart():
    edges = [1, 2, 4, 20, 80]
    mixed, harsh, mild = (
        ca.evaluate(ca.Scenario.on_line(10, fading_m=m), edges, edges) for m in ((1, 4), 1, 4)
    )
    assert mixed.source.per == approx(harsh.source.per)
    assert mixed.relay.per == approx(mild.relay.per)


def test_working_memory_does_not_grow_with_the_scan():
    tracemalloc.start()
    ca.cooperative_arq(ca.Scenario.on_line(np.linspace(0, 30, 3000)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50e6


def test_importing_the_package_stays_light():
    code = "import sys, coopamc; print(*{'matplotlib', 'papermill', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == ""


def test_a_peak_in_the_last_step_of_the_allowed_range_is_found():
    scenario = ca.Scenario.on_line(6.66, d=0.612)
    scan = ca.cooperative_arq(scenario, source_target=np.linspace(0.001, 0.999, 20_000))
    assert ca.cooperative_arq(scenario).efficiency >= np.nanmax(scan.efficiency) * (1 - 1e-6)


def test_feasible_means_the_target_is_met_to_rounding():
    edges = [1, 2, 4, 20, 80]
    loss = ca.evaluate(ca.Scenario.on_line(10), edges).plr
    design = ca.evaluate(ca.Scenario.on_line(10, p_loss=[loss, 0.9999 * loss]), edges)
    assert design.feasible.tolist() == [True, False]


def test_the_power_threshold_moves_the_source_relay_link_too():
    thresholds = ca.power_threshold_db(ca.Scenario.on_line([-20, 40], d=0.9), pair=(5, 1))
    at_threshold = ca.Scenario.on_line(thresholds[0], d=0.9)
    assert thresholds[0] == approx(thresholds[1])
    assert ca.evaluate(at_threshold, [0] * 5, [0, *[np.inf] * 4]).plr == approx(1e-3, rel=1e-6)
