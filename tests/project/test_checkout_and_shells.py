"""What another system's git and shell make of the repository and of its documented commands."""

import re
import shutil

import pytest
from cases import ROOT
from commands import git

# One of each kind of file that is run by a shell, or compared byte for byte.
EXACT_FILES = [
    "Makefile",
    ".ci/run",
    "tools/venv.sh",
    "notebooks/00_start_here.ipynb",
    "tests/released/0.2.0/results.json",
    *(f"figures/fig2_cooperative_vs_amc.{kind}" for kind in ("csv", "pdf", "png", "svg")),
]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]


def test_git_for_windows_checks_out_the_same_bytes(tmp_path):
    origin = tmp_path / "origin"
    for name in (".gitattributes", *EXACT_FILES):
        (origin / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, origin / name)
    git("init", cwd=origin)
    git("add", ".", cwd=origin)
    git("commit", "-m", "Copy", cwd=origin)
    git("clone", "--config", "core.autocrlf=true", origin, "clone", cwd=tmp_path)
    for name in EXACT_FILES:
        assert (tmp_path / "clone" / name).read_bytes() == (ROOT / name).read_bytes(), name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_command_can_be_pasted_into_zsh(page):
    """At its prompt, zsh takes # for an argument, and stops at a pattern that matches no file."""
    text = page.read_text(encoding="utf-8")
    blocks = re.findall(r"```(?:sh|bash|shell|console|bat)\n(.*?)```", text, re.DOTALL)
    for command in "".join(blocks).splitlines():
        outside_quotes = re.sub(r"\"[^\"]*\"|'[^']*'", "", command)
        assert not re.search(r"[#*?!\[]", outside_quotes), command
