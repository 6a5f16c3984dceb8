"""The commands, run as a user runs them."""

import subprocess
import sys

import pytest
from cases import ROOT
from commands import contents, make
from pytest import approx

import coopamc as ca
from coopamc import link
from coopamc.cli import catalog, main
from coopamc.cli.assignments import read_assignments
from coopamc.cli.environment import impersonal


@pytest.fixture(scope="module", autouse=True)
def committed_figures_stay_as_they_are():
    before = contents(ROOT / "figures"), contents(ROOT / "figures" / "extensions")
    yield
    assert (contents(ROOT / "figures"), contents(ROOT / "figures" / "extensions")) == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["PARAMS=ploss=0.1"], "Did you mean 'p_loss'?"),
        (["PARAMS=d=0,2"], "d must be a finite number"),
        (["PARAMS=d"], "NAME=VALUE"),
        (["PARAMS=d=0.1 d=0.2"], "d is given twice"),
        (["PARAMS=d=0.5", "OUT=figures"], "keeps the figures of the paper's parameters"),
        (["PARAMS=modes='$(echo x); `y`'"], "got '$(echo x); `y`'"),
        (["OUT=README.md/below"], "not a writable folder"),
    ],
)
def test_bad_requests_stop_before_any_notebook_runs(arguments, message):
    result = make("figures", *arguments)
    assert result.returncode != 0 and message in result.stderr
    assert "Traceback" not in result.stderr and "notebooks/s" not in result.stderr


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        (r"C:\data\new.csv", r"C:\data\new.csv"),
        (r"'C:\my data\new.csv'", r"C:\my data\new.csv"),
        (r'"\\server\my data\new.csv"', r"\\server\my data\new.csv"),
        (r"my\ modes.csv", "my modes.csv"),
    ],
)
def test_params_keep_the_backslashes_of_a_path(typed, value):
    assert read_assignments(f"modes={typed} d=0.5") == [["modes", value], ["d", "0.5"]]


def test_notebooks_are_handed_out_without_overwriting(tmp_path, capsys):
    mine = tmp_path / catalog.notebooks()[1].name
    mine.write_text("my work")
    assert main(["notebooks", str(tmp_path)]) == 0
    assert mine.read_text() == "my work" and mine.name in capsys.readouterr().out
    assert sorted(contents(tmp_path)) == [path.name for path in catalog.notebooks()]


def test_the_debugger_that_older_kernels_load_says_nothing(tmp_path):
    load = [sys.executable, "-c", "import debugpy.server.api"]
    result = subprocess.run(load, env=impersonal(tmp_path), capture_output=True, text=True)
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")


def test_the_modes_command(tmp_path, capsys):
    saved, plot = tmp_path / "fit.csv", tmp_path / "fit.png"
    assert main(["modes", str(link.CURVES["soft"]), "--save", str(saved), "--plot", str(plot)]) == 0
    assert "fit_error_db" in capsys.readouterr().out and plot.read_bytes().startswith(b"\x89PNG")
    assert ca.read_modes(saved).g == approx(ca.read_modes(link.CURVES["soft"]).g)
    assert main(["modes", str(saved), "--save", str(saved)]) == 1
    assert main(["modes", str(tmp_path / "absent.csv")]) == 1
    assert "there is no mode file" in capsys.readouterr().err
