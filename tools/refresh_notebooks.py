"""Run the notebooks with their defaults and store the outputs. Arguments pick them by number."""

import sys
from typing import Any

import nbformat

from coopamc.cli import catalog, runner
from coopamc.plumbing import files


def without_run_details(notebook: Any) -> bytes:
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


def main() -> None:
    executed, _ = runner.run(catalog.notebooks(tuple(sys.argv[1:]) or ("",)), {"out_dir": ""})
    files.write_all({path: without_run_details(notebook) for path, notebook in executed.items()})
