"""Run the `main` of a tool in this folder, with one-line errors and an orderly stop."""

import signal
import sys
from importlib import import_module

if __name__ == "__main__":
    # The imports take seconds and leave nothing to clean up, so Ctrl-C may simply end them.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    tool = import_module(sys.argv.pop(1))
    sys.exit(import_module("coopamc.cli").run_as_command(tool.main))
