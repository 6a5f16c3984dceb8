"""From an argument such as `fading_m=(2, 1)` to fading models."""

from typing import Any

import numpy as np

from ..plumbing import checks
from ..plumbing.warn import warn
from .interface import Fading
from .nakagami import Nakagami
from .rayleigh import Rayleigh

MAX_FADING_M = 200
PAIR = (tuple, list, np.ndarray)
FadingChoice = float | Fading | tuple[float | Fading, float | Fading]


def fading_pair(choice: Any, name: str = "fading_m") -> tuple[Fading, Fading]:
    """The S-D and R-D fading models that an argument stands for."""
    if not isinstance(choice, PAIR):
        return (fading_model(choice, name),) * 2
    if getattr(choice, "ndim", 1) != 1 or len(choice) != 2:
        raise ValueError(f"{name} must be one number or a pair (S-D, R-D); got {choice!r}")
    return fading_model(choice[0], name), fading_model(choice[1], name)


def warn_if_it_could_be_a_sweep(choice: Any, name: str, shape: tuple[int, ...]) -> None:
    """Warn of a checked pair that could have been meant as two points, in a sweep of this `shape`.

    The other arguments are swept by a list or an array that broadcasts with them. A tuple is
    the way to say that a pair is meant.
    """
    if not isinstance(choice, list | np.ndarray):
        return
    direct, relay = choice
    broadcasts = shape == () or shape[-1] in (1, 2)
    if broadcasts and direct != relay:
        warn(
            f"{name} is not swept: it is read as a pair, with {direct} on the S-D link and {relay} "
            f"on the R-D link at every point. If you mean that, write it as a tuple, "
            f"{name}=(sd, rd). To compare the two, make a scenario for each, as in "
            f"[Scenario.on_line(10, {name}=x) for x in values]"
        )


def fading_model(m: Any, name: str) -> Fading:
    if isinstance(m, Fading) and not isinstance(m, type):
        with np.errstate(all="ignore"):
            whole, far = m.log_survival(np.array([0, 1e150]), 1.0)
        if not (abs(whole) < 1e-6 and np.isfinite(far)):
            warn(
                f"with a tilt of 1, log_survival of {m!r} must be 0 at a gain of 0 and finite at "
                f"1e150; got {whole:.3g} and {far:.3g}, so designs on it cannot be trusted"
            )
        return m
    allowed = f"from 0.5 to {MAX_FADING_M}"
    if name != "fading_m":
        allowed = f"a model such as Rice(6), with all four methods of Fading, or an m {allowed}"
    m = checks.number(name, m, allowed, lambda x: (x >= 0.5) & (x <= MAX_FADING_M))
    return Rayleigh() if m == 1 else Nakagami(m)
