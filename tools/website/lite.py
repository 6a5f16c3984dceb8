"""Build the JupyterLite that runs the lessons and the student copies in the reader's browser."""

import json
import shutil
import sys
import tomllib
from importlib.metadata import version
from pathlib import Path

import nbformat
from hatchling.builders.wheel import WheelBuilder

from coopamc.cli import catalog
from coopamc.cli.copies import without_solutions

from .browser_copies import EXCEL_PACKAGES, adapt_to_browser, preloading_code
from .quietly import run_quietly

HERE = Path(__file__).parent
ROOT = HERE.parent.parent
_SCRIPTS = HERE / "lab"
# The scripts that go at the end of JupyterLite's page, in this order.
_PAGE_SCRIPTS = (
    "hooks.js",
    "address.js",
    "autosave.js",
    "fold_file_list.js",
    "preload.js",
    "section_links.js",
    "show_error.js",
)
# The two folders of notebooks in JupyterLite's file list.
_LESSONS = "lessons"
_STUDENT_COPIES = "student"
# The site serves these wheels from PyPI beside the package's own.
_SERVED_PACKAGES = ("ipywidgets", "comm", *EXCEL_PACKAGES)
_LAB_EXTENSIONS = ("@jupyterlite/pyodide-kernel-extension", "@jupyter-widgets/jupyterlab-manager")
# Without a `contentsStorageName`, each site on a host keeps its readers' files apart.
_APP_SETTINGS = {
    "appName": "coopamc",
    "exposeAppInBrowser": True,  # As `window.jupyterapp`, for our scripts and the tests.
    # Forget which tabs were open, or a link to one lesson would reopen the others. Files are kept.
    "enableMemoryStorage": True,
    "workspacesStorageDrivers": ["memoryStorageDriver"],
}
_LAB_SETTINGS = {
    "@jupyterlab/docmanager-extension:plugin": {"autosaveInterval": 5},  # Seconds.
    "@jupyterlab/notebook-extension:tracker": {"windowingMode": "none"},  # Draw every cell.
}
# The start of the statement with which JupyterLite's page loads the application.
_LOAD_APP = "await import("


def address(name: str, for_students: bool = False) -> str:
    """Return the URL, from the top of the site, that opens the notebook file `name`."""
    folder = _STUDENT_COPIES if for_students else _LESSONS
    return f"lite/lab/index.html?path={folder}/{name}"


def build(out: Path, scratch: Path, pyodide: Path | None = None) -> None:
    """Build JupyterLite, with the notebooks and the wheels that they install.

    Args:
        out: The folder to be served.
        scratch: An empty or new folder for the inputs, which JupyterLite finds by their names.
        pyodide: A folder with a Pyodide to serve as well. Without one, the reader's browser
            fetches Pyodide from its usual host.
    """
    _write_notebooks(scratch / "files")
    _build_own_wheel(scratch / "pypi")
    _download_wheels(scratch / "pypi")
    if pyodide:
        shutil.copytree(pyodide, scratch / "static" / "pyodide")
    _write_settings(scratch, out)
    run_quietly("JupyterLite", "jupyterlite_core", "build", cwd=scratch)
    _add_scripts(out / "lab" / "index.html")


def _write_notebooks(files: Path) -> None:
    """Write two browser copies of each notebook under `files`: with and without its solutions."""
    (files / _LESSONS).mkdir(parents=True)
    (files / _STUDENT_COPIES).mkdir()
    for path in catalog.notebooks():
        lesson = path.read_bytes()
        _write_browser_copy(lesson, files / _LESSONS / path.name)
        _write_browser_copy(without_solutions(lesson), files / _STUDENT_COPIES / path.name)


def _write_browser_copy(notebook_json: bytes, destination: Path) -> None:
    """Write the notebook, adapted to the browser, to the file `destination`."""
    notebook = nbformat.reads(notebook_json.decode(), as_version=4)
    adapt_to_browser(notebook)
    # A Jupyter server joins the lines of each output, and JupyterLite does not. It would show
    # commas between them, and fail to make the table of contents.
    nbformat.write(notebook, destination, split_lines=False)


def _build_own_wheel(folder: Path) -> None:
    """Build coopamc's wheel in `folder`, without the notebooks that the usual wheel carries."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    project["tool"]["hatch"]["build"]["targets"]["wheel"] = {"only-include": ["coopamc"]}
    builder = WheelBuilder(str(ROOT), config=project)
    # `build` is a generator, and does nothing until it is read.
    list(builder.build(directory=str(folder), versions=["standard"]))


def _download_wheels(folder: Path) -> None:
    """Download the served packages into `folder`, at the versions that this interpreter has."""
    pins = [f"{name}=={version(name)}" for name in _SERVED_PACKAGES]
    run_quietly("pip", "pip", "download", "--no-deps", "--only-binary=:all:", *pins, cwd=folder)


def _write_settings(scratch: Path, out: Path) -> None:
    """Write the three JSON files that configure the build, the application and JupyterLab."""
    installed_extensions = Path(sys.prefix, "share", "jupyter", "labextensions")
    build_options = {
        "apps": ["lab"],
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
        # Take the listed extensions, and not all that happen to be installed.
        "ignore_sys_prefix": ["federated_extensions"],
        "federated_extensions": [str(installed_extensions / name) for name in _LAB_EXTENSIONS],
        "output_dir": str(out),
    }
    app_settings = {"jupyter-lite-schema-version": 0, "jupyter-config-data": _APP_SETTINGS}
    contents = {
        "jupyter_lite_config.json": {"LiteBuildConfig": build_options},
        "jupyter-lite.json": app_settings,
        "overrides.json": _LAB_SETTINGS,
    }
    for name, content in contents.items():
        (scratch / name).write_text(json.dumps(content))


def _add_scripts(page: Path) -> None:
    """Edit JupyterLite's built page, so that it runs the scripts in the folder `lab`.

    earlier_work.js, which copies the work saved under release 0.3.0, ends before the application
    loads. The others go at the end of the page.
    """
    html = page.read_text(encoding="utf-8")
    if html.count(_LOAD_APP) != 1:
        raise ValueError(f"JupyterLite's page must have {_LOAD_APP!r} once, to take our script")
    shutil.copy(_SCRIPTS / "earlier_work.js", page.parent)
    html = html.replace(_LOAD_APP, f"await import('./earlier_work.js');\n{_LOAD_APP}")

    scripts = [(_SCRIPTS / name).read_text(encoding="utf-8") for name in _PAGE_SCRIPTS]
    for script in (_preloading_table(), *scripts):
        html = html.replace("</body>", f"<script>\n{script}</script></body>")
    page.write_bytes(html.encode())


def _preloading_table() -> str:
    """Return the script that defines the table of each lesson's code, which preload.js reads."""
    code_by_stem = {
        path.stem: preloading_code(nbformat.read(path, as_version=4))
        for path in catalog.notebooks()
    }
    return f"const PRELOADING_CODE = {json.dumps(code_by_stem)};\n"
