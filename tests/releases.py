"""The records in released/, put together as its README describes."""

import json

from cases import ROOT

FOLDER = ROOT / "tests" / "released"
# The last release that was recorded whole.
WHOLE = "0.2.0"
VERSIONS = ["0.1.0", WHOLE, "0.3.0"]
WITH_RESULTS = VERSIONS[1:]
NOTEBOOKS = sorted(path.stem for path in (FOLDER / WHOLE / "notebooks").iterdir())


def _read(version, name):
    return json.loads((FOLDER / version / name).read_bytes())


def interface(version):
    return _read(version, "interface.json")


def results(version, setting):
    changed = _read(version, "results.json").get(setting, {})
    return _read(WHOLE, "results.json")[setting] | changed


def notebook(version, name):
    whole = _read(WHOLE, f"notebooks/{name}.ipynb")
    if version == WHOLE:
        return whole
    cells = []
    for place, cell in enumerate(_read(version, f"notebooks/{name}.json")):
        if isinstance(cell, int):
            cell = whole["cells"][cell]
        cells.append(cell | {"id": f"cell-{place:02}"})
    return whole | {"cells": cells}
