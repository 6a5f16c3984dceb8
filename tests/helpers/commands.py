"""Running commands as a user would, in the repository or in a copy of it."""

import os
import shutil
import subprocess
import sys

import nbformat
import pandas as pd
from cases import ROOT
from pictures import as_png, look_alike

from coopamc.cli import catalog

# `make test PYTHON=python` hands these down, and a make that a test starts would obey them.
MAKE_OPTIONS = ("MAKEFLAGS", "PYTHON", "BASE_PYTHON", "PARAMS", "OUT")


def run(*command, cwd, **variables):
    command = [str(word) for word in command]
    environment = {name: value for name, value in os.environ.items() if name not in MAKE_OPTIONS}
    environment |= {name: str(value) for name, value in variables.items()}
    return subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)


def git(*arguments, cwd):
    """Run git without the user's settings, and return what it printed."""
    author = ("-c", "user.name=test", "-c", "user.email=")
    no_settings = {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_SYSTEM": os.devnull}
    result = run("git", *author, *arguments, cwd=cwd, **no_settings)
    assert result.returncode == 0, result.stderr
    return result.stdout.strip()


def make(*arguments, cwd=ROOT, **environment):
    return run("make", *arguments, f"PYTHON={sys.executable}", cwd=cwd, **environment)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.glob("[!.]*.*")}


def clone(folder):
    for name in ("coopamc", "tools"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("Makefile", "pyproject.toml", "requirements.lock", "README.md", "conftest.py"):
        shutil.copy(ROOT / name, folder)
    for name in ("notebooks", "figures", "tests"):
        (folder / name).mkdir()
    for path in (*catalog.notebooks(), ROOT / "figures/.paper-only"):
        shutil.copy(path, folder / path.relative_to(ROOT))
    return folder


def replace_cells(path, *sources):
    """Make the notebook at `path` a parameters cell followed by `sources`."""
    notebook = nbformat.read(path, 4)
    first = nbformat.v4.new_code_cell('out_dir = ""', metadata={"tags": ["parameters"]})
    notebook.cells = [first, *map(nbformat.v4.new_code_cell, sources)]
    nbformat.write(notebook, path)


def assert_same_figures(fresh, committed, rtol, kinds=(".png", ".pdf", ".svg")):
    made, kept = (
        {x for x in contents(folder) if x.endswith((".csv", *kinds))}
        for folder in (fresh, committed)
    )
    assert made == kept
    for path in committed.glob("*.csv"):
        frames = pd.read_csv(fresh / path.name), pd.read_csv(path)
        pd.testing.assert_frame_equal(*frames, rtol=rtol, atol=rtol / 10, obj=path.name)
    images = (path for path in committed.iterdir() if path.suffix in kinds)
    assert [x.name for x in images if not look_alike(as_png(fresh / x.name), as_png(x))] == []
