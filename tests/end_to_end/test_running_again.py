"""After Run All, each cell gives what it gave before: its text, its pictures and its draws."""

import nbformat
import pytest

from coopamc.cli import catalog, runner


def run_all_and_back(path, folder):
    """The outputs of each code cell by its number: in Run All, and then from last to first."""
    notebook = nbformat.read(path, 4)
    numbers = [
        number
        for number, cell in enumerate(notebook.cells)
        if cell.cell_type == "code" and not catalog.has_tag(cell, "skip-execution")
    ]
    repeats = [nbformat.v4.new_code_cell(notebook.cells[number].source) for number in numbers]
    notebook.cells += reversed(repeats)
    nbformat.write(notebook, folder / path.name)
    (executed,) = runner.run([folder / path.name], {"out_dir": ""}).executed.values()

    first = {number: executed.cells[number].outputs for number in numbers}
    again = {
        number: cell.outputs
        for number, cell in zip(numbers, reversed(executed.cells), strict=False)
    }
    return first, again


def without_counts(outputs):
    return [output | {"execution_count": None} for output in outputs]


@pytest.mark.parametrize("path", catalog.notebooks(), ids=lambda path: path.stem)
def test_each_cell_gives_the_same_when_it_is_run_again(path, tmp_path):
    first, again = run_all_and_back(path, tmp_path)
    assert any(first.values())
    differing = [n for n in first if without_counts(first[n]) != without_counts(again[n])]
    assert differing == []
