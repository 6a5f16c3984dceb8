"""The Colab copies, in a clean environment with Colab's versions of what the package needs."""

import os
import shutil
import subprocess
import sys
import tomllib

import nbformat
from cases import ROOT
from packaging.requirements import Requirement
from website.hosted import Repository

from coopamc.cli import catalog

# From pip-freeze.txt in github.com/googlecolab/backend-info. Colab has no papermill.
COLAB = {
    "defusedxml": "0.7.1",
    "ipykernel": "6.17.1",
    "ipython": "7.34.0",
    "ipywidgets": "7.7.1",
    "jupyter_client": "7.4.9",
    "matplotlib": "3.10.0",
    "numpy": "2.1.3",
    "openpyxl": "3.1.5",
    "pandas": "2.2.3",
    "scipy": "1.16.3",
    "sympy": "1.14.0",
    "tqdm": "4.67.3",
}
PINS = [f"{name}=={version}" for name, version in COLAB.items()]
# Lesson 2 uses SymPy, 13 pandas and 12 the widgets.
LESSONS = ("00", "02", "04", "12", "13")
# In the kernel itself, after the copy has installed the package.
CHECK_VERSIONS = f"""
import importlib.metadata
found = {{name: importlib.metadata.version(name) for name in {list(COLAB)}}}
assert found == {COLAB}, found
"""
EXECUTE = """
import sys, nbclient, nbformat
notebook = nbformat.read(sys.argv[1], 4)
nbclient.execute(notebook, timeout=900, skip_cells_with_tag="none")
nbformat.write(notebook, sys.argv[1])
"""
# Within one cell, so that nothing that waits for the event loop can pass.
MOVE = """
controls, picture, _ = nb.explorer().children
before = bytes(picture.value)
controls.children[0].value = 20
assert bytes(picture.value) != before
"""


def test_each_dependency_has_colabs_version_and_the_manual_names_it():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needed = {Requirement(line).name for line in project["dependencies"]}
    assert needed - COLAB.keys() == {"papermill"}
    manual = (ROOT / "docs/running.md").read_text(encoding="utf-8").lower()
    assert [name for name, version in COLAB.items() if f"{name} {version}" not in manual] == []


def test_a_copy_installs_the_package_and_upgrades_nothing(tmp_path):
    def run(*command, cwd=tmp_path):
        environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
        environment["PATH"] = f"{tmp_path / 'env/bin'}{os.pathsep}{environment['PATH']}"
        return subprocess.check_output(command, cwd=cwd, env=environment, text=True)

    origin, python = tmp_path / "origin", tmp_path / "env/bin/python"
    for folder in ("coopamc", "notebooks", "tools"):
        shutil.copytree(
            ROOT / folder, origin / folder, ignore=shutil.ignore_patterns("__pycache__")
        )
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, origin)
    for command in ("init -q", "add .", "-c user.name=test -c user.email= commit -qm copy"):
        run("git", *command.split(), cwd=origin)
    repository = Repository.at(origin.as_uri(), origin)
    (origin / "coopamc" / "__init__.py").write_text("raise ImportError('main has moved on')")
    run("git", "-c", "user.name=test", "-c", "user.email=", "commit", "-qam", "later", cwd=origin)
    run(sys.executable, "-m", "venv", "env")
    run(python, "-m", "pip", "install", "--quiet", *PINS, "nbclient")

    for path in catalog.notebooks(LESSONS):
        copy = repository.colab_copy(nbformat.read(path, 4))
        copy.cells.append(nbformat.v4.new_code_cell(CHECK_VERSIONS))
        if "explorer" in path.name:
            copy.cells.append(nbformat.v4.new_code_cell(MOVE))
        nbformat.write(copy, tmp_path / path.name)
        run(python, "-c", EXECUTE, path.name)
        cells = nbformat.read(tmp_path / path.name, 4).cells
        shown = {kind for c in cells for x in c.get("outputs", []) for kind in x.get("data", {})}
        assert "image/png" in shown
        if "explorer" in path.name:
            assert "application/vnd.jupyter.widget-view+json" in shown

    installed = run(python, "-m", "pip", "freeze").replace("jupyter-client", "jupyter_client")
    assert set(PINS) <= set(installed.splitlines()) and "coopamc @ git+file:" in installed
