"""Random gains of the form |direct + scatter × w|², where w is complex Gaussian."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from ..plumbing.checks import Array
from .interface import Fading

# One draw of a link: two real amplitudes, and w, which has unit power.
_PATHS = np.dtype([("direct", float), ("scatter", float), ("w", complex)])
# Rejection sampling refuses to look for gains that are rarer than this.
RAREST = 1e-5
# A round of it proposes this factor and this number more than it should need, up to a limit.
_SPARE_FACTOR = 1.2
_SPARE_PROPOSALS = 16
_MOST_PROPOSALS = 2**18


class Amplitudes(NamedTuple):
    """Those of the direct path and of the scatter, each with one value per draw."""

    direct: Array
    scatter: Array


class PathFading(Fading, Protocol):
    """A fading model whose gain has this form, as `Rice` and `Lutz` have."""

    def paths(self, rng: np.random.Generator, size: int) -> Amplitudes:
        """The amplitudes for `size` independent draws."""


def draw_paths(fading: PathFading, rng: np.random.Generator, size: int, above: float = 0) -> Array:
    """`size` draws whose gain is at least `above`, found by rejection.

    The result is a structured array with the fields "direct", "scatter" and "w".
    """
    if above == 0 or size == 0:
        return _propose(fading, rng, size)
    probability = math.exp(fading.log_survival(np.array([above]))[0])
    if probability < RAREST:
        raise ValueError(
            f"to simulate waiting under {fading!r} fading, the link must be usable in at least "
            f"{RAREST:g} of its frames; got {probability:.2g}"
        )
    rounds = []
    missing = size
    while missing > 0:
        count = min(int(_SPARE_FACTOR * missing / probability) + _SPARE_PROPOSALS, _MOST_PROPOSALS)
        proposed = _propose(fading, rng, count)
        accepted = proposed[power(proposed) >= above]
        rounds.append(accepted)
        missing -= len(accepted)
    return np.concatenate(rounds)[:size]


def _propose(fading: PathFading, rng: np.random.Generator, size: int) -> Array:
    """`size` draws of any gain."""
    paths = np.empty(size, _PATHS)
    paths["direct"], paths["scatter"] = fading.paths(rng, size)
    paths["w"] = complex_normal(rng, size)
    return paths


def power(paths: Array) -> Array:
    """The gain of each draw from `draw_paths`."""
    return np.abs(paths["direct"] + paths["scatter"] * paths["w"]) ** 2


def complex_normal(rng: np.random.Generator, *shape: int) -> Array:
    """Circular Gaussian numbers with unit power."""
    real_and_imaginary = rng.standard_normal((*shape, 2)) * math.sqrt(0.5)
    return real_and_imaginary.view(complex).reshape(shape)  # A view spares a copy.
