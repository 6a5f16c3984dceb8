"""No cell changes what another one reads. end_to_end/test_running_again.py runs them to see."""

import ast

import nbformat
import pytest
from shared_names import Scope, faults

from coopamc.cli import catalog


@pytest.mark.parametrize("path", catalog.notebooks(), ids=lambda path: path.stem)
def test_a_name_that_passes_between_cells_has_one_meaning(path):
    cells = dict(enumerate(nbformat.read(path, 4).cells))
    sources = {number: cell.source for number, cell in cells.items() if cell.cell_type == "code"}
    answers = [number for number in sources if catalog.has_tag(cells[number], "answer")]
    assert faults(sources, answers) == []


@pytest.mark.parametrize("path", catalog.notebooks(), ids=lambda path: path.stem)
def test_visible_code_takes_no_name_from_a_folded_cell(path):
    """The exception is a folded set-up, whose names the text introduces."""
    shown, folded = set(), set()
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type != "code" or catalog.has_tag(cell, "solution"):
            continue
        scope = Scope(ast.parse(cell.source).body)
        is_set_up = catalog.has_tag(cell, "parameters") or cell.source.startswith("# Set-up")
        if catalog.has_tag(cell, "hide-input") and not is_set_up:
            folded |= scope.bound
            continue
        taken = scope.taken.union(*scope.taken_by_function.values()) - scope.bound
        assert taken & (folded - shown) == set(), cell.source
        shown |= scope.bound


@pytest.mark.parametrize(
    ("sources", "fault"),
    [
        (["x = 1", "print(x)", "x = 2"], "x is bound in cells [0, 2]"),
        (["x = 1", "x = 2", "print(x)"], "x is bound in cells [0, 1]"),
        (["x = 1", "x = x + 1"], "x is bound in cells [0, 1]"),
        (["x = 1", "print(x)", "for x in y: pass"], "x is bound in cells [0, 2]"),
        (["x = 1", "if y: x = 2\nprint(x)"], "x is bound in cells [0, 1]"),
        (["x = 1\ndef f(): return x", "f()", "x = 2"], "x is bound in cells [0, 2]"),
        (["d = 0.2", "p = nb.parameters(globals())", "d = 0.5"], "d is bound in cells [0, 2]"),
        (["x = [1]", "x[0] = 2"], "x is changed in cell 1"),
        (["x = []", "def f(): x.append(1)"], "x is changed in cell 1"),
        (["rng = np.random.default_rng(0)", "draw(rng)"], "rng passes between cells"),
    ],
)
def test_each_kind_of_fault_is_seen(sources, fault):
    assert faults(dict(enumerate(sources))) == [fault]


def test_a_cell_may_reuse_a_name_that_it_binds_first_unless_it_is_a_students():
    sources = {0: "x = []\nx.append(1)", 1: "x = 2\nprint(x)", 2: "[x for x in y]"}
    assert faults(sources) == []
    assert faults(sources, answers=[0]) == ["x is bound in cells [0, 1]"]
