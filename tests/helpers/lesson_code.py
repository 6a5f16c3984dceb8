"""A lesson's own functions, for tests that exercise the code which its reader sees."""

import io
from contextlib import redirect_stdout
from types import SimpleNamespace

import nbformat

from coopamc.cli import catalog


def run_lesson(number, through):
    """The names that a lesson's visible cells bind, up to the cell that binds `through`."""
    (path,) = catalog.notebooks((number,))
    names = {}
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type != "code" or catalog.has_tag(cell, "hide-input"):
            continue
        with redirect_stdout(io.StringIO()):
            exec(cell.source, names)
        if through in names:
            return SimpleNamespace(**names)
    raise LookupError(f"no visible cell of {path.name} binds {through}")
