"""Run the `main` of a tool in this folder, with one-line errors and an orderly stop.

Usage: python tools/run.py TOOL [ARGUMENT ...]
TOOL is a module's name, such as build_site. The tool finds its arguments in `sys.argv[1:]`.
"""

import signal
import sys
from importlib import import_module

if __name__ == "__main__":
    # The imports take seconds and leave nothing to clean up, so Ctrl-C may simply end them.
    # That is why they come after this line.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    tool_name = sys.argv.pop(1)
    tool = import_module(tool_name)
    from coopamc.cli import run_as_command

    exit_status = run_as_command(tool.main)
    sys.exit(exit_status)
