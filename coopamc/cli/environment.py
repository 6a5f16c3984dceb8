"""The environment of a kernel whose results must not depend on who runs it."""

import os
from pathlib import Path

from ..plumbing.progress import SWITCH

_PERSONAL = ("MPLBACKEND", "PYTHONSTARTUP", "PYTHONWARNINGS", "PYTHONOPTIMIZE", "JUPYTER_PATH")


def impersonal(scratch: Path) -> dict[str, str]:
    """This process's environment, with IPython, Jupyter and matplotlib settings in `scratch`."""
    for folder in ("ipython", "jupyter"):
        (scratch / folder).mkdir(exist_ok=True)
    (scratch / "matplotlibrc").touch()
    return {name: value for name, value in os.environ.items() if name not in _PERSONAL} | {
        "IPYTHONDIR": str(scratch / "ipython"),
        "JUPYTER_CONFIG_DIR": str(scratch / "jupyter"),
        "MATPLOTLIBRC": str(scratch / "matplotlibrc"),
        SWITCH: "0",
        # Kernels run side by side, and their matrix libraries would fight over the cores.
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
    }
