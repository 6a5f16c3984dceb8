import re
import shutil
import tomllib

import record_release
import releases
import yaml
from cases import ROOT
from commands import run
from packaging.requirements import Requirement

import coopamc as ca

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]
ENVIRONMENT = yaml.safe_load((ROOT / "environment.yml").read_text())
# The packages that compute, draw or print what the notebooks and figures/ store.
DECIDE_OUTPUTS = ("matplotlib", "numpy", "pandas", "scipy", "sympy")


def conda_requirements():
    """What environment.yml asks of conda and of pip, by name, less Python and the package."""
    *from_conda, pip_section = ENVIRONMENT["dependencies"]
    lines = {*from_conda, *pip_section["pip"]} - {"python=3.11", "-e ."}
    return {requirement.name: requirement for requirement in map(Requirement, lines)}


def locked_version(name):
    """The lock's pin for the Python of environment.yml."""
    python = {"python_version": "3.11", "python_full_version": "3.11.0"}
    lines = (ROOT / "requirements.lock").read_text().splitlines()
    pins = [Requirement(line) for line in lines if line.startswith(f"{name}==")]
    (pin,) = [pin for pin in pins if not pin.marker or pin.marker.evaluate(python)]
    return pin.specifier


def test_environment_yml_has_what_pyproject_asks_for_with_make_and_without_qt():
    expected = {"make": "", "pip": ""}
    for line in (*PROJECT["dependencies"], *EXTRAS["lab"], *EXTRAS["test"]):
        requirement = Requirement(line)
        expected[requirement.name] = requirement.specifier
    for name in DECIDE_OUTPUTS:
        expected[name] = locked_version(name)
    expected["matplotlib-base"] = expected.pop("matplotlib")
    assert {name: asked.specifier for name, asked in conda_requirements().items()} == expected


def test_environment_yml_installs_the_package_on_a_python_that_binder_can_read():
    oldest = PROJECT["requires-python"].removeprefix(">=")
    assert f"python={oldest}" in ENVIRONMENT["dependencies"]
    assert "-e ." in ENVIRONMENT["dependencies"][-1]["pip"]


def test_the_lock_is_checked_on_every_system_of_the_workflow(tmp_path):
    stand_in = tmp_path / "uv"
    stand_in.write_text('#!/bin/sh\necho "$*" >&2\n')
    stand_in.chmod(0o755)
    asked = run(shutil.which("sh"), "tools/check_lock.sh", cwd=ROOT, PATH=tmp_path).stderr
    for system in ("linux", "darwin", "windows"):
        assert re.search(rf"--python-platform \S*{system}", asked), system


def test_the_lock_pins_every_requirement_and_names_no_host():
    lock = (ROOT / "requirements.lock").read_text()
    pins = re.findall(r"^([\w.-]+)==(\S+)", lock, re.MULTILINE)
    for group in (PROJECT["dependencies"], *EXTRAS.values()):
        for requirement in map(Requirement, group):
            versions = [version for name, version in pins if name == requirement.name]
            assert versions and all(version in requirement.specifier for version in versions)
    assert "://" not in lock


def test_the_citation_has_the_version_a_date_and_the_paper():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    assert citation["version"] == ca.__version__ and citation["date-released"].year >= 2026
    assert citation["preferred-citation"]["year"] == 2008


def test_the_api_page_lists_the_public_names():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [name for name in ca.__all__ if f"`{name}`" not in page] == []


def test_the_api_page_lists_every_released_inner_name():
    listed = set(record_release.public_names())
    for version in releases.VERSIONS:
        for name in releases.interface(version)["signatures"]:
            owner = name.rpartition(".")[0]  # A member may have moved to a base class.
            assert name in listed or owner in listed, name
