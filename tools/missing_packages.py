"""Say in one line what the running interpreter lacks for a group of make targets."""

import re
import sys
import tomllib
from importlib import metadata
from pathlib import Path


def is_installed(name: str) -> bool:
    return next(iter(metadata.distributions(name=name)), None) is not None


if __name__ == "__main__":
    group = sys.argv[1]
    project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = project["dependencies"] + project["optional-dependencies"].get(group, [])
    names = [re.split(r"[^\w.-]", requirement)[0] for requirement in wanted]
    if missing := [name for name in names if not is_installed(name)]:
        target = "." if group == "core" else f".[{group}]"
        sys.exit(
            f"coopamc: {sys.executable} lacks {', '.join(missing)}. Run it with "
            f"-m pip install '{target}', or leave PYTHON out to let make build .venv"
        )
