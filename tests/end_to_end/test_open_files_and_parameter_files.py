"""The commands on a machine with many cores, and papermill with one file for several lessons."""

import sys

import nbformat
import pandas as pd
from cases import ROOT
from commands import run
from pytest import approx

import coopamc as ca
from coopamc.cli import catalog

MANY_CORES_AND_FEW_FILES = """
import os, resource, sys
from pathlib import Path
from coopamc.cli import runner
os.cpu_count = lambda: 12
resource.setrlimit(resource.RLIMIT_NOFILE, (128, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
print(len(runner.run(sorted(Path().glob("*.ipynb")), {}).executed))
"""


def test_many_cores_do_not_run_out_of_open_files(tmp_path):
    cell = nbformat.v4.new_code_cell('out_dir = ""', metadata={"tags": ["parameters"]})
    metadata = {"kernelspec": {"name": "python3", "display_name": "", "language": "python"}}
    for number in range(len(catalog.SHIPPED)):
        notebook = nbformat.v4.new_notebook(cells=[cell], metadata=metadata)
        nbformat.write(notebook, tmp_path / f"{number}.ipynb")
    result = run(sys.executable, "-c", MANY_CORES_AND_FEW_FILES, cwd=tmp_path, PYTHONPATH=ROOT)
    assert result.stdout.split() == [str(len(catalog.SHIPPED))], result.stderr


def test_one_parameter_file_drives_figs_2_to_4(tmp_path):
    values = "d: 0.3\nd_compare: [0.6]\np_loss: 1e-4\nsnr_step_db: 10\nout_dir: out\n"
    (tmp_path / "mine.yaml").write_text(values)
    said = {}
    for source in catalog.notebooks(("04", "05", "06")):
        papermill = sys.executable, "-m", "papermill", "-f", "mine.yaml", source, source.name
        result = run(*papermill, cwd=tmp_path, PYTHONPATH=ROOT)
        assert result.returncode == 0, result.stderr
        said[source.name[:2]] = (tmp_path / source.name).read_text(encoding="utf-8")
    assert "notebook does not use" not in said["04"]
    assert "does not use d_compare." in said["05"] and "does not use d, d_compare." in said["06"]

    scenario = ca.Scenario.on_line([0, 10, 20, 30], d=0.3, p_loss=1e-4)
    fig2, fig3, fig4 = map(pd.read_csv, sorted(tmp_path.glob("out/fig*.csv")))
    for column in (fig2["cooperative_d0.3"], fig3["cooperative"]):
        assert column.tolist() == approx(ca.cooperative_arq(scenario).efficiency, rel=1e-6)
    assert fig4["traditional"].tolist() == approx(ca.traditional_arq(scenario).efficiency, rel=1e-6)
