"""What each release promised. Its own code wrote its folder in released/; never edit those."""

import inspect
import pkgutil

import numpy as np
import pandas as pd
import pytest
import releases
from cases import ROOT
from pytest import approx

import coopamc as ca
from coopamc.cli import catalog, runner

FOLDER, SECOND, THIRD, FOURTH = (releases.FOLDER / f"0.{minor}.0" for minor in (1, 2, 3, 4))
INTERFACES = [releases.interface(version) for version in releases.VERSIONS]


def assert_only_appends_columns(written, released):
    lines = (path.read_bytes().splitlines() for path in (written, released))
    for now, before in zip(*lines, strict=True):
        assert now == before or now.startswith(before + b",")


@pytest.mark.parametrize(
    ("name", "before"), [item for x in INTERFACES for item in x["signatures"].items()]
)
def test_a_released_call_still_fits(name, before):
    thing = pkgutil.resolve_name(name)
    if before is None:
        return
    now = inspect.signature(thing).parameters
    for place, (parameter, kind, default) in enumerate(before):
        assert now[parameter].kind.name == kind
        assert kind != "POSITIONAL_OR_KEYWORD" or list(now)[place] == parameter
        value = now[parameter].default
        assert default in (None, "table" if value is ca.HIPERLAN2 else repr(value))
    added = [x for key, x in now.items() if key not in {row[0] for row in before}]
    assert all(x.default is not x.empty or x.kind.name.startswith("VAR") for x in added)


@pytest.mark.parametrize("released", INTERFACES, ids=releases.VERSIONS)
def test_notebook_parameters_figure_columns_and_make_targets_stay(released):
    for name, parameters in released["parameters"].items():
        assert set(parameters) <= set(catalog.declared_parameters(ROOT / "notebooks" / name))
    for name, columns in released["columns"].items():
        assert (ROOT / name).read_text().splitlines()[0].split(",")[: len(columns)] == columns
    makefile = (ROOT / "Makefile").read_text()
    assert [target for target in released["targets"] if f"\n{target}:" not in makefile] == []


def test_a_released_mode_file_opens_whole():
    table = ca.read_modes(FOLDER / "modes.csv")
    assert table.names == ('=slow, "é"', "#sharp")
    assert [*table.rate, *table.log_a, *table.g] == approx([0.5, 2, 4.5, 900, 3.5, 200], rel=1e-14)


def test_a_released_curve_file_gives_the_same_fit():
    table = ca.read_modes(FOLDER / "curves.csv")
    assert [*table.log_a, *table.g] == approx(
        [6.203696359147385, 5.995312411861764, 8.739782711516343, 4.365844277212296], rel=1e-12
    )


@pytest.mark.filterwarnings("ignore:.*beyond the last measured point")
def test_released_measured_tables_indexes_and_lookup_tables(tmp_path):
    table = ca.read_modes(SECOND / "files" / "measured.csv", "measured")
    assert table.names == ('=slow, "é"', "#fast") and table.floors == approx([0, 1e-3])
    table.save(tmp_path / "measured.csv")
    design = ca.evaluate(ca.Scenario.on_line([5, 9], modes=table), [10, 100], [0, 1000])
    design.save_lookup_table(tmp_path / "lookup.csv")
    for name in ("measured.csv", "lookup.csv"):
        assert_only_appends_columns(tmp_path / name, SECOND / "files" / name)
    indexed = ca.read_modes(SECOND / "files" / "index.csv", "measured")
    assert indexed.per(10 ** np.array([0.2, 0.3, 0.4]))[:, 0] == approx([0.5, 0.08, 0.004])


@pytest.mark.filterwarnings("ignore:.*beyond the last measured point")
def test_a_released_lookup_table_that_numbers_its_points(tmp_path):
    table = ca.read_modes(SECOND / "files" / "measured.csv", "measured")
    design = ca.evaluate(ca.Scenario.on_line(5, modes=table), [[10, 100], [20, 100]], [0, 1000])
    design.save_lookup_table(tmp_path / "lookup.csv")
    assert_only_appends_columns(tmp_path / "lookup.csv", THIRD / "files" / "lookup.csv")


def test_a_released_workbook_gives_the_same_table(tmp_path):
    ca.read_modes(FOURTH / "files" / "curves.xlsx", "measured").save(tmp_path / "measured.csv")
    released = (FOURTH / "files" / "measured.csv").read_bytes()
    assert (tmp_path / "measured.csv").read_bytes() == released


def test_the_columns_of_a_released_frame_stay_in_their_places():
    design = ca.evaluate(ca.Scenario.on_line([5, 9]), [1, 2, 4, 20, 80], [1.2, 3, 6, 25, 110])
    for name, now in (("frame.csv", design.to_frame()), ("lookup.csv", design.lookup_table())):
        before = pd.read_csv(FOURTH / "files" / name)
        pd.testing.assert_frame_equal(now.iloc[:, : before.shape[1]], before)


def test_a_handed_out_notebook_still_runs():
    _, written = runner.run([FOLDER / "04_joint_design.ipynb"], {})
    name = "fig2_cooperative_vs_amc.csv"
    first_rows = [
        x.splitlines()[:2] for x in (written[name], (ROOT / "figures" / name).read_bytes())
    ]
    assert first_rows[0] == first_rows[1]


def test_a_fading_model_of_ones_own_needs_only_the_four_released_methods():
    class Own:
        def log_density(self, gain):
            return -gain

        def log_laplace(self, tilt):
            return -np.log1p(tilt)

        def log_survival(self, gain, tilt=0.0):
            return -(1 + tilt) * gain

        def draw(self, rng, size, above=0.0):
            return above + rng.standard_exponential(size)

    for scheme in (ca.cooperative_arq, ca.optimal_arq):
        own, built_in = (scheme(ca.Scenario.on_line(10, fading_m=m)) for m in (Own(), 1))
        assert own.efficiency == approx(built_in.efficiency, rel=1e-6)
    assert ca.simulate(own, 10**5, confidence=0.9999).efficiency.contains(own.efficiency)
