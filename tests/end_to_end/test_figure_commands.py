"""The figures by each route: make, the wheel, other parameters and plain papermill."""

import json
import shutil
import sys
import zipfile

import nbformat
import pandas as pd
import pytest
from cases import ROOT
from commands import assert_same_figures, contents, make, run
from pytest import approx

import coopamc as ca
from coopamc.cli import catalog, main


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


def test_reading_b_with_points_over_it(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    point = ca.Scenario.on_line(10)
    expected = {
        (2, "cooperative_d0.5"): ca.reading_b(ca.Scenario.on_line(10, d=0.5)).efficiency,
        (3, "cooperative"): ca.reading_b(point).efficiency,
        (4, "traditional"): ca.reading_b(point.without_relay()).efficiency,
    }
    rows = [f"{figure},{curve},10,{y + 0.02}\n" for (figure, curve), y in expected.items()]
    (tmp_path / "mine.csv").write_text("figure,curve,snr_db,efficiency\n" + "".join(rows))
    assert main(["figures", "--params", "reading=B published=mine.csv"]) == 0

    out, printed = tmp_path / "runs" / "reading=B_published=mine", capsys.readouterr().out
    assert contents(out).keys() == contents(ROOT / "figures").keys()
    for (figure, curve), efficiency in expected.items():
        (path,) = out.glob(f"fig{figure}*.csv")
        curves = pd.read_csv(path)
        assert list(curves) == list(pd.read_csv(ROOT / "figures" / path.name))
        assert curves.set_index("snr_db")[curve][10.0] == approx(efficiency, rel=1e-6)
        assert f"Fig. {figure}, {curve}: rms distance 0.020 bit/symbol" in printed


def test_plain_papermill(tmp_path):
    shutil.copy(*catalog.notebooks(("06",)), tmp_path / "lesson.ipynb")
    papermill = [sys.executable, "-m", "papermill", "lesson.ipynb", "run.ipynb"]
    result = run(*papermill, "-y", "p_loss: 1e-2", "-p", "out_dir", "mine", cwd=tmp_path)
    assert result.returncode == 0 and "unknown" not in result.stderr, result.stderr
    first = pd.read_csv(tmp_path / "mine" / "fig4_traditional_vs_liu.csv").traditional[0]
    assert first == approx(ca.traditional_arq(ca.Scenario.on_line(0, p_loss=0.01)).efficiency)
    result = run(*papermill, "-p", "retrys", "2", cwd=tmp_path)
    assert result.returncode != 0 and "Did you mean 'retries'?" in result.stderr
