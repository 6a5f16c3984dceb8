"""Run the shipped notebooks with their defaults, and store the outputs in those same files.

Usage: python tools/run.py refresh_notebooks [NUMBER ...]
Numbers such as 04 pick notebooks. Without any, all of them run.
"""

import sys

import nbformat
from nbformat import NotebookNode

from coopamc.cli import catalog, runner
from coopamc.plumbing import files

# These keys of a cell's metadata hold the times of a run, and would show in every diff.
_RUN_DETAILS = ("papermill", "execution")
# What tools such as nbconvert need to know of the language, without the version of Python.
_LANGUAGE_INFO = {
    "file_extension": ".py",
    "mimetype": "text/x-python",
    "name": "python",
    "nbconvert_exporter": "python",
    "pygments_lexer": "ipython3",
}


def remove_run_details(notebook: NotebookNode) -> None:
    """Remove, in place, the metadata that changes with the run or the machine, or is empty."""
    notebook.metadata = {
        "kernelspec": notebook.metadata.kernelspec,
        "language_info": _LANGUAGE_INFO,
    }
    for cell in notebook.cells:
        cell.metadata = {
            key: value for key, value in cell.metadata.items() if value and key not in _RUN_DETAILS
        }


def main() -> None:
    """Run the chosen notebooks. Their files are replaced only if all of them succeed."""
    numbers = tuple(sys.argv[1:])
    paths = catalog.notebooks(numbers) if numbers else catalog.notebooks()
    # With an empty `out_dir`, a notebook shows its figures and saves none.
    executed, _written_files = runner.run(paths, {"out_dir": ""})

    contents = {}
    for path, notebook in executed.items():
        remove_run_details(notebook)
        text = nbformat.writes(nbformat.from_dict(notebook)) + "\n"
        contents[path] = text.encode()
    files.write_all(contents)
