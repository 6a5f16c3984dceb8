"""The environment of a kernel whose results must not depend on who runs it."""

import os
from pathlib import Path

from ..plumbing import progress

_PERSONAL = ("MPLBACKEND", "PYTHONSTARTUP", "PYTHONWARNINGS", "PYTHONOPTIMIZE", "JUPYTER_PATH")


def impersonal(scratch: Path) -> dict[str, str]:
    """A copy of this process's environment variables, without the user's own settings.

    It points IPython, Jupyter and matplotlib at empty settings, which it makes in `scratch`.
    """
    ipython_folder = scratch / "ipython"
    jupyter_folder = scratch / "jupyter"
    matplotlibrc = scratch / "matplotlibrc"
    ipython_folder.mkdir(exist_ok=True)
    jupyter_folder.mkdir(exist_ok=True)
    matplotlibrc.touch()

    inherited = {name: value for name, value in os.environ.items() if name not in _PERSONAL}
    return inherited | {
        "IPYTHONDIR": str(ipython_folder),
        "JUPYTER_CONFIG_DIR": str(jupyter_folder),
        "MATPLOTLIBRC": str(matplotlibrc),
        progress.SWITCH: "0",  # A progress bar would end up among a notebook's outputs.
        # Older kernels start a debugger, which would warn of Python's frozen modules.
        "PYDEVD_DISABLE_FILE_VALIDATION": "1",
        # Kernels run side by side, and their matrix libraries would fight over the cores.
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
    }
