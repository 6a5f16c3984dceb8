"""The records in released/, put together as its README describes."""

import json

from cases import ROOT

FOLDER = ROOT / "tests" / "released"
VERSIONS = sorted(path.parent.name for path in FOLDER.glob("*/interface.json"))
WITH_RESULTS = VERSIONS[1:]
# This release's record holds only what differs from that of the one named.
DIFFERS_FROM = {"0.3.0": "0.2.0"}
NOTEBOOKS = [
    (version, path.stem)
    for version in WITH_RESULTS
    for path in sorted((FOLDER / version / "notebooks").iterdir())
]


def _read(version, name):
    return json.loads((FOLDER / version / name).read_bytes())


def interface(version):
    return _read(version, "interface.json")


def results(version, setting):
    recorded = _read(version, "results.json").get(setting, {})
    if version not in DIFFERS_FROM:
        return recorded
    return results(DIFFERS_FROM[version], setting) | recorded


def notebook(version, name):
    if version not in DIFFERS_FROM:
        return _read(version, f"notebooks/{name}.ipynb")
    whole = notebook(DIFFERS_FROM[version], name)
    cells = []
    for place, cell in enumerate(_read(version, f"notebooks/{name}.json")):
        if isinstance(cell, int):
            cell = whole["cells"][cell]
        cells.append(cell | {"id": f"cell-{place:02}"})
    return whole | {"cells": cells}
