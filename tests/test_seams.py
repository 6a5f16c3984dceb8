"""The public seams work from outside, and the private ones are never bypassed in silence."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import coopamc as ca
from coopamc.average_per import Link
from coopamc.network import Network

EDGES = [1, 2, 4, 20, 80]


class HalvedErrors(Network):
    def usage(self, source, relay):
        return tuple(replace(x, errors=x.errors / 2) for x in super().usage(source, relay))


class OwnScenario(ca.Scenario):
    def flat(self):
        return HalvedErrors(**vars(super().flat()))


def test_a_network_of_ones_own_still_scores_thresholds():
    own, plain = (
        ca.evaluate(kind.on_line(10), EDGES, EDGES) for kind in (OwnScenario, ca.Scenario)
    )
    assert own.plr == approx(plain.plr / 4)


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("optimal_arq", lambda design: ca.optimal_arq(design.scenario)),
        ("fixed_rate_arq", lambda design: ca.fixed_rate_arq(design.scenario)),
        ("power_threshold_db", lambda design: ca.power_threshold_db(design.scenario)),
        ("simulate", ca.simulate),
        ("Design.source", lambda design: design.source),
        ("Design.relay", lambda design: design.relay),
    ],
)
def test_what_would_bypass_it_refuses(name, call):
    design = ca.evaluate(OwnScenario.on_line(10), EDGES, EDGES)
    with pytest.raises(TypeError, match=f"{name} .* would ignore HalvedErrors.usage"):
        call(design)


def test_the_closed_form_refuses_what_it_does_not_cover():
    with pytest.raises(TypeError, match="Rayleigh fading; got Curves and Rice"):
        Link(ca.HIPERLAN2.curves, ca.Rice(6), np.ones(1))
    with pytest.raises(TypeError, match="OwnLink has its own `between`"):
        type("OwnLink", (Link,), {"between": lambda *_: None})


def test_mode_thresholds_takes_a_scenarios_fading():
    scenario = ca.Scenario.on_line(12, fading=(ca.Rice(6), 2))
    edges = ca.mode_thresholds(scenario.sd_db, scenario.p_loss, fading=scenario.fading[0])
    assert edges == approx(ca.amc_only(scenario).source_thresholds)
    assert edges != approx(ca.mode_thresholds(12, 1e-3), rel=0.01)
    with pytest.raises(ValueError, match="fading must be one number or model, for one link"):
        ca.mode_thresholds(12, 1e-3, fading=scenario.fading)
    with pytest.raises(ValueError, match="not both"):
        ca.mode_thresholds(12, 1e-3, fading_m=2, fading=3)
