import multistart
import numpy as np
import pytest
import scalar_paper as paper
from cases import REFERENCE, random_table
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import coopamc as ca
from coopamc.optimal.polish import Polisher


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
    st.integers(1, 8),
    st.builds(random_table, st.integers(0, 99), st.integers(1, 8), st.sampled_from([8, 900])),
    st.sampled_from([1, 1, 0.5, (4, 1), 50]),
)
def test_the_guarantees(snr_db, d, log_p_loss, retries, table, m):
    scenario = ca.Scenario.on_line(snr_db, d, 4, 10**log_p_loss, retries, table, m)
    best, strict = ca.optimal_arq(scenario), ca.optimal_arq(scenario, "strict")
    assert best.plr <= scenario.p_loss and strict.strict_plr <= scenario.p_loss
    assert best.efficiency >= ca.cooperative_arq(scenario).efficiency
    for edges in (best.source_thresholds, best.relay_thresholds, strict.relay_thresholds):
        assert np.isfinite(edges).all() and (np.diff(edges, prepend=0) >= 0).all()


def test_an_optimum_that_no_multiplier_finds():
    """With a loose target it pays to send hopeless packets in a fast mode."""
    scenario = ca.Scenario.on_line(-2.882, 0.5715, 3.522, 0.06947, modes=ca.HIPERLAN2_SIX)
    design = ca.optimal_arq(scenario, "strict")
    assert design.source.probability[design.source.per > 0.999].sum() > 1e-3
    assert design.efficiency > 0.42


def test_a_sweep_equals_its_points():
    sweep = ca.optimal_arq(ca.Scenario.on_line([[3], [17]], [0.2, 0.6]))
    assert sweep.efficiency[1, 0] == approx(ca.optimal_arq(ca.Scenario.on_line(17)).efficiency)


@pytest.mark.parametrize(("retries", "m"), [(1, 1), (3, (2, 0.7))])
def test_gradients_match_finite_differences(retries, m):
    point = ca.Scenario.on_line(9, 0.7, retries=retries, fading_m=m).flat()
    design = np.array([[0.4, 1.5, 2.2, 15, 50], [0.9, 1.1, 4, 9, 70]])
    assess = Polisher(point, design, always_on=False).assess
    steps = 1e-5 * np.eye(10).reshape(10, 2, 5)
    slopes = [np.subtract(assess(design + h)[:2], assess(design - h)[:2]) / 2e-5 for h in steps]
    assert np.transpose(assess(design)[2:]) == approx(np.array(slopes), rel=1e-4, abs=1e-9)


@pytest.mark.parametrize(
    ("scenario", "loss", "message"),
    [
        (ca.Scenario.on_line(10), "Strict", 'loss must be "paper" or "strict"'),
        (ca.Scenario.on_line(10, retries=0), "paper", "retries must be 1 or more"),
        (ca.Scenario.on_line(np.zeros(10_001)), "paper", "takes 10,000"),
    ],
)
def test_bad_arguments(scenario, loss, message):
    with pytest.raises(ValueError, match=message):
        ca.optimal_arq(scenario, loss)
