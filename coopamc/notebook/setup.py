"""The set-up cell: read the parameters from a notebook's variables, and let none go unnoticed."""

import ast
import difflib
from collections.abc import Iterable, Mapping
from dataclasses import fields
from itertools import takewhile
from typing import Any

from IPython import get_ipython

from ..plumbing.warn import warn
from . import plots
from .settings import Parameters, check_names

_KNOWN = [field.name for field in fields(Parameters)]
# How papermill starts the cell that it adds.
_INJECTED = "# Parameters\n"
# How much a name must resemble a parameter's to count as a slip, as difflib measures it.
_ALIKE = 0.7
# The variables that the last set-up cell read, by name.
_last_read: dict[str, str] = {}


def parameters(namespace: Mapping[str, Any]) -> Parameters:
    """Check a notebook's parameters, given its `globals()`, and set the plot style.

    The result has each parameter as an attribute, and also `snr_db` (the SNR axis), `table`
    (the modes), `scenario(**changes)`, `coarse_snr_db(intervals)` and `is_paper`.
    """
    cells = namespace.get("In", [])
    typed = _assigned(x for x in cells if not x.startswith(_INJECTED))
    for cell in takewhile(lambda x: _only_assigns(x) and not _sets_up(x), reversed(cells[:-1])):
        names = _assigned([cell])
        if cell.startswith(_INJECTED):  # Papermill only warns about a name that is not declared.
            check_names(names, typed.intersection(_KNOWN) or _KNOWN)
        slips = (x for x in names if difflib.get_close_matches(x.lower(), _KNOWN, cutoff=_ALIKE))
        check_names(slips, _KNOWN)

    # IPython lists what its start-up files defined. Such a variable counts once it is assigned.
    shell, assigned = get_ipython(), _assigned(cells)
    start_up = shell.user_ns_hidden if shell else {}
    given = {
        name: namespace[name]
        for name in _KNOWN
        if name in namespace
        and (name in assigned or namespace[name] is not start_up.get(name, ...))
    }
    if shell and namespace is shell.user_ns:
        _last_read.update({name: repr(namespace.get(name)) for name in _KNOWN})
        shell.events.register("pre_run_cell", _warn_of_later_changes)
    plots.use_style()
    return Parameters(**given)


def _warn_of_later_changes(cell: Any) -> None:
    if _sets_up(cell.raw_cell) or _only_assigns(cell.raw_cell):
        return
    for name, before in _last_read.items():
        if (now := repr(get_ipython().user_ns.get(name))) != before:
            _last_read[name] = now
            warn(f"{name} is now {now[:40]}, but p was made earlier; run its set-up cell again")


def _statements(cell: str) -> list[ast.stmt]:
    try:
        return ast.parse(cell).body
    except SyntaxError:  # It did not run.
        return []


def _sets_up(cell: str) -> bool:
    return "parameters(" in cell


def _only_assigns(cell: str) -> bool:
    return all(isinstance(x, ast.Assign | ast.AnnAssign) for x in _statements(cell))


def _assigned(cells: Iterable[str]) -> set[str]:
    nodes = (x for cell in cells for statement in _statements(cell) for x in ast.walk(statement))
    return {x.id for x in nodes if isinstance(x, ast.Name) and isinstance(x.ctx, ast.Store)}
