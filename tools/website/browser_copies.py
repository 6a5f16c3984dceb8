"""Adapt a notebook to JupyterLite, where it must first fetch the packages that it imports."""

import re

import nbformat
from nbformat import NotebookNode

# Any lesson may be given a mode file from Excel. These read it, and Pyodide need not have them.
EXCEL_PACKAGES = ("openpyxl", "et_xmlfile", "defusedxml")
# Pyodide's libraries that every lesson fetches.
_ALWAYS_FETCHED = ("numpy", "scipy", "matplotlib", "tqdm")
# Those that a lesson fetches only if its code matches the pattern.
_FETCHED_IF_USED = {"pandas": r"pandas|to_frame|lookup_table", "sympy": r"sympy"}

_WELCOME = """\
> **This lesson runs in your browser.** Choose *Run ▸ Run All Cells*. The first time, it downloads
> Python and its libraries, about 55 MB, which takes about a minute.
>
> Your work is saved in this browser only, and survives a reload. To keep a copy, choose
> *File ▸ Download*. To start afresh, delete the notebook in the file list."""
_HOW_TO_UPLOAD = """
>
> **Your own file:** drag it into the file list, and set `modes` to its name."""
_INSTALL = """\
# Loading, for the browser only
print("Loading {library_names}…")
import os

import piplite

os.environ["COOPAMC_PROGRESS"] = "0"  # A bar would show as a red error.
await piplite.install({libraries!r})
await piplite.install({site_packages!r}, deps=False)
import coopamc.notebook
import tqdm

tqdm.tqdm.monitor_interval = 0  # A browser has no threads.
print("Ready.")"""


def adapt_to_browser(notebook: NotebookNode) -> None:
    """Change a notebook in place: name Pyodide's kernel, and add two cells after the first one."""
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    notebook.cells.insert(1, _welcome_cell(code))
    notebook.cells.insert(2, _install_cell(code))
    notebook.metadata.kernelspec = {"name": "python", "display_name": "Python (Pyodide)"}


def _welcome_cell(code: str) -> NotebookNode:
    """Return the Markdown cell that says how to run and keep the lesson whose code is `code`."""
    text = _WELCOME
    is_the_lesson_on_mode_files = "read_modes(index" in code
    if is_the_lesson_on_mode_files:
        text += _HOW_TO_UPLOAD
    return nbformat.v4.new_markdown_cell(text, id="welcome")


def _install_cell(code: str) -> NotebookNode:
    """Return the folded code cell that installs what the lesson's `code` needs."""
    libraries = list(_ALWAYS_FETCHED)
    for library, pattern in _FETCHED_IF_USED.items():
        if re.search(pattern, code):
            libraries.append(library)

    # The site serves these wheels itself. They are installed without their dependencies, since
    # coopamc's include papermill, which cannot run in a browser.
    site_packages = ["coopamc", *EXCEL_PACKAGES]
    if "nb.explorer(" in code:
        site_packages.append("ipywidgets")

    source = _INSTALL.format(
        library_names=", ".join(libraries), libraries=libraries, site_packages=site_packages
    )
    folded = {"jupyter": {"source_hidden": True}}
    return nbformat.v4.new_code_cell(source, id="install", metadata=folded)
