"""Run a tool whose output matters only if it fails."""

import subprocess
import sys
from pathlib import Path


def run_quietly(name: str, module: str, *arguments: object, cwd: Path) -> None:
    """Its traceback on Ctrl-C is not shown either."""
    command = [sys.executable, "-m", module, *map(str, arguments)]
    done = subprocess.run(command, cwd=cwd, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode:
        said = done.stdout.decode(errors="replace")[-3000:]
        raise ValueError(f"{name} failed, so the site was left as it was:\n{said}")
