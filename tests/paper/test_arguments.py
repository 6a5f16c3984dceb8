"""Bad arguments are named, and objects display readably."""

import inspect
import pkgutil

import numpy as np
import pytest

import coopamc as ca

POINT = ca.Scenario.on_line(10)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("snr_db", np.nan),
        ("snr_db", [0, np.inf]),
        ("snr_db", "10"),
        ("snr_db", []),
        ("snr_db", [[1, 2], [3]]),
        ("d", 1),
        ("d", -0.1),
        ("d", None),
        ("alpha", 0),
        ("alpha", np.nan),
        ("p_loss", 0),
        ("p_loss", 1),
        ("retries", 1.5),
        ("retries", -1),
        ("retries", np.nan),
        ("retries", True),
        ("retries", [1, 2]),
        ("modes", "hiperlan2"),
        ("fading_m", 0.4),
        ("fading_m", np.nan),
        ("fading_m", (1, 2, 3)),
        ("fading_m", "2"),
    ],
)
def test_bad_scenario_arguments(name, value):
    with pytest.raises((ValueError, TypeError), match=rf"^{name} must be .*; got "):
        ca.Scenario.on_line(**{"snr_db": 10, name: value})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ca.Scenario(10, np.nan, 30), "rd_db must be"),
        (lambda: ca.Scenario(10, 10, np.nan), "sr_db must be"),
        (lambda: ca.Scenario.on_line([1, 2], [0.1] * 3), r"snr_db \(2,\), d \(3,\)"),
        (lambda: ca.Scenario.on_line(np.zeros((10**5, 1)), np.zeros(10**5)), "1,000,000 points"),
        (lambda: ca.ModeTable([], [], []), "rate must be a list of 1 to"),
        (lambda: ca.ModeTable([1, 2], [9], [1, 2]), "one entry per mode"),
        (lambda: ca.ModeTable([1], [9], [-1]), "g must be"),
        (lambda: ca.ModeTable([1], [np.nan], [1]), "a must be"),
        (lambda: ca.ModeTable([1], g=[1]), "exactly one of a and log_a"),
        (lambda: ca.evaluate(POINT, [1, 2]), "source_thresholds needs 5 edges"),
        (lambda: ca.evaluate(POINT, [0] * 5, [5, 4, 3, 2, 1]), "relay_thresholds must .* decrease"),
        (lambda: ca.evaluate(POINT, [np.inf] * 5), "must start finite"),
        (lambda: ca.cooperative_arq(POINT, max_target=1), "max_target must be"),
        (lambda: ca.power_threshold_db(POINT, pair=(0, 1)), "pair must be .* from 1 to 5"),
        (lambda: ca.amc_only(10), "scenario must be a Scenario"),
    ],
)
def test_other_bad_arguments(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_a_scenario_keeps_its_own_copy_and_cannot_be_changed_past_the_checks():
    snr_db = np.array([5.0, 10.0])
    scenario = ca.Scenario.on_line(snr_db)
    snr_db[0] = np.nan
    assert scenario.sd_db[0] == 5
    for target, name in ((scenario, "sd_db"), (ca.HIPERLAN2, "g")):
        with pytest.raises(AttributeError, match="cannot be changed"):
            setattr(target, name, 3)


def test_modes_are_sorted_and_keep_their_names():
    table = ca.ModeTable([2, 1, 1], [50, 50, 50], [1, 4, 2], ["fast", "good", "poor"])
    assert table.names == ("poor", "good", "fast")
    assert table.g.tolist() == [2, 4, 1]


def test_a_mode_that_never_always_fails_has_its_knee_at_zero():
    table = ca.ModeTable([1], [0.2], [1.5])
    assert ca.evaluate(ca.Scenario.on_line(0, modes=table), [0]).plr == pytest.approx(0.2 / 2.5)
    assert ca.amc_only(ca.Scenario.on_line(0, modes=table)).plr == pytest.approx(1e-3)


def test_displays_are_short_tables():
    scenario = ca.Scenario.on_line(np.linspace(0, 30, 500))
    for thing, word in ((scenario, "rd_db"), (ca.amc_only(scenario), "goodput")):
        assert word in repr(thing) and f"<th>{word}</th>" in thing._repr_html_()
        assert len(repr(thing).splitlines()) <= 15
    assert "64-QAM 3/4" in str(ca.HIPERLAN2)


@pytest.mark.parametrize("name", [*ca.__all__, "Scenario.on_line"])
def test_a_signature_fits_a_tooltip(name):
    thing = pkgutil.resolve_name(f"coopamc:{name}")
    assert not callable(thing) or len(str(inspect.signature(thing))) < 420
