"""A long call shows that it is alive."""

import numpy as np
import pytest

import coopamc as ca
from coopamc.plumbing import progress


@pytest.mark.parametrize(
    ("call", "points"),
    [
        (ca.cooperative_arq, 1200),
        (ca.amc_only, 50_000),
        (ca.fixed_rate_arq, 9000),
        (ca.power_threshold_db, 1),
        (ca.optimal_arq, 2),
    ],
)
def test_a_long_call_shows_progress_unless_it_is_switched_off(monkeypatch, capsys, call, points):
    scenario = ca.Scenario.on_line(np.linspace(0, 30, points))
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    call(scenario)
    assert capsys.readouterr().err == ""
    monkeypatch.delenv(progress.SWITCH)
    call(scenario)
    assert "100%" in capsys.readouterr().err
