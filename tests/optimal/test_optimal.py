import csv

import multistart
import numpy as np
import pytest
import scalar_paper as paper
from cases import REFERENCE, random_table
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import coopamc as ca

pytestmark = pytest.mark.filterwarnings("ignore:.*only if a retransmission may wait")


@pytest.mark.parametrize("case", REFERENCE["optimal_at_least"])
def test_eq5_reaches_the_reference_bounds(case):
    scenario = ca.Scenario.on_line(case["snr_db"], case["d"])
    for loss in ("paper", "strict"):
        assert ca.optimal_arq(scenario, loss).efficiency >= case[f"{loss}_loss"]


@pytest.mark.parametrize("seed", range(12))
def test_no_worse_than_multistart_slsqp_on_random_problems(seed):
    rng, strict = np.random.default_rng(seed), seed % 2 == 1
    table = random_table(seed, rng.integers(2, 5))
    snr_db, d, p_loss = rng.uniform(5, 28), rng.uniform(0, 0.9), 10 ** rng.uniform(-5, -1)
    retries = 1 + (seed % 3 == 0)
    modes, snrs = paper.as_tuples(table), paper.on_line(snr_db, d)
    baseline = multistart.best_efficiency(modes, snrs, p_loss, retries, strict, starts=6)
    scenario = ca.Scenario.on_line(snr_db, d, 4, p_loss, retries, table)
    design = ca.optimal_arq(scenario, "strict" if strict else "paper")
    assert design.efficiency >= baseline * (1 - 1e-3) > 0


@settings(max_examples=40)
@given(
    st.floats(-30, 80),
    st.floats(0, 1, exclude_max=True),
    st.floats(-12, -0.302),
    st.integers(0, 8),
    st.builds(random_table, st.integers(0, 99), st.integers(1, 8), st.sampled_from([8, 900])),
    st.sampled_from([1, 1, 0.5, (4, 1), 50]),
)
def test_the_guarantees(snr_db, d, log_p_loss, retries, table, m):
    scenario = ca.Scenario.on_line(snr_db, d, 4, 10**log_p_loss, retries, table, m)
    best, strict = ca.optimal_arq(scenario), ca.optimal_arq(scenario, "strict")
    assert best.plr <= scenario.p_loss and strict.strict_plr <= scenario.p_loss
    assert best.efficiency >= ca.cooperative_arq(scenario).efficiency - 1e-300
    for edges in (best.source_thresholds, best.relay_thresholds, strict.relay_thresholds):
        assert 0 <= edges[0] < np.inf and (edges[1:] >= edges[:-1]).all()


def test_an_optimum_that_no_multiplier_finds():
    """With a loose target it pays to send hopeless packets in a fast mode."""
    scenario = ca.Scenario.on_line(-2.882, 0.5715, 3.522, 0.06947, modes=ca.HIPERLAN2_SIX)
    design = ca.optimal_arq(scenario, "strict")
    assert design.source.probability[design.source.per > 0.999].sum() > 1e-3
    assert design.efficiency > 0.42


@pytest.mark.parametrize(
    ("setting", "least"),
    [({"snr_db": 12.5, "d": 0.55}, 2.361), ({"snr_db": 2.5, "fading_m": 20}, 0.856)],
)
def test_two_hop_optima_at_the_edge_of_what_is_allowed(setting, least):
    assert ca.optimal_arq(ca.Scenario.on_line(**setting), "strict").efficiency > least


@pytest.mark.parametrize(
    ("snr_db", "p_loss", "retries", "memory", "first", "again"),
    [
        (4.4, 6.6e-4, 1, (0.982, 0.99), [1.68, 2.3, 3.2, 11.6, 47], [0, 3.5, 6.9, 25, 92]),
        (7.5, 1.4e-5, 2, (0.92, 1), [7.05, 8.9, 10.75, 13.5, 51], [0, 9.5, 12, 25, 93]),
    ],
)
def test_a_careful_retry_still_uses_its_middle_modes(snr_db, p_loss, retries, memory, first, again):
    scenario = ca.Scenario.on_line(
        snr_db, p_loss=p_loss, retries=retries, memory=ca.Memory(*memory)
    ).without_relay()
    known = ca.evaluate(scenario, first, again)
    assert known.strict_plr <= p_loss
    assert ca.optimal_arq(scenario, "strict").efficiency >= known.efficiency


def test_a_sweep_equals_its_points():
    sweep = ca.optimal_arq(ca.Scenario.on_line([[3], [17]], [0.2, 0.6]))
    assert sweep.efficiency[1, 0] == approx(ca.optimal_arq(ca.Scenario.on_line(17)).efficiency)


def test_a_design_just_over_the_target_is_not_feasible():
    """One mode with a floor 0.01% over the target: no thresholds can meet it."""
    table = ca.ModeTable.from_curves([1], [2, 4, 6], [[0.5, 1.0001e-3, 1.0001e-3]])
    best = ca.optimal_arq(ca.Scenario.on_line(15, retries=0, modes=table))
    assert best.plr < 1.001e-3 and not best.feasible and np.isnan(best.efficiency)


@pytest.mark.parametrize(
    ("d", "snr_db", "bounds"),
    [
        (0.2, 10, (1.617, 1.552)),
        (0.2, 15, (2.596, 2.590)),
        (0.2, 20, (3.579, 3.579)),
        (0.5, 10, (2.029, 1.691)),
    ],
)
def test_goodput_reaches_the_reference_bounds(d, snr_db, bounds):
    for loss, merit, bound in zip(("paper", "strict"), ("plr", "strict_plr"), bounds, strict=True):
        design = ca.optimal_arq(ca.Scenario.on_line(snr_db, d), loss, objective="goodput")
        assert round(design.goodput, 3) >= bound and getattr(design, merit) <= 1e-3


def test_no_retries_gives_the_best_amc_alone():
    modes = ca.ModeTable(rate=[1, 3], a=[90.2514, 53.3987], g=[3.4998, 0.3756])
    point = ca.Scenario.on_line(10, retries=0, modes=modes)
    grid = ca.evaluate(point, np.dstack(np.meshgrid(*np.linspace([1.9, 19], [4, 30], 300).T)))
    searched, best = grid.efficiency[grid.feasible].max(), ca.optimal_arq(point)
    assert ca.amc_only(point).efficiency < searched <= best.efficiency < 1.001 * searched
    assert best.plr <= 1e-3 and not best.relay_thresholds.any()


def reached(scenario, strict, goal):
    return getattr(ca.optimal_arq(scenario, "strict" if strict else "paper", objective=goal), goal)


GOALS = st.booleans(), st.sampled_from(["efficiency", "goodput"])
PLACES = st.floats(0, 30), st.floats(0, 0.9), st.integers(0, 2)
TABLES = st.builds(random_table, st.integers(0, 999), st.integers(3, 12), st.sampled_from([8, 900]))


@settings(max_examples=20)
@given(*PLACES, st.floats(-5, -1), TABLES, st.randoms(use_true_random=False), *GOALS)
def test_more_modes_are_never_worse(snr_db, d, retries, log_target, table, random, strict, goal):
    some = sorted(random.sample(range(len(table)), random.randint(2, len(table) - 1)))
    subset = ca.ModeTable(table.rate[some], g=table.g[some], log_a=table.log_a[some])
    whole, part = (
        reached(ca.Scenario.on_line(snr_db, d, 4, 10**log_target, retries, modes), strict, goal)
        for modes in (table, subset)
    )
    assert whole >= part * 0.999


@settings(max_examples=20)
@given(*PLACES, TABLES, *GOALS)
def test_a_looser_target_is_never_worse(snr_db, d, retries, table, strict, goal):
    targets = [1e-5, 1e-3, 0.01, 0.025, 0.03, 0.035, 0.1]
    found = reached(ca.Scenario.on_line(snr_db, d, 4, targets, retries, table), strict, goal)
    assert (found >= 0.999 * np.maximum.accumulate(found)).all()


def test_no_mode_of_twelve_sharp_codes_is_better_left_out():
    table, setting = random_table(3, 12, 900), {"snr_db": [5, 15, 25], "p_loss": 0.03}
    whole = ca.optimal_arq(ca.Scenario.on_line(**setting, modes=table)).efficiency
    for keep in ~np.eye(12, dtype=bool)[::2]:
        subset = ca.ModeTable(table.rate[keep], g=table.g[keep], log_a=table.log_a[keep])
        part = ca.optimal_arq(ca.Scenario.on_line(**setting, modes=subset)).efficiency
        assert (whole >= 0.999 * part).all()


def test_the_lookup_table_has_the_used_modes_and_keeps_names_as_text(tmp_path):
    modes = ca.ModeTable([1, 2, 3], [90, 50, 50], [3, 1, 0.3], ["=slow", "a, b", "fast"])
    design = ca.evaluate(ca.Scenario.on_line([5, 9], modes=modes), [1, 100, 100], [0, 10, np.inf])
    design.save_lookup_table(tmp_path / "radio.csv")
    rows = list(csv.DictReader((tmp_path / "radio.csv").read_text().splitlines()))
    assert [row["snr_db"] for row in rows] == ["5.0"] * 4 + ["9.0"] * 4
    assert [(row["try"], row["mode"], float(row["from_snr_db"])) for row in rows[4:]] == [
        ("first", "'=slow", 0),
        ("first", "fast", 20),
        ("retry", "'=slow", -np.inf),
        ("retry", "a, b", 10),
    ]
    assert design.lookup_table()["mode"][0] == "=slow"
    assert set(ca.amc_only(design.scenario).lookup_table()["try"]) == {"first"}


def test_a_lookup_table_tells_its_points_apart_and_says_which_meet_the_target():
    design = ca.cooperative_arq(ca.Scenario.on_line(0, 0.8), source_target=[0.001, 0.9])
    table = design.lookup_table()
    points = table.groupby("point")[["source_target", "feasible"]].first()
    assert points.values.tolist() == [[0.001, True], [0.9, False]]
    assert table["rate"].tolist() == [
        ca.HIPERLAN2.rate[ca.HIPERLAN2.names.index(x)] for x in table["mode"]
    ]
    assert "point" not in ca.cooperative_arq(ca.Scenario.on_line([0, 5])).lookup_table()


def test_an_unknown_objective_is_refused():
    with pytest.raises(ValueError, match=r"objective must be .* got 'bits'"):
        ca.optimal_arq(ca.Scenario.on_line(10), objective="bits")


@pytest.mark.parametrize(
    ("scenario", "loss", "message"),
    [
        (ca.Scenario.on_line(10), "Strict", 'loss must be "paper" or "strict"'),
        (ca.Scenario.on_line(np.zeros(10_001)), "paper", "takes 10,000"),
    ],
)
def test_bad_arguments(scenario, loss, message):
    with pytest.raises(ValueError, match=message):
        ca.optimal_arq(scenario, loss)


def test_the_second_survey_finds_a_neighbouring_optimum():
    design = ca.optimal_arq(ca.Scenario.on_line(18, 0.5, 4, 0.03, 1, random_table(9, 8, 900)))
    assert design.plr <= 0.03 and design.efficiency > 4.0555
