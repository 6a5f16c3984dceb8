"""From an argument such as `fading_m=(2, 1)` to fading models."""

from typing import Any

import numpy as np

from ..plumbing import checks
from .interface import Fading
from .rayleigh import Rayleigh

MAX_FADING_M = 200
PAIR = (tuple, list, np.ndarray)
FadingChoice = float | Fading | tuple[float | Fading, float | Fading]


def fading_pair(fading_m: Any) -> tuple[Fading, Fading]:
    """The S-D and R-D fading models that a `fading_m` argument stands for."""
    if not isinstance(fading_m, PAIR):
        return (_fading_model(fading_m),) * 2
    if getattr(fading_m, "ndim", 1) != 1 or len(fading_m) != 2:
        raise ValueError(f"fading_m must be one number or a pair (S-D, R-D); got {fading_m!r}")
    return _fading_model(fading_m[0]), _fading_model(fading_m[1])


def _fading_model(m: Any) -> Fading:
    if isinstance(m, Fading):
        return m
    allowed = f"from 0.5 to {MAX_FADING_M}"
    m = checks.number("fading_m", m, allowed, lambda x: (x >= 0.5) & (x <= MAX_FADING_M))
    if m == 1:
        return Rayleigh()
    from .nakagami import Nakagami  # Loads SciPy, which Rayleigh fading does not need.

    return Nakagami(m)
