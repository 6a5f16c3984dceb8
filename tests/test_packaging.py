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
    expected |= {"python" + PROJECT["requires-python"], "pip"}
    assert {entry for entry in listed if isinstance(entry, str)} == expected


def test_the_lock_pins_every_requirement_and_names_no_host():
    lock = (ROOT / "requirements.lock").read_text()
    pins = dict(re.findall(r"^([\w.-]+)==(\S+)", lock, re.MULTILINE))
    for group in (PROJECT["dependencies"], *EXTRAS.values()):
        for requirement in map(Requirement, group):
            assert pins[requirement.name] in requirement.specifier
    assert "://" not in lock


def test_the_citation_has_the_packages_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == ca.__version__


def test_the_api_page_lists_the_public_names():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [name for name in ca.__all__ if f"`{name}`" not in page] == []
