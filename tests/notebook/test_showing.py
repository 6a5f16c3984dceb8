"""A figure appears once, in whichever of the usual ways it is shown, and scripts print text."""

import subprocess
import sys

import matplotlib.pyplot as plt
import nbformat
import pytest

from coopamc import notebook as nb
from coopamc.cli import catalog, runner

SET_UP = """\
import matplotlib.pyplot as plt
from IPython.display import display

import coopamc as ca
from coopamc import notebook as nb

p = nb.parameters(globals())"""
DRAW = "fig, ax = nb.figure(height=1.5)\nax.plot([1, 2])\n"
# Cells that run in this order in one kernel, each with the number of pictures that it shows.
CELLS = {
    "the last expression": (DRAW + "fig", 1),
    "the last expression of a later cell": ("fig", 1),
    "display": (DRAW + "display(fig)", 1),
    "plt.show": (DRAW + "plt.show()", 1),
    "the end of the cell": (DRAW, 1),
    "nb.show": (DRAW + "nb.show(fig, 'Mine')", 1),
    "nb.show in a later cell": ("nb.show(fig, 'Mine')", 1),
    "nb.show and plt.show": (DRAW + "nb.show(fig, 'Mine')\nplt.show()", 1),
    "pyplot alone": ("plt.plot([1, 2])", 1),
    "pyplot on our axes": (DRAW + "plt.plot([2, 1])\nassert len(ax.lines) == 2", 1),
    "nb.show of pyplot's figure": ("plt.plot([1, 2])\nnb.show(plt.gcf(), 'Mine')", 1),
    "panels": ("nb.panels(('x', 'y'))\nplt.show()", 1),
    "plot_modes": ("nb.plot_modes(ca.ModeTable([1], [90], [3.5]))", 1),
    "explorer_picture": ("nb.explorer_picture(10)", 1),
    "nothing is left over": ("assert plt.get_fignums() == []", 0),
}


@pytest.fixture(scope="module")
def executed(tmp_path_factory):
    parameters = nbformat.v4.new_code_cell("d = 0.2", metadata={"tags": ["parameters"]})
    sources = [SET_UP, *(source for source, _ in CELLS.values())]
    notebook = nbformat.read(catalog.notebooks()[0], 4)
    notebook.cells = [parameters, *map(nbformat.v4.new_code_cell, sources)]
    path = tmp_path_factory.mktemp("showing") / "mine.ipynb"
    nbformat.write(notebook, path)
    cells = runner.run([path], {}).executed[path].cells
    return dict(zip(CELLS, cells[2:], strict=True))


@pytest.mark.parametrize("way", CELLS)
def test_a_figure_appears_once(executed, way):
    outputs = executed[way].outputs
    _, pictures = CELLS[way]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == pictures
    assert [output for output in outputs if output.get("name") == "stderr"] == []


def test_the_sliders_leave_no_figure_for_pyplot_to_show():
    nb.explorer()
    assert plt.get_fignums() == []


def test_a_script_hands_its_figure_to_pyplot_and_then_lets_it_go(monkeypatch, capsys):
    shown = []
    monkeypatch.setattr(plt, "show", lambda: shown.append(plt.gcf()))
    fig, _ = nb.figure()
    nb.show(fig, "Mine")
    assert shown == [fig] and plt.get_fignums() == []
    assert capsys.readouterr().out == "Mine\n"


def test_a_notebook_run_as_a_script_prints_plain_text(monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    (path,) = catalog.notebooks(("06",))
    cells = nbformat.read(path, 4).cells
    script = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert "\n**Fig. 4.** The joint design" in printed and "\nExercise 6.2: correct.\n" in printed
    assert "text/plain" not in printed and "image/png" not in printed
