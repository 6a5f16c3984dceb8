"""The notebooks of each release run on this package, with all of their assertions."""

import json

import pytest
import releases

from coopamc.cli import runner


@pytest.mark.parametrize(("version", "name"), releases.NOTEBOOKS)
def test_a_notebook_runs_and_its_student_copy_is_its_first_part(version, name, tmp_path):
    """A student copy lacks the solutions. Running them last tries both copies in one kernel."""
    notebook = releases.notebook(version, name)
    notebook["cells"].sort(key=lambda cell: "solution" in cell["metadata"].get("tags", []))
    path = tmp_path / f"{name}.ipynb"
    path.write_text(json.dumps(notebook))
    (executed,) = runner.run([path], {"out_dir": ""})[0].values()
    outputs = [output for cell in executed.cells for output in cell.get("outputs", [])]
    shown = [output.get("data", {}) for output in outputs]
    printed = "".join(output.get("text", "") for output in outputs)
    folded = "".join(data.get("text/plain", "") for data in shown)
    assert (printed + folded).count(": correct.") == printed.count(": not answered yet.")
    assert any("image/png" in data for data in shown)
