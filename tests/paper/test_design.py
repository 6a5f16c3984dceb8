"""Ordinary things to do with a design, which must not mislead."""

import warnings

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import coopamc as ca

DEAD_RELAY = ca.Scenario(10, -30, 38)


@pytest.mark.parametrize("scheme", [ca.cooperative_arq, ca.optimal_arq])
def test_a_dead_relay_keeps_the_papers_number_and_warns(scheme):
    with pytest.warns(UserWarning, match="only if a retransmission may wait") as caught:
        design = scheme(DEAD_RELAY)
    assert caught[0].filename == __file__
    assert design.feasible and design.efficiency > 1.5 > ca.amc_only(DEAD_RELAY).efficiency


def test_the_warning_counts_the_points_and_gives_the_wait():
    with pytest.warns(UserWarning, match="at 1 of 2 points") as caught:
        design = ca.cooperative_arq(ca.Scenario(10, [-10, 14], 38))
    assert f"{design.relay_outage.wait_frames[0]:.3g} frames" in str(caught[0].message)


@pytest.mark.filterwarnings("error")
def test_no_warning_for_the_papers_figures_or_where_the_wait_is_charged():
    snr_db = np.arange(0, 30.25, 0.25)
    ca.cooperative_arq(ca.Scenario.on_line(snr_db[:, None], [0.2, 0.5]))
    for scheme in (ca.amc_only, ca.fixed_rate_arq, ca.traditional_arq, ca.liu_arq):
        scheme(ca.Scenario.on_line(snr_db))
    assert ca.optimal_arq(DEAD_RELAY, "strict").strict_plr <= 1e-3
    assert ca.cooperative_arq(ca.Scenario.on_line(-30)).efficiency < 1e-3


@pytest.mark.parametrize("convert", [lambda frame: frame, pd.DataFrame.convert_dtypes])
def test_a_row_of_a_frame_gives_its_design_back(convert):
    design = ca.cooperative_arq(ca.Scenario.on_line([5, 15], retries=2))
    frame = convert(design.to_frame())
    row = frame.iloc[1]
    source, relay = (row.filter(like=f"{link}_threshold") for link in ("source", "relay"))
    point = ca.Scenario.on_line(row.snr_db, row.d, row.alpha, row.p_loss, row.retries)
    assert ca.evaluate(point, source, relay).efficiency == approx(design.efficiency[1])
    whole = (frame.filter(like=f"{link}_threshold") for link in ("source", "relay"))
    assert ca.evaluate(design.scenario, *whole).plr == approx(design.plr)
    with pytest.raises(ValueError, match="source_thresholds must be linear SNRs"):
        ca.evaluate(point, row[["feasible", *source.index[1:]]])


def test_joined_frames_can_be_told_apart_and_stay_numeric():
    settings = [
        {},
        {"retries": 2},
        {"fading_m": 2},
        {"fading_m": (1, 2)},
        {"fading": ca.Rice(2)},
        {"fading": ca.Rice(6)},
        {"fading": ca.Lutz(0.5, 6, -13, 4)},
        {"sr_fading": 1},
    ]
    edges = [1, 2, 4, 20, 80]
    frames = [ca.evaluate(ca.Scenario.on_line(10, **x), edges, edges).to_frame() for x in settings]
    joined = pd.concat(frames)
    assert not joined.filter(regex="retries|fading").duplicated().any()
    assert joined.to_numpy(float).shape == joined.shape


def test_a_lookup_table_ends_with_both_loss_rates():
    design = ca.cooperative_arq(ca.Scenario.on_line([0, 15], p_loss=1e-5))
    table = design.lookup_table()
    assert list(table)[-2:] == ["plr", "strict_plr"] and table.feasible.all()
    by_point = table.groupby("snr_db")[["plr", "strict_plr"]]
    assert (by_point.nunique() == 1).all(axis=None)
    assert by_point.first().plr.tolist() == approx([1e-5, 1e-5], rel=1e-6)
    assert by_point.first().strict_plr.tolist() == design.strict_plr.tolist()
    assert (table.strict_plr > 100 * table.p_loss).all()


@pytest.mark.parametrize("model", ["fit", "measured"])
def test_a_target_far_below_the_last_point_is_warned_of(model):
    snr_db = np.arange(1.5, 5.1, 0.5)
    per = 90 * np.exp(-3.5 * 10 ** (snr_db / 10))  # Eq. (1) itself, down to 0.0014.
    modes = ca.ModeTable.from_curves([1], snr_db, [per], model=model)
    with pytest.warns(UserWarning, match="100% of the reported loss lies beyond the last measured"):
        ca.amc_only(ca.Scenario.on_line(15, p_loss=1e-9, modes=modes))
    with warnings.catch_warnings(action="error"):
        ca.amc_only(ca.Scenario.on_line(15, p_loss=1e-3, modes=modes))
