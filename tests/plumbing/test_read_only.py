"""Objects refuse a change with advice, and take a label."""

import copy
import dataclasses
import pickle

import pytest
from cases import measured_table

import coopamc as ca
from coopamc.fading import Rayleigh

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
