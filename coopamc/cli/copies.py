"""Copies of the shipped notebooks for a reader's own folder, with or without the solutions."""

import json
from pathlib import Path
from typing import NamedTuple

from ..plumbing import files
from . import catalog


class HandOut(NamedTuple):
    """The files that were written, and those that existed already and were left alone."""

    made: list[Path]
    kept: list[Path]


def hand_out(folder: Path, for_students: bool) -> HandOut:
    """Copy the shipped notebooks into `folder`, and overwrite nothing."""
    files.check_writable(folder)
    new_files = {}
    kept = []
    for source in catalog.notebooks():
        path = folder / source.name
        if path.exists() or path.is_symlink():  # A broken link does not count as existing.
            kept.append(path)
        elif for_students:
            new_files[path] = without_solutions(source.read_bytes())
        else:
            new_files[path] = source.read_bytes()
    files.write_all(new_files)
    return HandOut(made=list(new_files), kept=kept)


def without_solutions(notebook: bytes) -> bytes:
    """A notebook file's content, less the cells tagged `solution` and less all outputs."""
    content = json.loads(notebook)
    cells = [cell for cell in content["cells"] if not catalog.has_tag(cell, "solution")]
    for cell in cells:
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
    content["cells"] = cells
    text = json.dumps(content, indent=1, ensure_ascii=False)
    return f"{text}\n".encode()


def has_solutions(path: Path) -> bool:
    """Whether a file holds the tag `solution`. It need not be a valid notebook."""
    return path.is_file() and b'"solution"' in path.read_bytes()
