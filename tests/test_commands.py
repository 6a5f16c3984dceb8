"""The commands, run as a user runs them."""

import json
import sys
import zipfile

import nbformat
import pandas as pd
import pytest
from cases import ROOT
from commands import assert_same_figures, contents, make, run
from pytest import approx

import coopamc as ca
from coopamc import link
from coopamc.cli import catalog, main
from coopamc.cli.assignments import read_assignments


@pytest.fixture(scope="module", autouse=True)
def committed_figures_stay_as_they_are():
    before = contents(ROOT / "figures"), contents(ROOT / "figures" / "extensions")
    yield
    assert (contents(ROOT / "figures"), contents(ROOT / "figures" / "extensions")) == before


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    out = tmp_path_factory.mktemp("make") / "my {figures} $HOME"
    result = make("figures", f"OUT={out}")
    assert result.returncode == 0 and "6/6" in result.stderr, result.stderr
    return out


def test_the_committed_figures_are_current(fresh):
    assert len(contents(fresh)) == 4 * 3 + 3
    assert_same_figures(fresh, ROOT / "figures", rtol=1e-5)
    executed = nbformat.read(fresh / "notebooks" / "04_joint_design.ipynb", 4)
    assert any(repr(str(fresh)) in cell.source for cell in executed.cells)


def test_the_wheel_gives_the_same_bytes_whatever_the_users_settings(fresh, tmp_path):
    build = run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT)
    assert build.returncode == 0, build.stderr
    installed, work, kernel = tmp_path / "site", tmp_path / "work", tmp_path / "kernels" / "python3"
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(installed)
    assert len(list(installed.glob("coopamc/notebooks/*.ipynb"))) == len(catalog.notebooks())
    assert (installed / "coopamc/link/data/soft.csv").exists()

    work.mkdir()
    kernel.mkdir(parents=True)
    (kernel / "kernel.json").write_text(json.dumps({"argv": ["false"], "display_name": "Other"}))
    (tmp_path / "matplotlibrc").write_text(
        "lines.linewidth: 9\nsavefig.bbox: tight\nfont.family: serif\n"
    )
    startup = tmp_path / "ipython" / "profile_default" / "startup"
    startup.mkdir(parents=True)
    (startup / "mine.ipy").write_text("%pylab inline\nretries = 3\n")
    (tmp_path / "startup.py").write_text("import matplotlib.figure as f; f.Figure = None")
    settings = {
        "IPYTHONDIR": tmp_path / "ipython",
        "PYTHONSTARTUP": tmp_path / "startup.py",
        "MPLBACKEND": "no such backend",
        "JUPYTER_PATH": str(tmp_path),
        "MATPLOTLIBRC": str(tmp_path),
        "PYTHONPATH": str(installed),
    }
    result = run(sys.executable, "-m", "coopamc", "figures", cwd=work, **settings)
    assert result.returncode == 0, result.stderr
    assert contents(work / "figures") == contents(fresh)


def test_other_parameters_and_a_relative_mode_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table = ca.ModeTable([1, 3], [90, 50], [3.5, 0.4], [r"$\oops", "_<b>=$x$"])
    table.save("my modes.csv")
    params = "modes='my modes.csv' retries=2 fading_m=[2,1] snr_step_db=5"
    assert main(["figures", "-p", "d", "0.5", "-p", "snr_min_db", "-10", "--params", params]) == 0

    (out,) = (tmp_path / "runs").iterdir()
    curves = pd.read_csv(out / "fig2_cooperative_vs_amc.csv")
    scenario = ca.Scenario.on_line(range(-10, 31, 5), 0.5, retries=2, modes=table, fading_m=(2, 1))
    assert list(curves) == ["snr_db", "amc_only", "cooperative_d0.5"]
    assert list(curves["cooperative_d0.5"]) == approx(
        ca.cooperative_arq(scenario).efficiency, rel=1e-6
    )
    assert not (tmp_path / "figures").exists()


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


def test_plain_papermill(tmp_path):
    papermill = [sys.executable, "-m", "papermill", *catalog.notebooks(("06",)), "run.ipynb"]
    result = run(*papermill, "-y", "p_loss: 1e-2", "-p", "out_dir", "mine", cwd=tmp_path)
    assert result.returncode == 0 and "unknown" not in result.stderr, result.stderr
    first = pd.read_csv(tmp_path / "mine" / "fig4_traditional_vs_liu.csv").traditional[0]
    assert first == approx(ca.traditional_arq(ca.Scenario.on_line(0, p_loss=0.01)).efficiency)
    result = run(*papermill, "-p", "retrys", "2", cwd=tmp_path)
    assert result.returncode != 0 and "Did you mean 'retries'?" in result.stderr


def test_notebooks_are_handed_out_without_overwriting(tmp_path, capsys):
    mine = tmp_path / catalog.notebooks()[1].name
    mine.write_text("my work")
    assert main(["notebooks", str(tmp_path)]) == 0
    assert mine.read_text() == "my work" and mine.name in capsys.readouterr().out
    assert sorted(contents(tmp_path)) == [path.name for path in catalog.notebooks()]


def test_the_modes_command(tmp_path, capsys):
    saved, plot = tmp_path / "fit.csv", tmp_path / "fit.png"
    assert main(["modes", str(link.CURVES["soft"]), "--save", str(saved), "--plot", str(plot)]) == 0
    assert "fit_error_db" in capsys.readouterr().out and plot.read_bytes().startswith(b"\x89PNG")
    assert ca.read_modes(saved).g == approx(ca.read_modes(link.CURVES["soft"]).g)
    assert main(["modes", str(saved), "--save", str(saved)]) == 1
    assert main(["modes", str(tmp_path / "absent.csv")]) == 1
    assert "there is no mode file" in capsys.readouterr().err
