"""One link's thresholds follow its fading, and the closed form serves no other."""

import numpy as np
import pytest
from pytest import approx

import coopamc as ca
from coopamc.average_per import Link


def test_the_closed_form_refuses_what_it_does_not_cover():
    with pytest.raises(TypeError, match="Rayleigh fading; got Curves and Rice"):
        Link(ca.HIPERLAN2.curves, ca.Rice(6), np.ones(1))


def test_mode_thresholds_takes_a_scenarios_fading():
    scenario = ca.Scenario.on_line(12, fading=(ca.Rice(6), 2))
    edges = ca.mode_thresholds(scenario.sd_db, scenario.p_loss, fading=scenario.fading[0])
    assert edges == approx(ca.amc_only(scenario).source_thresholds)
    assert edges != approx(ca.mode_thresholds(12, 1e-3), rel=0.01)
    with pytest.raises(ValueError, match="fading must be one number or model, for one link"):
        ca.mode_thresholds(12, 1e-3, fading=scenario.fading)
    with pytest.raises(ValueError, match="not both"):
        ca.mode_thresholds(12, 1e-3, fading_m=2, fading=3)
