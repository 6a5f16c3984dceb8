"""Running commands: `coopamc`, and the notebooks that it executes."""

from .commands import main
from .stopping import run_as_command

__all__ = ["main", "run_as_command"]
