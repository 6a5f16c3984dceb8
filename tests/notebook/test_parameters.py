"""Whatever form papermill delivers, a parameter is read right or refused clearly."""

from pathlib import PurePath

import numpy as np
import pandas as pd
import pytest
from IPython import InteractiveShell
from traitlets.config import Config

from coopamc import notebook as nb
from coopamc.notebook.settings import PAPER_ONLY_MARK, Parameters


@pytest.mark.parametrize(
    ("name", "given", "value"),
    [
        ("p_loss", "1e-3", 1e-3),
        ("retries", "2", 2),
        ("packets", "1e6", 10**6),
        ("d_compare", [0.1, "1e-3"], (0.1, 1e-3)),
        ("d_compare", "[0.2,0.5]", (0.2, 0.5)),
        ("d_compare", 0.7, (0.7,)),
        ("d_compare", "[]", ()),
        ("fading_m", "[2,1]", (2, 1)),
        ("out_dir", 2024, "2024"),
        ("d_compare", "[ 0.3  0.5\n 1.e-03]", (0.3, 0.5, 1e-3)),
    ],
)
def test_text_becomes_the_right_value(name, given, value):
    assert getattr(Parameters(**{name: given}), name) == value


@pytest.mark.parametrize(
    ("name", "given", "value"),
    [
        ("d_compare", np.linspace(0.25, 0.75, 3), (0.25, 0.5, 0.75)),
        ("d_compare", np.array([]), ()),
        ("d_compare", pd.Series([0.3, 0.6], index=[5, 2]), (0.3, 0.6)),
        ("d_compare", (np.float64(0.3), np.array(0.6)), (0.3, 0.6)),
        ("d_compare", np.array(0.3), (0.3,)),
        ("fading_m", range(1, 3), (1, 2)),
        ("fading_m", np.array([2, 1]), (2, 1)),
        ("d", np.float32(0.5), 0.5),
        ("retries", np.int64(2), 2),
        ("packets", np.float64(1e4), 10_000),
        ("modes", np.str_("hiperlan2_six"), "hiperlan2_six"),
        ("out_dir", np.int64(2024), "2024"),
        ("out_dir", PurePath("mine"), "mine"),
    ],
)
def test_arrays_ranges_and_numpy_scalars_become_plain_values(name, given, value):
    assert repr(getattr(Parameters(**{name: given}), name)) == repr(value)


@pytest.mark.parametrize(
    ("name", "given"),
    [
        ("d", "0,2"),
        ("d", "[0.2,0.5]"),
        ("d", 1),
        ("d_compare", "[0.2,"),
        ("d_compare", "[0,2]"),
        ("retries", "false"),
        ("retries", True),
        ("retries", 1.5),
        ("p_loss", "nan"),
        ("fading_m", "2,1"),
        ("modes", "hyperlan2"),
        ("snr_max_db", -5),
        ("snr_step_db", 0),
        ("snr_step_db", 1e-6),
        ("seed", -1),
        ("retries", np.True_),
        ("retries", range(3)),
        ("d", np.array([0.2, 0.5])),
        ("d", np.complex128(0.2 + 1j)),
        ("d_compare", np.full((2, 2), 0.5)),
        ("d_compare", np.ma.array([0.3, 0.5], mask=[False, True])),
        ("d_compare", "[0,3 0,5]"),
        ("d_compare", "["),
        ("fading_m", np.array([1, 2, 4])),
    ],
)
def test_anything_else_is_an_error_that_names_the_parameter(name, given):
    with pytest.raises(ValueError, match=f"^{name}"):
        Parameters(**{name: given})


def test_the_snr_axis_has_both_ends():
    assert Parameters(snr_min_db=-1, snr_max_db=4, snr_step_db=2).snr_db.tolist() == [-1, 1, 3, 4]


@pytest.fixture
def run():
    """Run cells in a shell whose start-up file has set `retries` and `seed`, and then set up."""
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    shell.push({"retries": 3, "seed": print, "nb": nb}, interactive=False)

    def run(*typed, set_up=True):
        for cell in (*typed, *["p = nb.parameters(globals())"] * set_up):
            shell.run_cell(cell, store_history=True).raise_error()
        return shell.user_ns["p"].changed

    yield run
    InteractiveShell.clear_instance()


DEFAULTS = "d = 0.2  # position\np_loss = 1e-4  # target"


@pytest.mark.parametrize(
    "typed",
    [
        ["d = 0.4  # mine\nretries = 2  # mine"],
        ["d, retries = 0.4, 2"],
        ["d: float = 0.2\nd *= 2", "if True:\n    retries = 2"],
        ["globals().update(d=0.4, retries=2)"],
        ["title = 'mine'\nmy_d = 0.4\nd = my_d", "retries = 2"],
    ],
)
def test_whatever_a_reader_assigns_is_used(run, typed):
    assert run(DEFAULTS, *typed) == {"d": 0.4, "p_loss": 1e-4, "retries": 2}


def test_a_start_up_variable_counts_only_once_it_is_assigned(run):
    assert run(DEFAULTS) == {"p_loss": 1e-4}
    assert run("retries = 3") == {"p_loss": 1e-4, "retries": 3}


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("retrys = 2", "'retrys'. Did you mean 'retries'"),
        ("d, P_loss = 0.4, 0.01", "'P_loss'. Did you mean 'p_loss'"),
        ("# Parameters\nposition = 3\n", "'position'.* Allowed: alpha, d, "),
    ],
)
def test_a_misspelt_or_unknown_name_is_an_error_until_it_is_corrected(run, cell, message):
    with pytest.raises(ValueError, match=message):
        run(DEFAULTS, cell)
    with pytest.raises(ValueError, match=message):
        run()  # The set-up cell again, with nothing corrected.
    assert run("d = 0.3")["d"] == 0.3


def test_another_lessons_parameter_is_named_and_changes_nothing(run, capsys):
    passed = "# Parameters\nd = 0.3\nd_compare = [0.8]\nalpha = 3\n"
    assert run(DEFAULTS, passed) == {"d": 0.3, "p_loss": 1e-4}
    assert capsys.readouterr().out == "This notebook does not use alpha, d_compare.\n"


@pytest.mark.filterwarnings("error")
def test_an_older_notebook_may_use_the_name_of_a_newer_parameter(run):
    assert run(DEFAULTS, "readings = [1, 2]") == {"p_loss": 1e-4}
    assert run("for reading in readings: pass", "p.scenario()") == {"p_loss": 1e-4}
    assert run("reading = 'B'") == {"p_loss": 1e-4, "reading": "B"}
    with pytest.raises(ValueError, match='reading must be "A" or "B"; got 2'):
        run("reading = 2\npublished = ''")


def test_the_names_that_papermill_adds_by_itself_are_let_through(run):
    paths = 'PAPERMILL_INPUT_PATH = "in.ipynb"\nPAPERMILL_OUTPUT_PATH = "out.ipynb"'
    assert run(DEFAULTS, f"# Parameters\n{paths}\nd = 0.3\n") == {"d": 0.3, "p_loss": 1e-4}


def test_a_variable_that_is_in_use_is_no_misspelt_parameter(run):
    run(DEFAULTS)
    assert run("mode = 3", "str(mode)", "mode = 3") == {"p_loss": 1e-4}


@pytest.mark.parametrize("cell", ["p.scenario()", "scenario = p.scenario()", "%time p.scenario()"])
def test_a_change_after_the_set_up_is_warned_of(run, cell):
    run(DEFAULTS)
    with pytest.warns(UserWarning, match="d is now 0.4, but p was made earlier"):
        run("d = 0.4", cell, set_up=False)


def test_a_dict_is_read_too_and_a_sentence_is_shown_whole(capsys):
    assert nb.parameters({"d": 0.5, "retries": 2}).changed == {"d": 0.5, "retries": 2}
    nb.say("The mode is called nan. So be it.")
    assert capsys.readouterr().out == "The mode is called nan. So be it.\n"


def test_the_papers_folder_takes_only_the_papers_parameters(tmp_path):
    (tmp_path / PAPER_ONLY_MARK).touch()
    assert Parameters(d="0.20", out_dir=tmp_path).is_paper
    with pytest.raises(ValueError, match="this run changes d"):
        Parameters(d=0.5, out_dir=tmp_path / "extensions")
