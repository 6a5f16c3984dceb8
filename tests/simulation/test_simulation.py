import tracemalloc

import numpy as np
import pytest
from cases import ADAPTIVE, random_table, sharp_tails
from pytest import approx
from scipy import stats

import coopamc as ca
from coopamc import metrics, other_scores
from coopamc.average_per import Link
from coopamc.fading.nakagami import Nakagami
from coopamc.network import SCORES
from coopamc.plumbing import progress


def misses(design, packets=60_000):
    """The scores that fall outside 99.99% intervals anywhere in the sweep."""
    run = ca.simulate(design, packets, confidence=0.9999, progress=False)
    return [m for m in SCORES if not np.all(getattr(run, m).contains(getattr(design, m)))]


@pytest.mark.parametrize("retries", [1, 2, 3])
@pytest.mark.parametrize("scheme", [*ADAPTIVE, ca.optimal_arq])
def test_theory_lies_inside_the_intervals(scheme, retries):
    snr_db, d = np.ix_([0, 7, 18], [0.2, 0.5, 0.8])
    assert misses(scheme(ca.Scenario.on_line(snr_db, d, p_loss=0.01, retries=retries))) == []


@pytest.mark.parametrize("retries", [0, 1, 2, 3])
def test_fixed_rate(retries):
    scenario = ca.Scenario.on_line([[18], [25]], [0.2, 0.8], p_loss=0.02, retries=retries)
    assert misses(ca.fixed_rate_arq(scenario)) == []


@pytest.mark.parametrize("m", [0.5, (3, 0.7), 50])
def test_nakagami_fading_and_rates_that_do_not_fill_frames(m):
    scenario = ca.Scenario.on_line([4, 14], 0.4, 4, 0.02, 2, random_table(5, 7), m)
    assert misses(ca.cooperative_arq(scenario)) == []


def test_a_relay_that_is_almost_never_usable_does_not_stall_the_run():
    design = ca.evaluate(ca.Scenario(5, 0, 40, retries=2), [1, 2, 4, 20, 80], [45] * 5)
    assert design.relay.probability.sum() < 1e-19
    assert misses(design) == []


@pytest.mark.parametrize(("m", "above"), [(0.5, 0.3), (0.5, 6), (4, 1.6), (50, 1.5)])
def test_draws_from_a_nakagami_tail(m, above):
    gains, law = Nakagami(m).draw(np.random.default_rng(1), 20_000, above), stats.gamma(m, 0, 1 / m)
    assert stats.kstest(law.sf(gains) / law.sf(above), "uniform").pvalue > 1e-3


@pytest.mark.parametrize(
    ("snr_db", "packets", "at_most"), [(12, 20_000, 0.99), (-4, 300, 1), (45, 300, 1)]
)
def test_95_percent_intervals_cover_about_that_often(snr_db, packets, at_most):
    design = ca.cooperative_arq(ca.Scenario.on_line(np.full(300, snr_db), p_loss=0.005))
    run = ca.simulate(design, packets, progress=False)
    for merit in SCORES:
        assert 0.91 <= getattr(run, merit).contains(getattr(design, merit)).mean() <= at_most


def test_seeing_no_loss_does_not_claim_that_there_is_none():
    run = ca.simulate(ca.amc_only(ca.Scenario.on_line(30, p_loss=1e-9)), 10_000)
    assert run.plr.value == run.plr.low == 0
    assert run.plr.high == approx(-np.log(0.025) / run.sent, rel=1e-3)


@pytest.mark.parametrize(
    ("module", "name", "wrong", "caught"),
    [
        (
            metrics,
            "_relayed_rate",
            lambda network, relay: network.modes.rate[:, None],
            ["efficiency"],
        ),
        (metrics, "loss_rate", other_scores.strict_loss_rate, ["plr"]),
        (other_scores, "geometric_sum", lambda ratio, terms: 0 * ratio, ["strict_plr", "goodput"]),
    ],
)
def test_a_wrong_formula_is_caught(monkeypatch, module, name, wrong, caught):
    right = ca.cooperative_arq(ca.Scenario.on_line(5))
    monkeypatch.setattr(module, name, wrong)
    design = ca.evaluate(right.scenario, right.source_thresholds, right.relay_thresholds)
    assert misses(design, 300_000) == caught


def test_the_simulator_does_not_call_the_averaged_formulas(monkeypatch):
    design = ca.cooperative_arq(ca.Scenario.on_line(5, retries=2))
    for name in ("intervals", "between"):
        monkeypatch.delattr(Link, name)
    assert misses(design) == []


def test_transmission_counts():
    edges = [0.5, 1, 2, 9, 40]
    design = ca.evaluate(ca.Scenario.on_line(5, retries=2), edges, edges)
    p, per = design.source
    resent = (p * per) @ (1 - design.scenario.epsilon) * design.relay.probability.sum()
    third = resent * (design.relay.probability @ design.relay.per)
    expected = [1 - p.sum(), p.sum() - resent, resent - third, third]
    assert ca.simulate(design).transmissions == approx(expected, rel=0.03)


def test_a_seed_repeats_exactly_and_another_differs():
    design = ca.liu_arq(ca.Scenario.on_line([5, 15]))
    first, again, other = (ca.simulate(design, 5000, seed).to_frame() for seed in (3, 3, 4))
    assert first.equals(again) and not first.equals(other)


def test_points_without_a_design_or_without_packets_say_so():
    run = ca.simulate(ca.fixed_rate_arq(ca.Scenario.on_line([5, 20])), 20_000)
    assert np.isnan(run.efficiency).tolist() == [True, False]
    assert run.plr.low[0] > 1e-3
    with pytest.warns(UserWarning, match="always in outage"):
        run = ca.simulate(ca.amc_only(ca.Scenario.on_line(-30)), 1000)
    assert (run.plr.low, run.plr.high) == (0, 1)


def test_memory_is_flat():
    design, peaks = ca.cooperative_arq(ca.Scenario.on_line(15)), []
    for packets in (10**6, 10**6, 10**7):
        tracemalloc.start()
        ca.simulate(design, packets, progress=False)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < peaks[1] + 2e6


def test_long_runs_show_progress(monkeypatch, capsys):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.delenv(progress.SWITCH)
    ca.simulate(ca.amc_only(ca.Scenario.on_line(15)), 1000)
    assert "1000/1000" in capsys.readouterr().err


@pytest.mark.parametrize(
    "bad", [{"packets": 0}, {"packets": 1e12}, {"seed": -1}, {"seed": "7"}, {"confidence": 95}]
)
def test_bad_arguments(bad):
    with pytest.raises(ValueError, match=f"{next(iter(bad))} must be"):
        ca.simulate(ca.amc_only(ca.Scenario.on_line(15)), **bad)


@pytest.mark.filterwarnings("ignore:.*beyond the last measured point")
def test_a_source_that_is_often_silent_with_a_fading_link_to_the_relay():
    design = ca.cooperative_arq(ca.Scenario.on_line(0, modes=sharp_tails(), sr_fading=1))
    edges = np.maximum(design.source_thresholds, 1)
    assert misses(ca.evaluate(design.scenario, edges, design.relay_thresholds)) == []
