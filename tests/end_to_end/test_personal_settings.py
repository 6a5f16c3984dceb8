"""A reader's own notebooks and settings must not change the paper's results."""

import sys
import zipfile

import nbformat
import pytest
from commands import clone, contents, make, replace_cells, run

from coopamc.cli import catalog

PYTEST = sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-q"


@pytest.fixture
def lived_in(tmp_path):
    folder = clone(tmp_path) / "notebooks"
    text = (folder / "04_joint_design.ipynb").read_text(encoding="utf-8")
    (folder / "04_my_experiment.ipynb").write_text(text.replace('"d = 0.2 ', '"d = 0.6 '), "utf-8")
    for name in ("04_notes.ipynb", "Untitled.ipynb"):
        (folder / name).touch()
    (folder / "scratch.py").write_text("1 / 0")
    return tmp_path


def test_only_shipped_notebooks_are_run_tested_and_packaged(lived_in):
    shipped = [path.name for path in catalog.notebooks()]
    listing = "from coopamc.cli import catalog; print(*(x.name for x in catalog.notebooks()))"
    assert run(sys.executable, "-c", listing, cwd=lived_in).stdout.split() == shipped

    collected = run(*PYTEST, "--collect-only", "notebooks", cwd=lived_in)
    names = {x.split("::")[0].split("/")[1] for x in collected.stdout.splitlines() if "::" in x}
    assert collected.returncode == 0 and sorted(names) == shipped

    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", cwd=lived_in)
    packed = zipfile.ZipFile(next(lived_in.glob("dist/*.whl"))).namelist()
    assert sorted(x.split("/")[-1] for x in packed if "/notebooks/" in x) == shipped


def test_edited_defaults_cannot_reach_the_papers_folder(lived_in):
    folder = lived_in / "notebooks"
    (folder / "04_my_experiment.ipynb").replace(folder / "04_joint_design.ipynb")
    for arguments in ((), ("OUT=figures",)):
        result = make("figures", *arguments, cwd=lived_in)
        assert (
            result.returncode and "04_joint_design.ipynb was edited to say d = 0.6" in result.stderr
        )
    assert contents(lived_in / "figures") == {}


def test_a_damaged_shipped_notebook_is_named(lived_in):
    (lived_in / "notebooks" / "05_fixed_rate.ipynb").write_text("")
    assert "05_fixed_rate.ipynb must be a notebook" in make("figures", cwd=lived_in).stderr


def test_nbval_ignores_personal_settings_and_sees_a_stale_picture(lived_in):
    profile = lived_in / "ipython" / "profile_default"
    profile.mkdir(parents=True)
    (profile / "ipython_config.py").write_text('c.InteractiveShell.ast_node_interactivity = "all"')
    path = lived_in / "notebooks" / "01_system_model.ipynb"
    notebook = nbformat.read(path, 4)
    outputs = (x for cell in notebook.cells for x in cell.get("outputs", []))
    pictures = [x.data for x in outputs if "image/png" in x.get("data", {})]
    pictures[0]["image/png"] = pictures[1]["image/png"]
    nbformat.write(notebook, path)
    result = run(*PYTEST, path, cwd=lived_in, IPYTHONDIR=profile.parent)
    assert "\n1 failed, " in result.stdout and "The stored picture is stale" in result.stdout


def test_edited_defaults_may_write_elsewhere(lived_in):
    for path in catalog.notebooks(catalog.EXTENSIONS):
        replace_cells(lived_in / "notebooks" / path.name)
    notebook = nbformat.read(lived_in / "notebooks" / path.name, 4)
    notebook.cells[0].source += "\nd = 0.6"
    notebook.cells.append(nbformat.v4.new_code_cell("open(out_dir + '/d.txt', 'w').write(str(d))"))
    nbformat.write(notebook, lived_in / "notebooks" / path.name)
    assert make("extensions", "OUT=mine", cwd=lived_in).returncode == 0
    assert contents(lived_in / "mine") == {"d.txt": b"0.6"}
