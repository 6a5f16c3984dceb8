"""Notebook 16's solver and deadline.csv, against a separate program, finer grids and packets."""

import numpy as np
import pandas as pd
import pytest
from cases import ROOT
from lesson_code import run_lesson

import coopamc as ca

SNR_DB = [12, 13, 15, 20, 25, 30]
NO_POLICY = np.nan
REFERENCE = {
    "no_retry": [NO_POLICY, NO_POLICY, NO_POLICY, NO_POLICY, NO_POLICY, 4.143],
    "own_retry": [NO_POLICY, NO_POLICY, 1.915, 3.209, 4.036, 4.342],
    "own_retry_frozen": [NO_POLICY, NO_POLICY, NO_POLICY, NO_POLICY, NO_POLICY, 4.254],
    "own_harq": [NO_POLICY, 1.402, 1.961, 3.220, 4.041, 4.346],
    "relay": [NO_POLICY, 1.656, 2.196, 3.384, 4.055, 4.344],
    "relay_harq": [1.453, 1.704, 2.212, 3.392, 4.058, 4.347],
}
# Each program's scores are within this fraction of the optimum.
GAP = 2e-3
NAME_IN_LESSON = {
    "no_retry": "No retransmission",
    "own_retry": "Source, independent",
    "own_retry_frozen": "Source, frozen",
    "own_harq": "Source, Chase",
    "relay": "Relay",
    "relay_harq": "Relay, Chase",
}
# Each scheme near the lowest SNR that it can use, and far relays, which sometimes fail to decode.
CASES = [
    ("No retransmission", 30, 0),
    ("Source, frozen", 29, 0),
    ("Source, independent", 15, 0),
    ("Source, Chase", 13, 0),
    ("Relay", 13, 0.2),
    ("Relay", 15, 0.2),
    ("Relay, Chase", 11, 0.2),
    ("Relay", 15, 0.8),
    ("Relay", 10, 0.8),
]
PACKETS = 1_000_000


@pytest.fixture(scope="module")
def scores():
    return pd.read_csv(ROOT / "figures" / "extensions" / "deadline.csv", index_col="snr_db")


def test_there_is_a_row_per_db_and_a_column_per_scheme(scores):
    assert list(scores.index) == list(range(31))
    assert list(scores.columns) == list(REFERENCE)


@pytest.mark.parametrize("scheme", REFERENCE)
def test_the_scores_and_the_gaps_in_them_match_the_reference(scores, scheme):
    found = scores.loc[SNR_DB, scheme]
    np.testing.assert_allclose(found, REFERENCE[scheme], rtol=GAP, equal_nan=True)


@pytest.fixture(scope="module")
def lesson():
    return run_lesson("16", through="delivered_per_symbol")


def links(name, snr_db, d):
    scenario = ca.Scenario.on_line(snr_db, d)
    return scenario if name.startswith("Relay") else scenario.without_relay()


@pytest.mark.parametrize("scheme", REFERENCE)
def test_the_lessons_solver_matches_the_reference(lesson, scheme):
    found = [lesson.delivered_per_symbol(NAME_IN_LESSON[scheme], snr_db) for snr_db in SNR_DB]
    np.testing.assert_allclose(found, REFERENCE[scheme], rtol=GAP, equal_nan=True)


@pytest.mark.parametrize(("name", "snr_db", "d"), CASES)
def test_the_policy_reaches_the_bound_on_its_grid(lesson, name, snr_db, d):
    grid = lesson.on_grid(links(name, snr_db, d))
    best = lesson.solve(grid, lesson.SCHEMES[name])
    bound = lesson.least_length(grid, lesson.SCHEMES[name], best.safe.price)
    assert 0 <= best.bold_share < 1
    assert best.length == pytest.approx(bound, rel=1e-5)


@pytest.mark.parametrize(("name", "snr_db", "d"), [x for x in CASES if "Chase" not in x[0]])
def test_a_continuous_snr_changes_the_least_length_by_under_a_thousandth(lesson, name, snr_db, d):
    scenario, retransmit = links(name, snr_db, d), lesson.SCHEMES[name]
    best = lesson.solve(lesson.on_grid(scenario), retransmit)

    # A PER never rises with the SNR. So bins with the PERs of their upper edges are a better
    # channel than the real one, and bins with those of their lower edges are a worse one.
    better, worse = (lesson.on_grid(scenario, bins=40_000) for _ in range(2))
    better.per[:, 1:] = scenario.modes.per(np.append(better.edges[1:], 1e30))
    worse.per[:, 1:] = scenario.modes.per(worse.edges)
    shortest_possible = lesson.least_length(better, retransmit, best.safe.price)
    surely_reached = lesson.solve(worse, retransmit).length
    assert 0.999 * best.length < shortest_possible < surely_reached < 1.001 * best.length


@pytest.mark.parametrize(("name", "snr_db", "d"), [x for x in CASES if "Chase" in x[0]])
def test_with_combining_twice_the_bins_change_it_by_under_a_thousandth(lesson, name, snr_db, d):
    grids = (lesson.on_grid(links(name, snr_db, d), bins) for bins in (450, 900))
    coarse, fine = (lesson.solve(grid, lesson.SCHEMES[name]).length for grid in grids)
    assert coarse == pytest.approx(fine, rel=1e-3)


def modes_chosen(policy, edges, snr_1, snr_2):
    """The choice for each packet's first transmission, and for its second if it needs one."""
    bin_1, bin_2 = np.searchsorted(edges, [snr_1, snr_2], side="right") - 1
    mode_1 = policy.first.choice[bin_1]
    if not isinstance(policy.second.choice, dict):
        return mode_1, policy.second.choice[bin_2]
    mode_2 = np.zeros_like(mode_1)
    for n, choices in policy.second.choice.items():  # With combining, one for each first mode.
        mode_2 = np.where(mode_1 == n, choices[bin_1, bin_2], mode_2)
    return mode_1, mode_2


def decodes(mode, snr, draw):
    per = ca.HIPERLAN2.per(np.broadcast_to(snr, mode.shape))
    return (mode > 0) & (draw >= per[np.arange(len(mode)), mode - 1])


def send_packets(name, scenario, edges, best, rng):
    """Each packet's length, and whether it arrived. The solver gives only its choices."""
    snr_1 = rng.exponential(10 ** (scenario.sd_db / 10), PACKETS)
    snr_2 = rng.exponential(10 ** (scenario.rd_db / 10), PACKETS)
    if name.endswith("frozen"):
        snr_2 = snr_1
    coin, draw_1, draw_2, draw_of_relay = rng.random((4, PACKETS))
    bold, safe = (modes_chosen(policy, edges, snr_1, snr_2) for policy in (best.bold, best.safe))
    mode_1, mode_2 = np.where(coin < best.bold_share, bold, safe)

    arrived = decodes(mode_1, snr_1, draw_1)
    # Without a relay, sr_db is infinite: the source has every packet that it has sent.
    retransmitted = ~arrived & decodes(mode_1, 10 ** (scenario.sr_db / 10), draw_of_relay)
    rescued = decodes(mode_2, snr_2, draw_2)
    if name.endswith("Chase"):
        # With the first copy's draw, both fail with the probability PER(γ1 + γ2).
        rescued = np.where(mode_2 == mode_1, decodes(mode_1, snr_1 + snr_2, draw_1), rescued)
    length = np.append(0, 1 / ca.HIPERLAN2.rate)
    return length[mode_1] + retransmitted * length[mode_2], arrived | (retransmitted & rescued)


@pytest.mark.parametrize(("name", "snr_db", "d"), CASES)
def test_simulated_packets_have_the_computed_length_and_meet_the_target(lesson, name, snr_db, d):
    scenario = links(name, snr_db, d)
    grid = lesson.on_grid(scenario)
    best = lesson.solve(grid, lesson.SCHEMES[name])
    lengths, arrived = send_packets(name, scenario, grid.edges, best, np.random.default_rng(0))

    assert abs(lengths.mean() - best.length) < 4 * lengths.std() / np.sqrt(PACKETS)
    expected_losses = PACKETS * scenario.p_loss
    assert abs(np.count_nonzero(~arrived) - expected_losses) < 4 * np.sqrt(expected_losses)
