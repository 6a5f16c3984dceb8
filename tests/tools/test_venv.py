"""Building and repairing .venv, with stand-ins for Python that install nothing."""

import shutil
import sys

import pytest
from cases import ROOT
from commands import run

PACKAGE = ".venv/lib/python3/site-packages/ruff-1.0.dist-info"
STAND_IN = """#!/bin/sh
case "$*" in
  *version_info*) echo {minor} ;;
  *_base_executable*) echo "$0" ;;
  "-m venv .venv") mkdir -p .venv/bin; ln -s "$0" .venv/bin/python; ln -s "$0" .venv/bin/pip ;;
  *"pip install"*) echo "3.{minor} $*" >>installs; mkdir -p {package} ;;
esac
"""


class Machine:
    def __init__(self, folder):
        self.bin, self.clone = folder / "bin", folder / "my clone"
        self.bin.mkdir()
        shutil.copytree(ROOT / "tools", self.clone / "tools")
        for name in ("Makefile", "pyproject.toml", "requirements.lock"):
            shutil.copy(ROOT / name, self.clone)
        for name in ("sh", "make", "sed", "grep", "find", "rm", "mkdir", "touch", "ln"):
            (self.bin / name).symlink_to(shutil.which(name))

    def add(self, name, minor):
        (self.bin / name).write_text(STAND_IN.format(minor=minor, package=PACKAGE))
        (self.bin / name).chmod(0o755)
        return self.bin / name

    def make(self, *arguments):
        return run(self.bin / "make", "figures", *arguments, cwd=self.clone, PATH=self.bin)

    @property
    def installs(self):
        return (self.clone / "installs").read_text().splitlines()


@pytest.fixture
def machine(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHON", "python")  # As under `make test PYTHON=python`.
    machine = Machine(tmp_path)
    machine.add("python3", 8)
    return machine


def test_an_old_python3_alone_gets_a_way_forward(machine):
    result = machine.make()
    assert result.returncode and "BASE_PYTHON=" in result.stderr
    assert "is not Python 3.11" in machine.make("BASE_PYTHON=python3").stderr
    assert not (machine.clone / ".venv").exists()
    assert machine.make(f"BASE_PYTHON={machine.add('my own', 12)}").returncode == 0
    assert machine.installs == ["3.12 -m pip install --quiet -c requirements.lock -e ."]


def test_a_newer_python_is_found_and_installed_into_once(machine):
    machine.add("python3.16", 16)
    machine.add("python3.13", 13)
    assert machine.make().returncode == machine.make().returncode == 0
    assert [line[:4] for line in machine.installs] == ["3.13"]


def test_a_package_that_another_tool_removed_is_installed_again(machine):
    machine.add("python3.13", 13)
    machine.make()
    (machine.clone / PACKAGE).rmdir()
    assert machine.make().returncode == machine.make().returncode == 0
    assert len(machine.installs) == 2


def test_a_python_past_the_pins_takes_the_ranges_and_says_so(machine):
    machine.add("python3.16", 16)
    assert "version ranges" in machine.make().stdout
    assert machine.installs == ["3.16 -m pip install --quiet -e ."]


def test_a_lost_python_or_a_moved_clone_is_repaired(machine):
    machine.add("python3.11", 11)
    gone = machine.add("python3.12", 12)
    machine.make()
    gone.unlink()
    machine.make()
    machine.clone = machine.clone.rename(machine.clone.with_name("moved"))
    assert machine.make().returncode == 0
    assert [line[:4] for line in machine.installs] == ["3.12", "3.11", "3.11"]


def test_someone_elses_venv_is_used_but_never_deleted(machine):
    python = machine.add("python3.12", 12)
    run(python, "-m", "venv", ".venv", cwd=machine.clone)
    assert machine.make().returncode == 0 and len(machine.installs) == 1
    python.unlink()
    machine.add("python3.13", 13)
    assert "not made by this Makefile" in machine.make().stderr
    assert (machine.clone / ".venv/bin/python").is_symlink()


def test_a_named_python_without_the_packages_gets_one_line(tmp_path):
    run(sys.executable, "-m", "venv", "--without-pip", "bare", cwd=tmp_path)
    result = run("make", "figures", f"PYTHON={tmp_path}/bare/bin/python", cwd=ROOT, PYTHONPATH="")
    advice, from_make = result.stderr.splitlines()
    assert "lacks" in advice and "ipykernel" in advice and "pip install '.'" in advice
    assert "Error" in from_make
