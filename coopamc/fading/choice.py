"""From an argument such as `fading_m=(2, 1)` to fading models."""

from typing import Any

import numpy as np

from ..plumbing import checks
from ..plumbing.warn import warn
from .audit import warn_if_inconsistent
from .interface import Fading
from .lutz import Lutz
from .nakagami import Nakagami
from .rayleigh import Rayleigh
from .rice import Rice

MIN_FADING_M = 0.5
MAX_FADING_M = 200
# The types that are read as a pair (S-D, R-D).
PAIR = (tuple, list, np.ndarray)
FadingChoice = float | Fading | tuple[float | Fading, float | Fading]


def one_choice(fading_m: Any, fading: Any) -> tuple[str, Any]:
    """The name and the value of whichever of these two arguments was given."""
    if fading is None:
        return "fading_m", fading_m
    if isinstance(fading_m, PAIR) or fading_m != 1:
        raise ValueError(f"give fading or fading_m, not both; got {fading!r} and {fading_m!r}")
    return "fading", fading


def fading_pair(choice: Any, name: str = "fading_m") -> tuple[Fading, Fading]:
    """The S-D and R-D fading models that the argument called `name` stands for."""
    if not isinstance(choice, PAIR):
        model = fading_model(choice, name)
        return model, model
    is_flat = not isinstance(choice, np.ndarray) or choice.ndim == 1
    if not is_flat or len(choice) != 2:
        raise ValueError(f"{name} must be one number or a pair (S-D, R-D); got {choice!r}")
    direct, relay = choice
    return fading_model(direct, name), fading_model(relay, name)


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


def fading_model(choice: Any, name: str) -> Fading:
    """The model for one link: `choice` itself, or Nakagami fading if it is a number, m."""
    if isinstance(choice, Fading) and not isinstance(choice, type):
        if type(choice) not in (Rayleigh, Nakagami, Rice, Lutz):  # The tests check these.
            warn_if_inconsistent(choice)
        return choice
    allowed = f"from {MIN_FADING_M} to {MAX_FADING_M}"
    if name != "fading_m":
        allowed = f"a model such as Rice(6), with all four methods of Fading, or an m {allowed}"
    m = checks.number(name, choice, allowed, lambda x: (x >= MIN_FADING_M) & (x <= MAX_FADING_M))
    return Rayleigh() if m == 1 else Nakagami(m)
