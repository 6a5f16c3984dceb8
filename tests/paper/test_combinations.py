"""Whatever is accepted is true: every feature together with every other.

`COOPAMC_COMBINATIONS=2000` runs a hundred times as many.
"""

import copy
import csv
import os
from functools import cache

import numpy as np
import pytest
from cases import ADAPTIVE, measured_table, random_table, sharp_tails, textbook_table
from pytest import approx

import coopamc as ca
from coopamc.network import SCORES

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LUTZ = ca.Lutz(0.4, 8, -9, 2)
TABLES = {
    "fitted": lambda: ca.HIPERLAN2,
    "a < 1": textbook_table,
    "measured": lambda: measured_table(4, noise=0.3),
    "sharp": lambda: random_table(5, 4, 900),
    "sharp tails": sharp_tails,
    "floored": lambda: measured_table(3, floor=3e-4),
}
CHOICES = {
    "table": list(TABLES),
    "fading": [1, 1, 0.6, (4, 1), ca.Rice(6), (LUTZ, 1)],
    "sr_fading": [None, None, 1, ca.Rice(10)],
    "memory": [None, None, (1, 0.9), (0.95, 0), (0.99, 0.9), (1, 1), (0, 0), (1, 0)],
    "own_retry": [False, True],
    "retries": [0, 1, 1, 2, 3],
    "loss": ["paper", "strict"],
    "objective": ["efficiency", "efficiency", "goodput"],
}
# The two things that are refused, each by name.
REFUSALS = 'objective="goodput" needs independent fading', "must be 0 or 1"
table = cache(lambda name: TABLES[name]())


def draw(seed):
    rng = np.random.default_rng(seed)
    case = {name: options[rng.integers(len(options))] for name, options in CHOICES.items()}
    scenario = ca.Scenario.on_line(
        rng.uniform(0, 30),
        rng.uniform(0, 0.9),
        p_loss=10 ** rng.uniform(-5, -1),
        retries=case["retries"],
        modes=table(case["table"]),
        fading=case["fading"],
        sr_fading=case["sr_fading"],
        memory=case["memory"] and ca.Memory(*case["memory"]),
    )
    return scenario.without_relay() if case["own_retry"] else scenario, case


def saved_thresholds(design, path):
    design.save_lookup_table(path)
    modes, edges = design.scenario.modes, np.full((2, len(design.scenario.modes)), np.inf)
    rows = list(csv.DictReader(path.read_text().splitlines()))
    for row in rows:
        n = modes.names.index(row["mode"])
        assert float(row["rate"]) == modes.rate[n] and row["feasible"] == str(design.feasible)
        edges[int(row["try"] == "retry"), n] = 10 ** (float(row["from_snr_db"]) / 10)
    edges = np.minimum.accumulate(edges[:, ::-1], axis=1)[:, ::-1]
    return edges[: 2 if design.scenario.retries else 1]


@pytest.mark.parametrize("seed", range(int(os.environ.get("COOPAMC_COMBINATIONS", 20))))
def test_a_combination_is_refused_by_name_or_true(seed, tmp_path):
    scenario, case = draw(seed)
    goal, loss = case["objective"], "strict_plr" if case["loss"] == "strict" else "plr"
    try:
        best = ca.optimal_arq(scenario, case["loss"], objective=goal)
    except ValueError as error:
        assert any(x in str(error) for x in REFUSALS), error
        return
    assert not best.feasible or getattr(best, loss) <= scenario.p_loss * (1 + 1e-6)

    forgetful = copy.copy(scenario)  # The schemes choose their thresholds without the memory.
    vars(forgetful).update(memory=None)
    rivals = [scheme(forgetful) for scheme in ADAPTIVE] + [ca.fixed_rate_arq(scenario)]
    for rival in rivals:
        same = ca.evaluate(scenario, rival.source_thresholds, rival.relay_thresholds)
        if getattr(same, loss) <= scenario.p_loss:
            assert getattr(best, goal) >= getattr(same, goal) * (1 - 1e-6), rival.scheme

    for design in (best, rivals[seed % len(rivals)]):
        again = ca.evaluate(design.scenario, *saved_thresholds(design, tmp_path / "radio.csv"))
        assert again.feasible or not design.feasible
        for score in SCORES:
            if not np.isnan(reported := getattr(design, score)):
                assert getattr(again, score) == approx(reported, rel=1e-6, abs=1e-200), score

    try:
        run = ca.simulate(best, 20_000, seed, confidence=1 - 1e-7, progress=False)
    except ValueError as error:
        assert "must be usable in at least" in str(error)
        return
    for score in SCORES:
        truth, found = getattr(best, score), getattr(run, score)
        assert np.isnan(truth) or found.low - 1e-9 <= truth <= found.high + 1e-9, score
