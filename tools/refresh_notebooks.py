"""Run the notebooks with their defaults and store the outputs. Arguments pick them by number."""

import sys
import tempfile
from pathlib import Path

import nbformat

from coopamc import files, runner


def without_run_details(path: Path) -> bytes:
    notebook = nbformat.read(path, as_version=4)
    notebook.metadata = {
        "kernelspec": notebook.metadata.kernelspec,
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    for cell in notebook.cells:
        cell.metadata = {
            key: value
            for key, value in cell.metadata.items()
            if value and key not in ("papermill", "execution")
        }
    return (nbformat.writes(nbformat.from_dict(notebook)) + "\n").encode()


if __name__ == "__main__":
    sources = runner.notebooks(tuple(sys.argv[1:]) or ("",))
    with tempfile.TemporaryDirectory() as scratch:
        copies = runner.run_copies(sources, Path(scratch), {})
        files.write_all(dict(zip(sources, map(without_run_details, copies), strict=True)))
