"""The set-up cell: find a notebook's own parameters among everything that its kernel holds."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any

from ..running.catalog import assignments
from ..running.parameters import Parameters, check_names
from . import plots

_KNOWN = [field.name for field in fields(Parameters)]
_INJECTED = "# Parameters\n"


def parameters(namespace: Mapping[str, Any]) -> Parameters:
    """Check the parameters that a notebook declares, given its `globals()`; set the plot style.

    The result has each parameter as an attribute, and also `snr_db` (the SNR axis), `table`
    (the modes), `scenario(**changes)`, `coarse_snr_db(intervals)` and `is_paper`.
    """
    history = namespace.get("In")
    declared = _declared(history) if isinstance(history, list) else _KNOWN
    # Papermill only warns about a name that the notebook lacks, so read the cell that it added.
    for cell in history[-2:] if isinstance(history, list) else []:
        if cell.startswith(_INJECTED):
            check_names(assignments(cell), declared or _KNOWN)
            declared = declared or _KNOWN
    plots.use_style()
    return Parameters(**{name: namespace[name] for name in declared if name in namespace})


def _declared(history: Sequence[str]) -> list[str]:
    """The names in the latest parameters cell, or failing one, those that any cell has set.

    A kernel does not see tags, so that cell is known by its form: commented assignments.
    Variables from a start-up file are in no cell at all.
    """
    cells = [cell for cell in history if not cell.startswith(_INJECTED)]
    for cell in reversed(cells):
        if len(_assigned(cell, ".*#")) > 1:
            return _assigned(cell)
    return _assigned("\n".join(cells))


def _assigned(source: str, ending: str = "") -> list[str]:
    return [x for x in _KNOWN if re.search(rf"^{x} *(:.*)?=(?!=){ending}", source, re.MULTILINE)]
