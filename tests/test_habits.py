"""What people ordinarily do from Python works, or is refused with advice."""

import copy
import dataclasses
import pickle
import warnings

import numpy as np
import pytest
from cases import measured_table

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
    (RUN, "packets", "simulate again"),
    (RUN.plr, "value", "simulate again"),
]


@pytest.mark.parametrize(
    ("thing", "name", "advice"), READ_ONLY, ids=[type(row[0]).__name__ for row in READ_ONLY]
)
def test_an_object_and_its_copies_refuse_every_change(thing, name, advice):
    for each in (thing, copy.copy(thing), copy.deepcopy(thing), pickle.loads(pickle.dumps(thing))):
        assert type(each) is type(thing) and hasattr(each, name)
        for attribute in (name, "d"):
            with pytest.raises(AttributeError, match=f"^{attribute} cannot be changed.*{advice}"):
                setattr(each, attribute, 0.5)
        with pytest.raises(AttributeError, match=f"^{name} cannot be changed.*{advice}"):
            delattr(each, name)


class Labelled(ca.Scenario):
    def __init__(self, *args, **kwargs):
        self.before = "set first"
        super().__init__(*args, **kwargs)
        self.after = "set last"


class Inheriting(Labelled):
    pass


@pytest.mark.parametrize("kind", [Labelled, Inheriting])
def test_a_subclass_sets_attributes_in_its_own_init_and_not_later(kind):
    scenario = pickle.loads(pickle.dumps(kind.on_line(10)))
    assert (scenario.before, scenario.after) == ("set first", "set last")
    assert ca.traditional_arq(scenario).efficiency == ca.traditional_arq(POINT).efficiency
    with pytest.raises(AttributeError, match="d cannot be changed"):
        scenario.d = 0.5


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
