"""Run a step of the site's build whose output matters only if it fails."""

import subprocess
import sys
from pathlib import Path

_CHARACTERS_SHOWN = 3000


def run_quietly(name: str, module: str, *arguments: object, cwd: Path) -> None:
    """Run `python -m module arguments` in the folder `cwd`, with its output hidden.

    Hiding it also keeps the program's traceback off the screen after Ctrl-C.

    Raises:
        ValueError: If it fails. The message calls it `name`, and quotes the end of its output.
    """
    command = [sys.executable, "-m", module, *map(str, arguments)]
    process = subprocess.run(command, cwd=cwd, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if process.returncode != 0:
        output = process.stdout.decode(errors="replace")
        end_of_output = output[-_CHARACTERS_SHOWN:]
        raise ValueError(f"{name} failed, so the site was left as it was:\n{end_of_output}")
