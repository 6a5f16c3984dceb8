"""The set-up cell: read a notebook's parameters, and catch misspelt ones and late changes."""

import ast
import difflib
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from IPython import get_ipython

from ..plumbing.warn import warn
from . import plots
from .settings import NAMES, Parameters, check_names

# How papermill starts the cell that it adds.
_PAPERMILL_HEADING = "# Parameters\n"
# What its options --inject-paths, --inject-input-path and --inject-output-path put there.
_PAPERMILL_NAMES = {"PAPERMILL_INPUT_PATH", "PAPERMILL_OUTPUT_PATH"}
# How much a name must resemble a parameter's to count as misspelt, as difflib measures it.
_ALIKE = 0.7
_LONGEST_VALUE_SHOWN = 40
# The `repr` of each parameter's variable, at the last set-up or the last warning about it.
_last_seen: dict[str, str] = {}


def parameters(namespace: Mapping[str, Any]) -> Parameters:
    """Check a notebook's parameters, and set the plot style.

    In a notebook, a misspelt name in the parameters cell is an error, and a parameter that is
    changed after this call draws a warning. If papermill passes a parameter that only other
    notebooks have, a line says that it is not used.

    Args:
        namespace: The notebook's `globals()`, or any dict. A parameter that it lacks gets its
            default.

    Returns:
        An object that has each parameter as an attribute, and also `snr_db` (the SNR axis),
        `table` (the modes), `scenario(**changes)`, `coarse_snr_db(intervals)` and `is_paper`.

    >>> p = parameters({"d": 0.5, "p_loss": "1e-4"})
    >>> p.d, p.p_loss, p.retries, p.is_paper
    (0.5, 0.0001, 1, False)
    """
    # IPython keeps the source of every cell that has run, this one last, in `In`.
    history = namespace.get("In", [])
    _refuse_unknown_names(history)
    given = _given_values(namespace, history)
    if unused := _of_other_lessons(history):
        print(f"This notebook does not use {', '.join(unused)}.")
        given = {name: value for name, value in given.items() if name not in unused}
    _watch_for_later_changes(namespace)
    plots.use_style()
    return Parameters(**given)


def _refuse_unknown_names(history: Sequence[str]) -> None:
    """Refuse a misspelt name in the cells of assignments that ran just before."""
    # A variable that some cell uses is the reader's own, however much it resembles a parameter.
    used = _names(history, ast.Load)
    # Running a refused set-up cell again must not get past the check.
    earlier_cells = list(history[:-1])
    while earlier_cells and _is_set_up(earlier_cells[-1]):
        earlier_cells.pop()
    for cell in reversed(earlier_cells):
        if _is_set_up(cell) or not _only_assigns(cell):
            break
        names = _names([cell], ast.Store)
        if cell.startswith(_PAPERMILL_HEADING):
            # Papermill itself only warns of a name that the notebook does not declare.
            check_names(names - _PAPERMILL_NAMES, allowed=NAMES)
        could_be_misspelt = filter(_resembles_a_parameter, names - used)
        check_names(could_be_misspelt, allowed=NAMES)  # It lets correct names through.


def _of_other_lessons(history: Sequence[str]) -> list[str]:
    """The parameters that papermill passed, and that the notebook itself does not declare."""
    passed_cells = [cell for cell in history if cell.startswith(_PAPERMILL_HEADING)]
    typed_cells = [cell for cell in history if cell not in passed_cells]
    declared = _names(typed_cells, ast.Store).intersection(NAMES)
    if not declared:  # A notebook with no parameters cell takes them all.
        return []
    passed = _names(passed_cells, ast.Store).intersection(NAMES)
    return sorted(passed - declared)


def _resembles_a_parameter(name: str) -> bool:
    return bool(difflib.get_close_matches(name.lower(), NAMES, cutoff=_ALIKE))


def _given_values(namespace: Mapping[str, Any], history: Sequence[str]) -> dict[str, Any]:
    """The parameters in `namespace`, less those that only an IPython start-up file has set."""
    shell = get_ipython()
    start_up = shell.user_ns_hidden if shell else {}  # IPython hides what it had at start-up.
    assigned = _names(history, ast.Store)
    given = {}
    for name in NAMES:
        if name not in namespace:
            continue
        has_start_up_value = name in start_up and namespace[name] is start_up[name]
        if name in assigned or not has_start_up_value:
            given[name] = namespace[name]
    return given


def _watch_for_later_changes(namespace: Mapping[str, Any]) -> None:
    shell = get_ipython()
    if shell is None or namespace is not shell.user_ns:
        return
    for name in NAMES:
        _last_seen[name] = repr(namespace.get(name))
    shell.events.register("pre_run_cell", _warn_of_later_changes)


def _warn_of_later_changes(about_to_run: Any) -> None:
    """Before a cell that might use outdated parameters, warn once of each changed variable."""
    cell = about_to_run.raw_cell
    assigned = _names([cell], ast.Store)
    only_sets_parameters = _only_assigns(cell) and assigned and assigned.issubset(NAMES)
    if _is_set_up(cell) or only_sets_parameters:
        return
    variables = get_ipython().user_ns
    for name, before in _last_seen.items():
        now = repr(variables.get(name))
        if now != before:
            _last_seen[name] = now
            shown = now[:_LONGEST_VALUE_SHOWN]
            warn(f"{name} is now {shown}, but p was made earlier; run its set-up cell again")


def _is_set_up(cell: str) -> bool:
    return re.search(r"\bparameters\(", cell) is not None


def _only_assigns(cell: str) -> bool:
    statements = _parsed(cell).body
    return all(isinstance(statement, ast.Assign | ast.AnnAssign) for statement in statements)


def _names(cells: Iterable[str], action: type[ast.expr_context]) -> set[str]:
    """The names that these cells assign (`ast.Store`) or use (`ast.Load`), at any depth."""
    names = set()
    for cell in cells:
        for node in ast.walk(_parsed(cell)):
            if isinstance(node, ast.Name) and isinstance(node.ctx, action):
                names.add(node.id)
    return names


def _parsed(cell: str) -> ast.Module:
    """The cell's syntax tree, which is empty if the cell is not valid Python."""
    try:
        return ast.parse(cell)
    except SyntaxError:
        return ast.Module(body=[], type_ignores=[])
