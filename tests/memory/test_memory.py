import itertools
import math
import tracemalloc
import warnings

import numpy as np
import pytest
from cases import ADAPTIVE, measured_table, random_table, sharp_tails, textbook_table
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate, special, stats
from scipy.optimize import minimize

import coopamc as ca
from coopamc.memory import clarke_gains
from coopamc.network import SCORES
from coopamc.optimal.coarse import OutdatedProblem, TiedProblem

EDGES = [1, 2, 4, 20, 80], [1.2, 3, 6, 25, 110]
LUTZ = ca.Lutz(0.54, 5.5, -13.6, 3.8)
pytestmark = pytest.mark.filterwarnings("ignore:.*(beyond the last measured point|Markov chain)")


def setting(who, report, retry, retries=1, **more):
    scenario = ca.Scenario(15, 19, 17, retries=retries, memory=ca.Memory(report, retry), **more)
    return scenario.without_relay() if who == "source" else scenario


def scores(design):
    return [getattr(design, name) for name in SCORES[:3]]


@pytest.mark.parametrize(
    ("who", "report", "retry", "retries", "m", "efficiency", "strict_plr"),
    [
        ("source", 1, 1, 1, 1, 2.30526, 2.9339e-4),
        ("source", 1, 0.9, 1, 1, 2.30550, 3.6723e-4),
        ("source", 0.99, 0.9, 2, 1, 2.28939, 4.9105e-3),
        ("source", 0.9, 1, 1, 1, 2.17538, 3.4940e-2),
        ("source", 0.99, 0.5, 1, 2, 2.49065, 5.0529e-5),
        ("relay", 0.99, 0, 1, 1, 2.29795, 8.8149e-4),
        ("relay", 0.9, 0.9, 2, 1, 2.22617, 3.9133e-3),
        ("relay", 0.999, 1, 3, 1, 2.30620, 3.2492e-4),
        ("relay", 0.9, 0, 0, 1, 2.31082, 9.3211e-2),
    ],
)
def test_reference_values(who, report, retry, retries, m, efficiency, strict_plr):
    design = ca.evaluate(setting(who, report, retry, retries, fading_m=m), *EDGES)
    assert design.efficiency == approx(efficiency, rel=1e-5)
    assert design.strict_plr == approx(strict_plr, rel=1e-4)


@pytest.mark.parametrize(
    ("who", "report", "efficiency", "strict_plr"),
    [("source", 1, 1.5099, 2.72e-3), ("source", 0, 1.2749, 0.1396), ("relay", 1, 1.5121, 2.85e-4)],
)
def test_simulated_reference_values_of_a_satellite_link(who, report, efficiency, strict_plr):
    design = ca.evaluate(setting(who, report, 0, fading=(LUTZ, 1)), *EDGES)
    assert design.efficiency == approx(efficiency, abs=9e-4)
    assert design.strict_plr == approx(strict_plr, rel=0.04)


@pytest.mark.parametrize(
    "scenario",
    [
        setting("source", 0.9, 0.8, 3),
        setting("source", 0.95, 0.6, 2, fading_m=0.7),
        setting("relay", 0.7, 0.95, 8, fading_m=(2.5, 1)),
        setting("relay", 0.9, 0, 2, sr_fading=1),
        setting("source", 0, 1, 2, fading=LUTZ),
        setting("source", 1, 0, 2, fading=LUTZ),
        setting("relay", 0, 0, 2, fading=(ca.Rice(6), LUTZ), sr_fading=ca.Rice(3)),
        setting("source", 0.97, 0.9, 2, modes=measured_table(5)),
        ca.Scenario(15, 19, 17, retries=2, fading=(LUTZ, ca.Rice(4)), sr_fading=2),
    ],
    ids=lambda x: f"{x._summary()}, {x.memory}",
)
def test_the_simulator_agrees(scenario):
    design = ca.evaluate(scenario, [0.6, 1.2, 3, 12, 50], [3, 4, 6, 12, 45])
    run = ca.simulate(design, 400_000, confidence=0.9999)
    for name in SCORES[: 3 if np.isnan(design.goodput) else 4]:
        assert getattr(run, name).contains(getattr(design, name)), name
    assert np.isnan(run.goodput.value) == np.isnan(design.goodput)
    assert run.transmissions.sum() == approx(1) and run.plr.high < 2 * run.plr.low


@pytest.mark.parametrize(
    ("report", "edge"), [(0.9, 33), (0.9999, 5.5), (0.5, 200), (1 - 1e-9, 5.5)]
)
def test_tiny_loss_rates_match_adaptive_quadrature(report, edge):
    modes, mean = ca.ModeTable([1], [90], [4]), 10

    def fails(reported):  # A Ricean try: the closed form of eq. (3), given the report.
        spread = (1 - report) * mean
        level, centre, tilt = 2 * modes.knee[0] / spread, 2 * report * reported / spread, 4 * spread
        above = math.exp(math.log(90) - tilt * centre / 2 / (1 + tilt)) / (1 + tilt)
        if centre > 1e6:
            return above * math.exp((edge - reported) / mean) / mean
        per = stats.ncx2.cdf(level, 2, centre)
        per += above * stats.ncx2.sf(level * (1 + tilt), 2, centre / (1 + tilt))
        return per * math.exp((edge - reported) / mean) / mean

    expected = integrate.quad(fails, edge, edge + 200, points=[edge + 3], epsabs=0, epsrel=1e-6)[0]
    scenario = ca.Scenario.on_line(10, modes=modes, memory=ca.Memory(report, 0))
    assert 1e-11 < expected < 1e-7
    assert ca.evaluate(scenario, [edge]).plr == approx(expected, rel=2e-3, abs=0)


@settings(max_examples=25)
@given(
    st.floats(-10, 50),
    st.integers(0, 8),
    st.builds(random_table, st.integers(0, 99), st.integers(1, 5), st.sampled_from([8, 900])),
    st.sampled_from([1, 0.5, 3.5]),
    st.booleans(),
)
def test_a_vanishing_memory_is_the_papers_model(snr_db, retries, table, m, own):
    def scored(memory):
        scenario = ca.Scenario.on_line(snr_db, 0.3, 4, 1e-4, retries, table, m, memory=memory)
        return scores((ca.traditional_arq if own else ca.cooperative_arq)(scenario))

    assert scored(ca.Memory(1, 0)) == scored(None)
    assert scored(ca.Memory(1 - 1e-14, 1e-12)) == approx(scored(None), rel=5e-4, abs=1e-12)


@pytest.mark.parametrize("ends", [*itertools.product([0, 1], [0, 1])])
def test_the_ends_are_the_limits(ends):
    near = [abs(x - 1e-10) for x in ends]
    at_ends, close = (scores(ca.evaluate(setting("source", *x, 3), *EDGES)) for x in (ends, near))
    assert close == approx(at_ends, rel=1e-3)
    rice = ca.evaluate(setting("source", *ends, 3, fading=ca.Rice(-100)), *EDGES)
    assert scores(rice) == approx(at_ends, rel=1e-4)


@pytest.mark.parametrize("scheme", ADAPTIVE)
def test_the_papers_schemes_keep_their_thresholds_and_miss_the_target(scheme):
    fresh, stale = (scheme(ca.Scenario.on_line(15, memory=x)) for x in (None, ca.Memory(0.8, 0.9)))
    assert (stale.source_thresholds == fresh.source_thresholds).all()
    assert (stale.source.probability == fresh.source.probability).all()
    assert fresh.feasible and not stale.feasible and np.isfinite(stale.efficiency)
    assert np.isnan(stale.goodput) and "No goodput" in repr(stale)


def test_mode_statistics_and_the_outage_readings_count_stale_reports():
    design = ca.evaluate(setting("relay", 0.9, 0, 0), EDGES[0])
    assert np.average(design.source.per, weights=design.source.probability) == approx(design.plr)
    stale, fresh = (ca.evaluate(setting("relay", x, 0), *EDGES).relay_outage for x in (0.9, 1))
    assert stale.waits < fresh.waits - 0.05 and stale.wait_frames == approx(fresh.wait_frames)
    assert (
        ca.liu_efficiency(setting("relay", 0.9, 0))
        < ca.liu_efficiency(setting("relay", 1, 0)) - 0.05
    )


def test_fixed_rates_design_for_the_memory():
    fresh, slow = (ca.Scenario.on_line(0, memory=ca.Memory(1, x)) for x in (0, 1))
    needed = [ca.power_threshold_db(x) for x in (fresh.without_relay(), slow.without_relay(), slow)]
    assert needed == approx([14.1, 28.8, 12.2], abs=0.05)
    only = np.where(np.tri(5), 0, np.inf)
    for who in ("source", "relay"):
        scenario = setting(who, 0.9, 0.8, 3, p_loss=0.003)
        pairs = ca.evaluate(scenario, only[:, None], only)
        assert 0 < pairs.feasible.sum() < 25
        assert ca.fixed_rate_arq(scenario).efficiency == approx(
            pairs.efficiency[pairs.feasible].max()
        )


@pytest.mark.parametrize(
    ("who", "snr_db", "report", "retry", "efficiency"),
    [("source", 5, 1, 1, 0.87), ("relay", 15, 0.9, 1, 2.20), ("source", 15, 0.9, 1, 1.71)],
)
def test_the_optimum_finds_the_trials_values(who, snr_db, report, retry, efficiency):
    scenario = ca.Scenario.on_line(snr_db, memory=ca.Memory(report, retry))
    best = ca.optimal_arq(scenario.without_relay() if who == "source" else scenario, "strict")
    assert round(best.efficiency, 2) == efficiency and 0.99e-3 < best.strict_plr <= 1e-3


@pytest.mark.parametrize(
    ("who", "report", "retry", "retries", "loss", "goal"),
    [
        ("source", 0.98, 0.9, 2, "paper", "efficiency"),
        ("relay", 0.95, 0.9, 2, "strict", "efficiency"),
        ("relay", 0.95, 0, 1, "strict", "goodput"),
    ],
)
def test_a_general_optimizer_cannot_improve_it(who, report, retry, retries, loss, goal):
    scenario = setting(
        who, report, retry, retries, modes=ca.ModeTable([1, 3], [90, 53], [3.5, 0.38])
    )
    best = ca.optimal_arq(scenario, loss, objective=goal)

    def design(x):
        return ca.evaluate(scenario, *np.cumsum(np.reshape(x, (2, 2)), axis=1) ** 2)

    def slack(x):
        return np.log(1e-3 / getattr(design(x), "plr" if loss == "paper" else "strict_plr"))

    found = minimize(
        lambda x: -getattr(design(x), goal),
        [2.5, 3, 1.5, 5],
        method="SLSQP",
        bounds=[(0, 20)] * 4,
        constraints={"type": "ineq", "fun": slack},
        options={"eps": 1e-5, "ftol": 1e-5},
    )
    assert best.feasible and slack(found.x) > -1e-3
    assert getattr(best, goal) >= -0.999 * found.fun


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize("who", ["source", "relay"])
@pytest.mark.parametrize(("kind", "retry"), [(OutdatedProblem, 0), (TiedProblem, 0.8)])
def test_the_searchs_scores_are_close_to_the_exact_ones(who, strict, kind, retry):
    problem = kind(setting(who, 0.95, retry, 3).flat(), strict, False)
    design = np.array(EDGES, float)[..., None]
    (value, excess), exact = problem.assess(design), problem.exactly(design)
    assert value == approx(exact[0], abs=3e-3) and excess == approx(exact[1], abs=0.1)


def test_the_optimum_for_goodput_is_ranked_by_goodput():
    scenario = ca.Scenario.on_line(5, 0.5, p_loss=0.05, memory=ca.Memory(0.9999, 0))
    for_bits, for_eq2 = (ca.optimal_arq(scenario, objective=x) for x in ("goodput", "efficiency"))
    assert for_bits.goodput > 1.01 * for_eq2.goodput and for_bits.efficiency < for_eq2.efficiency
    exact = OutdatedProblem(scenario.flat(), False, True).exactly(for_bits._edges())
    assert np.exp(exact[0]) == approx(for_bits.goodput)


def test_the_corners_of_a_jagged_curve_are_integrated_exactly():
    """In a frozen fade with one mode, the loss rate is the mean square of the PER."""
    snr_db = np.array([0, 2, 2.05, 5, 5.05, 8, 8.05, 12])
    table = ca.ModeTable.from_curves([1], snr_db, [[1, 0.9, 0.4, 0.39, 0.2, 0.19, 0.1, 0.01]])
    frozen = ca.Scenario.on_line(6, modes=table, memory=ca.Memory(1, 1)).without_relay()
    mean, corners = 10**0.6, 10 ** (snr_db / 10)
    exact = integrate.quad(
        lambda x: table.per(x)[0] ** 2 * np.exp(-x / mean) / mean, 0, 200, points=corners
    )[0]
    assert ca.evaluate(frozen, [0], [0]).plr == approx(exact, rel=1e-5)


@pytest.mark.parametrize("snr_db", [5, 15])
@pytest.mark.parametrize("who", ["source", "relay"])
def test_sharp_tails_have_an_optimum_wherever_amc_alone_works(snr_db, who):
    scenario = ca.Scenario.on_line(
        snr_db, p_loss=1e-5, modes=sharp_tails(), memory=ca.Memory(1, 0.9)
    )
    best = ca.optimal_arq(scenario.without_relay() if who == "source" else scenario, "strict")
    assert best.strict_plr <= 1e-5 and best.efficiency > 0.9999 * ca.amc_only(scenario).efficiency


@pytest.mark.parametrize("memory", [(0.9, 0), (1, 0.9), (0.99, 0.9), (0, 1)])
def test_curves_that_start_below_one_work_under_any_memory(memory):
    scenario = setting("source", *memory, modes=textbook_table(), p_loss=0.01)
    best = ca.optimal_arq(scenario, "strict")
    run = ca.simulate(best, 200_000, confidence=0.9999)
    assert best.feasible and run.strict_plr.contains(best.strict_plr)


@pytest.mark.parametrize(
    ("who", "retries", "motion", "inexact"),
    [
        ("source", 1, (3, 2, 4), True),
        ("relay", 2, (3, 2, 4), True),
        ("source", 2, (3, 0, 4), True),
        ("relay", 1, (3, 2, 4), False),
        ("source", 0, (3, 2, 4), False),
        ("source", 1, (3, 0, 4), False),
        ("source", 3, (0, 2, 4), False),
    ],
)
def test_a_named_motion_is_warned_of_wherever_the_chain_is_not_exact(who, retries, motion, inexact):
    memory = ca.Memory.from_motion(motion[0], 5.2, *motion[1:])
    scenario = ca.Scenario.on_line(15, retries=retries, memory=memory)
    scenario = scenario.without_relay() if who == "source" else scenario
    for call in (lambda x: ca.evaluate(x, *EDGES), ca.fixed_rate_arq, ca.power_threshold_db):
        with warnings.catch_warnings(record=True, action="always") as told:
            call(scenario)
        assert ["doppler=True" in str(x.message) for x in told] == [True] * inexact


def test_working_memory_is_bounded_for_many_points_of_long_curves():
    scenario = ca.Scenario(
        np.linspace(0, 30, 4000),
        20,
        np.linspace(0, 30, 4000),
        modes=measured_table(8, 400),
        sr_fading=1,
    )
    tracemalloc.start()
    epsilon, peak = scenario.epsilon, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 60e6 and (np.diff(epsilon[2000:], axis=0) < 0).all()


def test_a_target_out_of_reach_has_no_optimum():
    best = ca.optimal_arq(
        ca.Scenario.on_line([0, 40], memory=ca.Memory(0, 1)).without_relay(), "strict"
    )
    assert best.feasible.tolist() == [False, True] and np.isnan(best.efficiency[0])


def test_clarkes_process_has_its_autocorrelation_and_crossing_rate():
    cycles = np.arange(0, 5, 0.01)
    gains = clarke_gains(cycles, traces=4000)
    found = (gains * gains[:, :1].conj()).mean(axis=0)
    assert found == approx(special.j0(2 * np.pi * cycles), abs=0.05)
    for level in (0.3, 1):
        upward = np.diff(1 * (np.abs(gains) > level)) == 1
        assert upward.mean() / 0.01 == approx(
            math.sqrt(2 * np.pi) * level * math.exp(-(level**2)), rel=0.03
        )


def test_the_doppler_process_is_the_chain_only_where_one_step_matters():
    memory = ca.Memory.from_motion(8, 5.2, 2, 2)
    assert memory.report == approx(
        special.j0(2 * np.pi * 8 / 3.6 * 5.2e9 / 2.998e8 * 0.002) ** 2, rel=1e-4
    )
    scenario = ca.Scenario(15, 19, 17, memory=memory)
    relayed, own = (ca.evaluate(x, *EDGES) for x in (scenario, scenario.without_relay()))
    for design, agrees in ((relayed, True), (own, False)):
        run = ca.simulate(design, 300_000, confidence=0.9999, doppler=True)
        assert run.plr.contains(design.plr) == run.strict_plr.contains(design.strict_plr) == agrees


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ca.Memory(1.1, 0), "report must be from 0 to 1; got 1.1"),
        (lambda: ca.Memory(1, np.nan), "retry must be from 0 to 1; got nan"),
        (lambda: ca.Memory([0.5, 1], 0), "report must be one number"),
        (lambda: ca.Memory.from_motion(-3, 5.2, 2, 4), "speed_kmh must be from 0"),
        (lambda: ca.Memory.from_motion(3, 5.2e9, 2, 4), "carrier_ghz must be from"),
        (
            lambda: ca.amc_only(setting("relay", 0.9, 0, fading=ca.Rice(5))),
            "Rice.*report must be 0 or 1",
        ),
        (
            lambda: ca.optimal_arq(setting("source", 1, 0.5, fading=LUTZ)),
            "Lutz.*retry must be 0 or 1",
        ),
        (
            lambda: ca.optimal_arq(setting("relay", 1, 0.5), objective="goodput"),
            "needs independent fading",
        ),
        (
            lambda: ca.amc_only(setting("relay", 1, 0.5)).relay_outage,
            "relay_outage needs independent",
        ),
        (lambda: ca.liu_efficiency(setting("relay", 1, 0.5)), "needs independent fading"),
        (
            lambda: ca.amc_only(ca.Scenario.on_line(-60, memory=ca.Memory(0.9, 0))),
            "at most 44 dB above",
        ),
        (lambda: ca.simulate(ca.amc_only(setting("relay", 0.9, 0)), doppler=True), "from_motion"),
        (lambda: ca.simulate(ca.amc_only(ca.Scenario.on_line(5)), doppler=True), "from_motion"),
        (lambda: clarke_gains([0, 500]), "cycles must be from 0 to 100; got 500"),
    ],
)
def test_what_is_not_covered_is_refused_by_name(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_memory_must_be_one():
    with pytest.raises(TypeError, match="memory must be a Memory"):
        ca.Scenario.on_line(10, memory=0.9)


def test_each_delay_sets_its_own_correlation():
    memory, swapped = (ca.Memory.from_motion(3, 5.2, *delays) for delays in ((2, 4), (4, 2)))
    assert memory.report == swapped.retry > memory.retry == swapped.report
