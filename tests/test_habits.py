"""What people ordinarily do from Python works, or is refused with advice."""

import copy
import dataclasses
import math
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from cases import measured_table
from matplotlib.figure import Figure
from pytest import approx

import coopamc as ca
from coopamc import link
from coopamc.fading import Rayleigh
from coopamc.memory import clarke_gains

POINT = ca.Scenario.on_line(10)
RUN = ca.simulate(ca.amc_only(POINT), 1000)
# Each object, one of its attributes, and what its refusal must advise.
READ_ONLY = [
    (POINT, "retries", r"Scenario.on_line\("),
    (POINT.without_relay(), "rd_db", r"Scenario.on_line\("),
    (ca.HIPERLAN2, "g", r"ModeTable\("),
    (measured_table(), "points", "from_curves"),
    (measured_table(model="fit"), "a", "from_curves"),
    (ca.Rice(6), "k_db", r"Rice\("),
    (ca.Lutz(0.54, 5.5, -13.6, 3.8), "bad_share", "replace"),
    (Rayleigh(), "draw", "fading_m"),
    (ca.Scenario.on_line(10, fading_m=2).fading[0], "m", "fading_m"),
    (ca.Memory(0.9, 0.5), "report", r"Memory\("),
    (RUN.design, "source_thresholds", r"evaluate\("),
    (RUN, "packets", "simulate again"),
    (RUN.plr, "value", "simulate again"),
]


@pytest.mark.parametrize(
    ("thing", "name", "advice"), READ_ONLY, ids=[type(row[0]).__name__ for row in READ_ONLY]
)
def test_an_object_and_its_copies_refuse_every_change(thing, name, advice):
    for each in (thing, copy.copy(thing), copy.deepcopy(thing), pickle.loads(pickle.dumps(thing))):
        assert type(each) is type(thing) and hasattr(each, name)
        with pytest.raises(AttributeError, match=f"^{name} cannot be changed.*{advice}"):
            setattr(each, name, 0.5)
        with pytest.raises(AttributeError, match=f"^{name} cannot be changed.*{advice}"):
            delattr(each, name)


@pytest.mark.parametrize("name", ["d", "alpha", "snr_db"])
def test_an_argument_that_a_scenario_does_not_keep_is_refused_too(name):
    with pytest.raises(AttributeError, match=f"^{name} cannot be changed"):
        setattr(POINT, name, 0.5)


@pytest.mark.parametrize("thing", [POINT, ca.HIPERLAN2, measured_table(model="fit")])
def test_a_scenario_or_a_table_takes_a_label_and_then_another(thing):
    labelled = copy.copy(thing)
    labelled.label = "x"
    labelled.label = "y"
    assert labelled.label == "y" and not hasattr(thing, "label")


class Labelled(ca.Scenario):
    def __init__(self, *args, **kwargs):
        self.before = "set first"
        super().__init__(*args, **kwargs)
        self.after = "set last"
        self.d = 0.2


class Inheriting(Labelled):
    pass


@pytest.mark.parametrize("kind", [Labelled, Inheriting])
def test_a_subclass_sets_attributes_of_its_own_and_cannot_change_ours(kind):
    scenario = pickle.loads(pickle.dumps(kind.on_line(10)))
    assert (scenario.before, scenario.after) == ("set first", "set last")
    assert ca.traditional_arq(scenario).efficiency == ca.traditional_arq(POINT).efficiency
    with pytest.raises(AttributeError, match="retries cannot be changed"):
        scenario.retries = 2


def test_a_subclass_may_be_a_dataclass():
    @dataclasses.dataclass
    class Midway(ca.Scenario):
        snr_db: float

        def __post_init__(self):
            super().__init__(self.snr_db, self.snr_db + 12, self.snr_db + 12)
            self.label = "midway"

    assert (Midway(10).rd_db, Midway(10).label) == (22, "midway")


@pytest.mark.parametrize("snr_db", [10, [10], [5, 10], [[5], [10], [15]]])
@pytest.mark.parametrize(
    ("name", "pair"),
    [("fading_m", np.array([1, 4])), ("fading_m", [1, 4]), ("fading", [1, ca.Rice(6)])],
)
def test_a_pair_that_could_be_a_sweep_stays_a_pair_and_is_warned_of(snr_db, name, pair):
    with pytest.warns(UserWarning, match=f"{name} is not swept.*tuple.*scenario for each") as seen:
        scenario = ca.Scenario.on_line(snr_db, **{name: pair})
    assert [warning.filename for warning in seen] == [__file__]
    assert scenario.shape == np.shape(snr_db)
    assert scenario.fading == ca.Scenario.on_line(snr_db, **{name: tuple(pair)}).fading


@pytest.mark.parametrize(
    ("snr_db", "pair"), [([5, 10], (1, 4)), ([5, 10, 15], np.array([1, 4])), ([5, 10], [4, 4])]
)
def test_a_pair_with_one_meaning_draws_no_warning(snr_db, pair):
    with warnings.catch_warnings(action="error"):
        assert ca.Scenario.on_line(snr_db, fading_m=pair).fading[1].m == 4


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("snr_db", ca.Scenario.on_line),
        ("snr_db", lambda x: ca.Scenario.on_line([x, x])),
        ("snr_db", lambda x: ca.Scenario.on_line(list(x))),
        ("rd_db", lambda x: ca.Scenario(10, x, 30)),
        ("fading_m", lambda x: ca.Scenario.on_line([5, 10, 15], fading_m=x[:2])),
        ("source_thresholds", lambda x: ca.evaluate(POINT, x)),
        ("snr", ca.HIPERLAN2.per),
        ("per of mode 1", lambda x: ca.ModeTable.from_curves([1], range(2, 7), [0.1**x])),
        ("k_db", lambda x: ca.Rice(x[1])),
        ("cycles", clarke_gains),
        ("bits", lambda x: link.encode(x[:, None] % 2)),
        ("llr", lambda x: link.viterbi(np.ma.repeat(x, 4)[:, None])),
    ],
)
def test_masked_entries_are_refused_and_an_empty_mask_is_not(name, call):
    values = [1, 2, 3, 4, 5]
    with pytest.raises(ValueError, match=f"^{name} must have no masked entries.*compressed"):
        call(np.ma.masked_equal(values, 2))
    assert repr(call(np.ma.masked_equal(values, 9))) == repr(call(np.array(values)))


ONE = ca.Estimate(np.float64(1.625), np.float64(1.5), np.float64(1.75))
SWEEP = ca.Estimate(np.array([0.5, 2.25, 1]), np.array([0.25, 2, 0.5]), np.array([1, 3, 1.5]))


def test_an_estimate_works_as_its_number():
    assert (f"{ONE:.3f}", f"{ONE:8.1%}", f"{ONE}") == ("1.625", "  162.5%", str(ONE))
    assert (ONE - 1.5, 2 - ONE, 2 * ONE, 13 / ONE, ONE**2) == (0.125, 0.375, 3.25, 8, 2.640625)
    assert (-ONE, abs(ONE), ONE / ONE, sum([ONE, ONE])) == (-1.625, 1.625, 1, 3.25)
    assert (float(ONE), int(ONE), round(ONE), round(ONE, 1), math.ceil(ONE)) == (
        1.625,
        1,
        2,
        1.6,
        2,
    )
    assert 1.6 < ONE <= 1.625 and ONE == 1.625 and ONE != 2 and approx(1.62, abs=0.01) == ONE
    assert max(1, ONE) is ONE and np.mean([ONE, 0.375]) == 1
    assert ONE and not ca.Estimate(0.0, 0.0, 0.1)
    assert pd.DataFrame({"x": ONE, "n": [1, 2]})["x"].astype(float).tolist() == [1.625] * 2
    with pytest.raises(TypeError, match="one number"):
        iter(ONE)


def test_the_estimate_of_a_sweep_works_as_its_array():
    assert f"{SWEEP:.2f}" == "[0.50 2.25 1.00]"
    assert (np.ones(3) - SWEEP).tolist() == [0.5, -1.25, 0]
    assert (SWEEP > 0.7).tolist() == [False, True, True]
    assert (SWEEP == 1).tolist() == [False, False, True]
    assert round(SWEEP).tolist() == np.round(SWEEP).tolist() == [0, 2, 1]
    assert (len(SWEEP), SWEEP.shape, SWEEP.max(), np.argmax(SWEEP)) == (3, (3,), 2.25, 1)
    assert (np.mean(SWEEP), np.sqrt(SWEEP)[1], np.sort(SWEEP)[1]) == (1.25, 1.5, 1)
    assert np.concatenate([SWEEP, SWEEP[:1]]).tolist() == [0.5, 2.25, 1, 0.5]
    assert SWEEP[SWEEP > 0.7].low.tolist() == [2, 0.5]
    assert [point.high for point in SWEEP] == [1, 3, 1.5]
    column = pd.DataFrame({"x": SWEEP})["x"]
    assert column.dtype == float and column.tolist() == [0.5, 2.25, 1]


def test_an_estimate_is_plotted_as_its_value():
    ax = Figure().subplots()
    ax.semilogy([0, 1, 2], SWEEP)
    ax.errorbar([0, 1, 2], SWEEP, [SWEEP - SWEEP.low, SWEEP.high - SWEEP])
    ax.axhline(ONE)
    assert [list(line.get_ydata(orig=False)) for line in ax.lines] == [
        [0.5, 2.25, 1],
        [0.5, 2.25, 1],
        [1.625, 1.625],
    ]
    assert [bar.get_height() for bar in ax.bar([0, 1, 2], SWEEP)] == [0.5, 2.25, 1]
    assert ax.scatter([0, 1, 2], SWEEP).get_offsets()[:, 1].tolist() == [0.5, 2.25, 1]


def test_an_estimate_stays_whole_and_can_be_a_key():
    total = SWEEP
    total += 1
    with pytest.raises(ValueError, match="read-only"):
        SWEEP.sort()
    assert total.tolist() == [1.5, 3.25, 2] and SWEEP.value.tolist() == [0.5, 2.25, 1]
    assert {SWEEP: "sweep", ONE: "one"}[SWEEP] == "sweep" and SWEEP and ONE not in (None, "text")


@pytest.mark.parametrize("other", [None, "text", object(), {}])
def test_a_sweep_of_estimates_is_unequal_to_what_is_no_number(other):
    assert (other != SWEEP) is (other != SWEEP) is True
    assert (other == SWEEP) is False and SWEEP not in [other]
    assert (SWEEP != [0.5, 0, 1]).tolist() == [False, True, False]


SEEDED = {
    "simulate": lambda seed: float(ca.simulate(RUN.design, 1000, seed).goodput),
    "clarke_gains": lambda seed: clarke_gains([0], seed=seed).item(),
}
# Each makes a seed from a number. The first three have a state, which moves on when it is used.
SEED_MAKERS = [
    np.random.default_rng,
    np.random.PCG64,
    np.random.RandomState,
    np.random.SeedSequence,
    lambda number: [number, 7],
    lambda number: np.array([number, 7]),
]


@pytest.mark.parametrize("name", SEEDED)
def test_a_seed_is_anything_that_numpy_takes(name):
    call = SEEDED[name]
    for make in SEED_MAKERS:
        seed = make(1)
        first = call(seed)
        assert first == call(make(1)) != call(make(2))
        assert (call(seed) != first) == (make in SEED_MAKERS[:3])
    assert call(3) == call(np.uint8(3)) == call(np.array(3)) == call(3.0)
    assert len({call(None) for _ in range(5)}) > 1
    for bad in (-1, 0.5, True, "7", [1, -1], [0.5]):
        with pytest.raises(ValueError, match=r"^seed must be a whole number.*; got "):
            call(bad)


def test_a_curve_file_from_a_generator_records_a_seed_that_repeats_it(tmp_path, monkeypatch):
    monkeypatch.setattr(link.measure, "MODES", {"BPSK 1/2": (1, "1/2")})
    path = tmp_path / "curves.csv"
    points = link.measure_curves(path, errors=5, max_packets=10, seed=np.random.default_rng(1))
    recorded = int(path.read_text().splitlines()[1].split("--seed ")[1])
    waterfall = [point for point in points if 0 < point.per < 1]
    assert waterfall
    for point in waterfall:
        for seed in (recorded, np.random.default_rng(1)):
            limits = {"errors": 5, "max_packets": 10}
            assert link.measure_point(point.mode, point.snr_db, seed=seed, **limits) == point
