import re
import tomllib

import yaml
from cases import ROOT
from packaging.requirements import Requirement

import coopamc as ca

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]


def test_environment_yml_is_in_step_with_pyproject():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    expected = {*PROJECT["dependencies"], *EXTRAS["lab"], *EXTRAS["test"]}
    expected -= {"ipywidgets>=7.7"}  # That floor is for Colab, and the lab extra raises it.
    expected |= {"python" + PROJECT["requires-python"].removeprefix(">"), "pip"}
    assert {*listed[:-1], *listed[-1]["pip"]} == expected | {"-e ."}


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
