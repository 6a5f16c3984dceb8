"""Reading B, against the values of a separate implementation."""

import numpy as np
import pytest
from cases import measured_table
from pytest import approx

import coopamc as ca
from coopamc import readings

SNR_DB = [0, 5, 10, 15, 20]
REFERENCE = {
    0: [0.329, 0.858, 1.618, 2.638, 3.641],
    0.2: [0.342, 0.880, 1.645, 2.664, 3.651],
    0.5: [0.371, 0.924, 1.696, 2.694, 3.658],
}


def test_the_reference_values_in_one_sweep_or_point_by_point(monkeypatch):
    sweep = ca.Scenario.on_line(SNR_DB, d=np.array(list(REFERENCE))[:, None])
    design = ca.reading_b(sweep)
    assert design.efficiency == approx(np.array(list(REFERENCE.values())), abs=6e-4)
    assert design.feasible.all() and (design.plr <= 1e-3 * (1 + 1e-6)).all()
    for thresholds in (design.source_thresholds, design.relay_thresholds):
        assert (thresholds >= ca.HIPERLAN2.knee).all()
    assert ca.reading_b(ca.Scenario.on_line(5, d=0.5)).efficiency == approx(design.efficiency[2, 1])
    monkeypatch.setattr(readings, "_NUMBERS_AT_ONCE", 1000)
    assert ca.reading_b(sweep).efficiency == approx(design.efficiency)


def test_without_a_retransmission_it_is_amc_alone_until_a_threshold_passes_its_knee():
    scenario = ca.Scenario.on_line(20, p_loss=[1e-3, 0.2], retries=0)
    raised, free = ca.reading_b(scenario), ca.amc_only(scenario)
    assert raised.efficiency[0] == approx(free.efficiency[0])
    assert raised.source_thresholds[1, -1] == ca.HIPERLAN2.knee[-1] > free.source_thresholds[1, -1]


@pytest.mark.filterwarnings("ignore:.*beyond the last measured point")
def test_where_no_design_exists_there_is_no_efficiency():
    floored = ca.Scenario.on_line(15, p_loss=[1e-3, 1e-12], modes=measured_table(floor=5e-5))
    design = ca.reading_b(floored)
    assert design.feasible.tolist() == np.isfinite(design.efficiency).tolist() == [True, False]


def test_a_memory_is_refused():
    with pytest.raises(ValueError, match="without a memory; got Memory"):
        ca.reading_b(ca.Scenario.on_line(10, memory=ca.Memory(0.9, 0)))
