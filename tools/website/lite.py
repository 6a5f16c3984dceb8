"""JupyterLite: the lessons and the student copies, running in the reader's browser."""

import json
import re
import shutil
import sys
import tomllib
from importlib.metadata import version
from pathlib import Path
from typing import Any

import nbformat
from hatchling.builders.wheel import WheelBuilder

from coopamc.cli import catalog
from coopamc.cli.copies import without_solutions

from .quietly import run_quietly

ROOT = Path(__file__).parent.parent.parent
FOLDERS = {"Run in the browser": "lessons", "Run without solutions": "student"}
# What every lesson may call for, and what is fetched only if its code has one of these words.
_ALWAYS = "numpy", "scipy", "matplotlib", "tqdm"
_IF_USED = {"pandas": r"pandas|to_frame|lookup_table", "sympy": "sympy"}
_EXTENSIONS = "@jupyterlite/pyodide-kernel-extension", "@jupyter-widgets/jupyterlab-manager"
# Without a `contentsStorageName`, each site on a host keeps its readers' files apart.
_SETTINGS = {"appName": "coopamc", "exposeAppInBrowser": True}
# Any lesson may be given a mode file from Excel. These read it, and Pyodide need not have them.
_EXCEL = "openpyxl", "et_xmlfile", "defusedxml"
_OVERRIDES = {
    "@jupyterlab/docmanager-extension:plugin": {"autosaveInterval": 5},
    "@jupyterlab/notebook-extension:tracker": {"windowingMode": "none"},
}
# JupyterLab opens its file list several times as it starts, which on a phone hides the lesson.
_FOLD_FILE_LIST = """<script>
const starting = setInterval(() => {
  if (!window.jupyterapp) return;
  clearInterval(starting);
  const { commands, shell } = jupyterapp;
  const fold = () => innerWidth < 760 && setTimeout(() => shell.collapseLeft());
  commands.commandExecuted.connect((_, { id }) => id === "filebrowser:activate" && fold());
  shell.currentChanged.connect(fold);
  fold();
}, 100);
</script>"""
_WELCOME = """\
> **This lesson runs in your browser.** Choose *Run ▸ Run All Cells*. The first time, it downloads
> Python and its libraries, about 55 MB, which takes about a minute.
>
> Your work is saved in this browser only, and survives a reload. To keep a copy, choose
> *File ▸ Download*. To start afresh, delete the notebook in the file list."""
_UPLOAD = """
>
> **Your own file:** drag it into the file list, and set `modes` to its name."""
_INSTALL = """\
# Loading, for the browser only
print("Loading {listed}…")
import os

import piplite

os.environ["COOPAMC_PROGRESS"] = "0"  # A bar would show as a red error.
await piplite.install({libraries!r})
await piplite.install({own!r}, deps=False)
import coopamc.notebook
import tqdm

tqdm.tqdm.monitor_interval = 0  # A browser has no threads.
print("Ready.")"""


def links(name: str) -> dict[str, str]:
    """For the page of the notebook file `name`."""
    return {text: f"../lite/lab/index.html?path={x}/{name}" for text, x in FOLDERS.items()}


def browser_copy(notebook: Any) -> Any:
    """The package is installed without its dependencies, since papermill cannot run there."""
    code = "\n".join(x.source for x in notebook.cells if x.cell_type == "code")
    libraries = [*_ALWAYS, *(name for name, words in _IF_USED.items() if re.search(words, code))]
    own = ["coopamc", *_EXCEL, *["ipywidgets"] * ("nb.explorer(" in code)]
    source = _INSTALL.format(listed=", ".join(libraries), libraries=libraries, own=own)
    hidden = {"jupyter": {"source_hidden": True}}
    notebook.cells[1:1] = [
        nbformat.v4.new_markdown_cell(
            _WELCOME + _UPLOAD * ("read_modes(index" in code), id="welcome"
        ),
        nbformat.v4.new_code_cell(source, id="install", metadata=hidden),
    ]
    notebook.metadata.kernelspec = {"name": "python", "display_name": "Python (Pyodide)"}
    return notebook


def build(out: Path, scratch: Path, pyodide: Path | None = None) -> None:
    """Pyodide comes from its usual host, or with `pyodide` from a copy of that folder."""
    for folder in FOLDERS.values():
        (scratch / "files" / folder).mkdir(parents=True)
        for path in catalog.notebooks():
            text = (
                without_solutions(path.read_bytes()) if folder == "student" else path.read_bytes()
            )
            notebook = browser_copy(nbformat.reads(text.decode(), 4))
            nbformat.write(notebook, scratch / "files" / folder / path.name)
    _wheels(scratch / "pypi")
    if pyodide:
        shutil.copytree(pyodide, scratch / "static" / "pyodide")
    installed = Path(sys.prefix, "share", "jupyter", "labextensions")
    options = {
        "apps": ["lab"],
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
        "ignore_sys_prefix": ["federated_extensions"],
        "federated_extensions": [str(installed / x) for x in _EXTENSIONS],
        "output_dir": str(out),
    }
    for name, content in {
        "jupyter_lite_config.json": {"LiteBuildConfig": options},
        "jupyter-lite.json": {"jupyter-lite-schema-version": 0, "jupyter-config-data": _SETTINGS},
        "overrides.json": _OVERRIDES,
    }.items():
        (scratch / name).write_text(json.dumps(content))
    run_quietly("JupyterLite", "jupyterlite_core", "build", cwd=scratch)
    page = out / "lab" / "index.html"
    html = page.read_text(encoding="utf-8")
    start = "await import("
    if html.count(start) != 1:
        raise ValueError(f"JupyterLite's page must have {start!r} once, to take our script")
    html = html.replace(start, f"await import('./earlier_work.js');\n{start}")
    page.write_bytes(html.replace("</body>", f"{_FOLD_FILE_LIST}</body>").encode())
    shutil.copy(Path(__file__).with_name("earlier_work.js"), page.parent)


def _wheels(folder: Path) -> None:
    """The package without its own copies of the notebooks, and the widgets that are installed."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    project["tool"]["hatch"]["build"]["targets"]["wheel"] = {"only-include": ["coopamc"]}
    list(
        WheelBuilder(str(ROOT), config=project).build(directory=str(folder), versions=["standard"])
    )
    pins = [f"{name}=={version(name)}" for name in ("ipywidgets", "comm", *_EXCEL)]
    run_quietly("pip", "pip", "download", "--no-deps", "--only-binary=:all:", *pins, cwd=folder)
