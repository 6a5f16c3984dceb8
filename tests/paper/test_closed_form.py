"""The paper's closed forms against the general form of eq. (3), which shares no formula."""

import numpy as np
import pytest
from cases import measured_table, random_table, textbook_table
from pytest import approx

import coopamc as ca
from coopamc.average_per import Link
from coopamc.fading import Rayleigh
from coopamc.fading.link import GeneralLink
from coopamc.thresholds import equal_per_thresholds, equal_per_usage

TABLES = [ca.HIPERLAN2_SIX, random_table(1, 12, 900), textbook_table()]
SNR_DB, TARGET = (
    x.ravel() for x in np.meshgrid([-30, -10, 0, 12, 25, 80], [1e-12, 1e-3, 0.2, 0.9, 0.999, 1])
)


def test_the_papers_case_is_served_by_the_closed_form():
    assert type(ca.Scenario.on_line(10).flat().direct) is Link


@pytest.mark.parametrize("table", TABLES)
def test_the_closed_forms_equal_the_general_ones(table):
    closed, general = (
        kind(table.curves, Rayleigh(), 10 ** (SNR_DB / 10)) for kind in (Link, GeneralLink)
    )
    thresholds = equal_per_thresholds(closed, TARGET)
    assert thresholds == approx(equal_per_thresholds(general, TARGET), rel=1e-6, abs=1e-9)
    for edges in (thresholds, 0.7 * thresholds, thresholds + 3):
        ours, theirs = closed.usage(edges), general.usage(edges)
        assert ours.log_active == approx(theirs.log_active, rel=1e-12)
        assert ours.share == approx(theirs.share, rel=1e-6, abs=1e-15)
        assert ours.per == approx(theirs.per, rel=1e-6, abs=1e-300)
    assert closed.fixed_mode_per() == approx(general.fixed_mode_per(), rel=1e-9)


@pytest.mark.parametrize("fading", [1, 3, ca.Rice(6)])
@pytest.mark.parametrize("table", [*TABLES, measured_table()])
def test_eq7_gives_the_same_usage_as_eq3(table, fading):
    link = ca.Scenario.on_line(SNR_DB, modes=table, fading=fading).flat().direct
    thresholds = equal_per_thresholds(link, TARGET)
    short_cut, long_way = equal_per_usage(link, thresholds, TARGET), link.usage(thresholds)
    assert short_cut.share == approx(long_way.share, rel=1e-6, abs=1e-15)
    assert short_cut.per == approx(long_way.per, rel=1e-5, abs=0)


@pytest.mark.parametrize("fading", [1, 3])
def test_the_released_way_to_call_eq3(fading):
    scenario = ca.Scenario.on_line(10, fading=fading)
    link = scenario.flat().direct
    mass, errors, log_tail = link.between(2, link.tails(2, 2.0), link.tails(2, 20.0))
    expected = ca.evaluate(scenario, [1, 1.5, 2, 20, 80]).source
    assert np.exp(log_tail) * mass == approx(expected.probability[2])
    assert errors / mass == approx(expected.per[2])
