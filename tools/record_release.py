"""Record what a release promises, in a new folder of tests/released.

Usage: python tools/record_release.py COMMIT
The record comes from that commit's own code, whatever the working tree holds.
"""

import inspect
import io
import json
import os
import pkgutil
import re
import subprocess
import sys
import tarfile
import tempfile
import warnings
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl

import coopamc as ca
from coopamc.cli import catalog
from coopamc.plumbing import files

RECORDS = Path(__file__).resolve().parent.parent / "tests" / "released"
PUBLIC_MODULES = ("coopamc", *(f"coopamc.{x}" for x in ("fading", "link", "memory", "notebook")))
# How the script calls itself, once the commit's files are its working folder.
_INSIDE = "--inside"
_RESULT_DIGITS = 9


def public_names() -> list[str]:
    """What the public modules export, the members of those classes, and the equations' code."""
    names = ["coopamc.cli.main"]
    for module in map(import_module, PUBLIC_MODULES):
        for name in module.__all__:
            names.append(f"{module.__name__}.{name}")
            thing = getattr(module, name)
            if inspect.isclass(thing):
                members = [member for member in vars(thing) if not member.startswith("_")]
                names += [f"{module.__name__}.{name}.{member}" for member in members]
    equations = Path("docs/equations.md").read_text(encoding="utf-8")
    promised = re.findall(r"`([\w.]+)` \| `test_", equations)
    return names + [f"coopamc.{name}" for name in promised]


def signature(name: str) -> list[list[str | None]] | None:
    """Each parameter's name, kind and default, or `None` for what cannot be called."""
    thing = pkgutil.resolve_name(name)
    if not callable(thing) or name.endswith(".Fading"):  # A protocol is never called.
        return None
    rows = []
    for parameter in inspect.signature(thing).parameters.values():
        if parameter.default is parameter.empty:
            default = None
        elif parameter.default is ca.HIPERLAN2:
            default = "table"
        else:
            default = repr(parameter.default)
        rows.append([parameter.name, parameter.kind.name, default])
    return rows


def interface() -> dict[str, Any]:
    parameters = {x.name: list(catalog.declared_parameters(x)) for x in catalog.notebooks()}
    columns = {}
    for path in sorted(Path("figures").rglob("*.csv")):
        header = path.read_text(encoding="utf-8").splitlines()[0]
        columns[path.as_posix()] = header.split(",")
    makefile = Path("Makefile").read_text(encoding="utf-8")
    return {
        "signatures": {name: signature(name) for name in public_names()},
        "parameters": parameters,
        "columns": columns,
        "targets": re.findall(r"^([a-z-]+):.*## ", makefile, re.MULTILINE),
    }


def results() -> dict[str, dict[str, list[float]]]:
    """What the release's own list of calls gives, by setting."""
    released_calls = import_module("released_calls")
    calls = {name: released_calls.calls(name) for name in released_calls.SETTINGS}
    calls["other"] = released_calls.other_calls()
    found = {}
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        for setting, made in calls.items():
            found[setting] = {what: _rounded(value) for what, value, _rule in made}
    return found


def _rounded(value: Any) -> list[float]:
    numbers = np.ravel(np.asarray(value, float))
    return [float(f"{number:.{_RESULT_DIGITS}g}") for number in numbers]


def without_outputs(notebook: Path) -> str:
    content = json.loads(notebook.read_bytes())
    for cell in content["cells"]:
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
    return json.dumps(content, separators=(",", ":"), ensure_ascii=False) + "\n"


def save_as_a_user(folder: Path) -> None:
    """Write one file of each kind that users keep, with the table that the workbook gave."""
    book = openpyxl.Workbook()
    book.active.append(["mode", "rate", "snr_db", "per"])
    for name, rate, first_db in (("QPSK", 1, 2), ("16QAM", 3, 12)):
        for step_db, per in enumerate([0.5, 0.08, 0.004]):
            book.active.append([name, rate, first_db + step_db, per])
    book.save(folder / "curves.xlsx")
    ca.read_modes(folder / "curves.xlsx", "measured").save(folder / "measured.csv")

    design = ca.evaluate(ca.Scenario.on_line([5, 9]), [1, 2, 4, 20, 80], [1.2, 3, 6, 25, 110])
    design.save_lookup_table(folder / "lookup.csv")
    design.to_frame().to_csv(folder / "frame.csv", index=False)


def _one_entry_to_a_line(record: dict[str, Any]) -> str:
    """JSON in which each list stays on one line, so that a record is short and easy to search."""
    text = json.dumps(record, indent=1)
    return re.sub(r"\n {3,}|\n {1,2}(?=\])", "", text) + "\n"


def record() -> None:
    """Write the record of the package that was imported, whose tree is the working folder."""
    folder = RECORDS / ca.__version__
    if folder.exists():
        raise SystemExit(f"{folder} exists already, and a record is never changed")
    texts = {
        "interface.json": _one_entry_to_a_line(interface()),
        "results.json": _one_entry_to_a_line(results()),
    }
    for path in catalog.notebooks():
        texts[f"notebooks/{path.name}"] = without_outputs(path)
    contents = {folder / name: text.encode() for name, text in texts.items()}
    with tempfile.TemporaryDirectory() as saved:
        save_as_a_user(Path(saved))
        contents |= {folder / "files" / x.name: x.read_bytes() for x in Path(saved).iterdir()}
    files.write_all(contents)
    print(f"Recorded {ca.__version__} in {folder}")


def record_commit(commit: str) -> int:
    """Unpack the commit, and run this script again with the commit's package."""
    archive = subprocess.run(["git", "archive", commit], stdout=subprocess.PIPE)
    if archive.returncode:
        return archive.returncode
    with tempfile.TemporaryDirectory() as tree:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as packed:
            packed.extractall(tree, filter="data")
        search_path = os.pathsep.join([tree, f"{tree}/tests", f"{tree}/tests/helpers"])
        command = [sys.executable, str(Path(__file__).resolve()), _INSIDE]
        environment = os.environ | {"PYTHONPATH": search_path}
        return subprocess.run(command, cwd=tree, env=environment).returncode


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    elif sys.argv[1] == _INSIDE:
        record()
    else:
        sys.exit(record_commit(sys.argv[1]))
