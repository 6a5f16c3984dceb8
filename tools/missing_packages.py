"""Fail, with one line of advice, if this interpreter lacks a package that a make target needs.

Usage, from the repository's root: python tools/missing_packages.py GROUP
GROUP is "core" or the name of an extra in pyproject.toml. Versions are not checked.
"""

import re
import sys
import tomllib
from importlib import metadata
from pathlib import Path


def required_names(group: str) -> list[str]:
    """Return the names of the project's dependencies, then those of the extra `group`, if any."""
    project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
    requirements = project["dependencies"] + project["optional-dependencies"].get(group, [])
    # A name ends at the first character that it cannot hold, such as ">" in "numpy>=2.0".
    return [re.split(r"[^\w.-]", requirement)[0] for requirement in requirements]


def is_installed(name: str) -> bool:
    """Return whether this interpreter has the distribution `name`, in any version."""
    try:
        metadata.distribution(name)
    except metadata.PackageNotFoundError:
        return False
    return True


def main(group: str) -> None:
    """Return if nothing is missing. Otherwise exit with status 1 and the pip command to run."""
    missing = [name for name in required_names(group) if not is_installed(name)]
    if not missing:
        return
    pip_target = "." if group == "core" else f".[{group}]"
    sys.exit(
        f"coopamc: {sys.executable} lacks {', '.join(missing)}. Run it with "
        f"-m pip install '{pip_target}', or leave PYTHON out to let make build .venv"
    )


if __name__ == "__main__":
    main(group=sys.argv[1])
