"""Saved figures keep their names, and are fit for print wherever they are made."""

import re
import sys

import matplotlib as mpl
import pytest
from commands import contents, run

from coopamc import notebook as nb
from coopamc.cli.runner import _name_of_file

SCRIPT = """
import matplotlib as mpl
from coopamc import notebook as nb
{set_up}
fig, ax = nb.figure(width=3.5, height=2.8)
nb.curve(ax, [0, 10], [0.1, 1.3], "amc_only")
nb.save(fig, ".", "{name}")
"""


def test_names_that_differ_after_a_dot_get_files_of_their_own(tmp_path):
    fig, _ = nb.figure()
    for name, gain in (("gain_d0.2", 1), ("gain_d0.5", 2), ("ended.pdf", 3)):
        nb.save(fig, tmp_path, name, {"gain": [gain]})
    saved = contents(tmp_path)
    assert len(saved) == 12
    tables = [saved[f"{name}.csv"] for name in ("gain_d0.2", "gain_d0.5", "ended")]
    assert tables == [b"gain\n1.0\n", b"gain\n2.0\n", b"gain\n3.0\n"]
    with pytest.raises(ValueError, match="name must be a file's name"):
        nb.save(fig, tmp_path, "")


def test_runs_with_different_mode_files_never_share_a_folder():
    paths = ["a.csv", "a.xlsx", "old/a.csv", "a b.csv", "ab.csv", "hiperlan2_six.csv"]
    names = [_name_of_file(path) for path in (*paths, "hiperlan2_six")]
    assert len(set(names)) == len(names) and names[0] == _name_of_file("./a.csv") == "a"


def test_a_script_gives_a_lessons_file_at_the_width_that_it_asks_for(tmp_path):
    for name, set_up in (("script", ""), ("lesson", "nb.parameters({})")):
        code = SCRIPT.format(name=name, set_up=set_up)
        assert run(sys.executable, "-c", code, cwd=tmp_path).returncode == 0
    pdf = (tmp_path / "script.pdf").read_bytes()
    assert b"/Type3" not in pdf and b"/FontFile2" in pdf
    assert re.search(rb"/MediaBox \[ 0 0 252 ", pdf)  # 72 points to the inch.
    assert pdf == (tmp_path / "lesson.pdf").read_bytes()


def test_a_scripts_own_settings_stay():
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams["font.size"] = 8
        _, ax = nb.figure()
        assert ax.xaxis.label.get_size() == 8 and mpl.rcParams["axes.grid"]


def test_a_width_must_be_a_length():
    with pytest.raises(ValueError, match="width must be in inches, above 0; got 0"):
        nb.panels(("x", "y"), width=0)
