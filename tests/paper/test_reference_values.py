"""Values from a separate scalar implementation of the same model."""

import pytest
from cases import REFERENCE
from pytest import approx

import coopamc as ca


@pytest.mark.parametrize("case", REFERENCE["thresholds"])
def test_thresholds(case):
    edges = ca.mode_thresholds(case["mean_snr_db"], case["target"])
    assert edges == approx(case["edges"], rel=1e-6)


@pytest.mark.parametrize("case", REFERENCE["single_link"])
def test_single_link(case):
    scenario = ca.Scenario.on_line(case["snr_db"])
    assert ca.amc_only(scenario).efficiency == approx(case["amc_only"], rel=1e-6)
    assert ca.liu_arq(scenario).efficiency == approx(case["liu_eq2"], rel=1e-6)
    assert ca.liu_efficiency(scenario) == approx(case["liu_own_formula"], rel=1e-6)


@pytest.mark.parametrize("case", REFERENCE["cooperative"])
def test_cooperative(case):
    scenario = ca.Scenario.on_line(case["snr_db"], case["d"], retries=case["retries"])
    design = ca.cooperative_arq(scenario)
    assert design.efficiency == approx(case["efficiency"], rel=1e-4)
    for merit in ("plr", "strict_plr", "goodput"):
        assert getattr(design, merit) == approx(case[merit], rel=1e-2)


@pytest.mark.parametrize("case", REFERENCE["fixed_rate"])
def test_fixed_rate(case):
    design = ca.fixed_rate_arq(ca.Scenario.on_line(case["snr_db"], case["d"]))
    assert design.feasible == (case["modes"] is not None)
    assert design.efficiency == approx(case["efficiency"] or float("nan"), rel=1e-6, nan_ok=True)
    if case["modes"]:
        assert [design.choices["source_mode"], design.choices["relay_mode"]] == case["modes"]
