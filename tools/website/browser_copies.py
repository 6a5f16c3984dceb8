"""Adapt a notebook to JupyterLite, where it must first fetch the packages that it imports.

The copy still runs in ordinary Jupyter, so that a student can hand it in.
"""

import re
import textwrap

import nbformat
from nbformat import NotebookNode

# Any lesson may be given a mode file from Excel. These read it, and Pyodide need not have them.
EXCEL_PACKAGES = ("openpyxl", "et_xmlfile", "defusedxml")
# Pyodide's libraries that every lesson fetches.
_ALWAYS_FETCHED = ("numpy", "scipy", "matplotlib", "tqdm")
# Those that a lesson fetches only if its code matches the pattern.
_FETCHED_IF_USED = {"pandas": r"pandas|to_frame|lookup_table", "sympy": r"sympy"}
# The parts of matplotlib that come as downloads of their own, and that it imports only on use.
_IMPORTED_LATE = ("contourpy", "fontTools")

_WELCOME = """\
> **In the browser,** Python and its libraries load while you read. On a first visit that is a
> download of about 55 MB, and takes half a minute or more. Choose *Run ▸ Run All Cells* whenever
> you like: the cells start as soon as the loading ends. If they never start, and the toolbar
> shows a red cross, check your network connection and reload the page.
>
> The stop button cannot stop a cell here, but *Kernel ▸ Restart Kernel* does. Python forgets its
> variables at a restart or a reload of the page, so run all cells again after either.
>
> Your work is saved in this browser only, and survives a reload. To keep a copy or hand it in,
> choose *File ▸ Download*. To start afresh, delete the notebook in the file list."""
_HOW_TO_UPLOAD = """
>
> **Your own file:** drag it into the file list, and set `modes` to its name."""
_INSTALL = """\
import os

import piplite

os.environ["COOPAMC_PROGRESS"] = "0"  # A bar would show as a red error.
try:
    await piplite.install({libraries!r})
    await piplite.install({site_packages!r}, deps=False)
    # Pyodide keeps quiet about a failed download, so see that each library has arrived.
    import {modules}
except Exception as error:
    raise ConnectionError(
        f"A library could not be downloaded ({{error}}).\\n"
        "Check your network connection. Then choose Kernel ▸ Restart Kernel and Run All Cells."
    ) from None
import coopamc.notebook

tqdm.tqdm.monitor_interval = 0  # A browser has no threads."""
_INSTALL_CELL = """\
# Loading, for the browser only
import sys

if sys.platform == "emscripten":
    print("Loading {library_names}…")
{install}
    print("Ready.")"""
# Runs `steps` in a namespace of their own, and leaves no trace but the loaded modules.
_PRELOAD = """\
# JupyterLite's Python counts even a silent request, which would shift the cells' numbers.
get_ipython().execution_count -= 1
del get_ipython().history_manager.input_hist_parsed[-1]
del get_ipython().history_manager.input_hist_raw[-1]
try:
    await __import__("pyodide.code").code.eval_code_async({steps!r}, globals={{}})
except Exception:
    # An error here would cancel the cells that wait, and not be shown. The lesson's own cells
    # take the same steps again, and show it.
    pass"""
# A line that imports from SciPy, whose parts are each slow to import.
_SCIPY_IMPORT = re.compile(r"^(?:import scipy.*|from scipy\S* import [\w, ]+)$", re.MULTILINE)


def adapt_to_browser(notebook: NotebookNode) -> None:
    """Change a notebook in place: name Pyodide's kernel, and add two cells after the first one."""
    code = _code_of(notebook)
    notebook.cells.insert(1, _welcome_cell(code))
    notebook.cells.insert(2, _install_cell(code))
    notebook.metadata.kernelspec.update(name="python", display_name="Python (Pyodide)")


def preloading_code(notebook: NotebookNode) -> str:
    """Return the Python that installs and imports what a lesson needs, before any cell is run."""
    code = _code_of(notebook)
    steps = [_install_code(code), *_SCIPY_IMPORT.findall(code)]
    if _has_sliders(code):
        steps.append("import ipywidgets")
    return _PRELOAD.format(steps="\n".join(steps))


def _code_of(notebook: NotebookNode) -> str:
    """Return the text of all the code cells."""
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")


def _welcome_cell(code: str) -> NotebookNode:
    """Return the Markdown cell that says how to run and keep the lesson whose code is `code`."""
    text = _WELCOME
    reads_mode_files = "read_modes(" in code
    if reads_mode_files:
        text += _HOW_TO_UPLOAD
    return nbformat.v4.new_markdown_cell(text, id="welcome")


def _install_cell(code: str) -> NotebookNode:
    """Return the folded code cell that installs what `code` needs. After preloading it is quick."""
    library_names = ", ".join(_libraries(code))
    install = textwrap.indent(_install_code(code), "    ")
    source = _INSTALL_CELL.format(library_names=library_names, install=install)
    folded = {"jupyter": {"source_hidden": True}}
    return nbformat.v4.new_code_cell(source, id="install", metadata=folded)


def _install_code(code: str) -> str:
    """Return the Python that installs what the lesson's `code` needs, and imports it."""
    # The site serves these wheels itself. They are installed without their dependencies, since
    # coopamc's include papermill, which cannot run in a browser.
    site_packages = ["coopamc", *EXCEL_PACKAGES]
    if _has_sliders(code):
        site_packages.append("ipywidgets")
    libraries = _libraries(code)
    modules = ", ".join([*libraries, *_IMPORTED_LATE])
    return _INSTALL.format(libraries=libraries, site_packages=site_packages, modules=modules)


def _libraries(code: str) -> list[str]:
    """Return the names of Pyodide's libraries that the lesson's `code` needs."""
    libraries = list(_ALWAYS_FETCHED)
    for library, pattern in _FETCHED_IF_USED.items():
        if re.search(pattern, code):
            libraries.append(library)
    return libraries


def _has_sliders(code: str) -> bool:
    return "nb.explorer(" in code
