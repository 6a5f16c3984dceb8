"""The notebooks of release 0.2.0 run on this package, with all of their assertions."""

import json

import pytest
from cases import ROOT

from coopamc.cli import runner

NOTEBOOKS = sorted((ROOT / "tests" / "released" / "0.2.0" / "notebooks").iterdir())


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_and_its_student_copy_is_its_first_part(path, tmp_path):
    """A student copy lacks the solutions. Running them last tries both copies in one kernel."""
    notebook = json.loads(path.read_bytes())
    notebook["cells"].sort(key=lambda cell: "solution" in cell["metadata"].get("tags", []))
    (tmp_path / path.name).write_text(json.dumps(notebook))
    (executed,) = runner.run([tmp_path / path.name], {"out_dir": ""})[0].values()
    said = "".join(x.get("text", "") for c in executed.cells for x in c.get("outputs", []))
    assert said.count(": correct.") == said.count(": not answered yet.")
    assert any(
        "image/png" in x.get("data", {}) for c in executed.cells for x in c.get("outputs", [])
    )
