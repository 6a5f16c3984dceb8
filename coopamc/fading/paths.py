"""Random gains of the form |direct + scatter × w|², where w is complex Gaussian."""

import math
from typing import Any

import numpy as np

from ..plumbing.checks import Array

RAREST = 1e-5


def draw_paths(fading: Any, rng: np.random.Generator, size: int, above: float = 0.0) -> Array:
    """Rows of (direct, scatter, w) whose gain is at least `above`, by rejection.

    `fading` has the method `paths`, as `Rice` does.
    """
    chance = math.exp(fading.log_survival(np.array([above]))[0]) if above and size else 1
    if chance < RAREST:
        raise ValueError(
            f"to simulate waiting under {fading!r} fading, the link must be usable in at least "
            f"{RAREST:g} of its frames; got {chance:.2g}"
        )
    kept = [np.empty((0, 3), complex)]
    while (missing := size - sum(map(len, kept))) > 0:
        count = min(int(1.2 * missing / chance) + 16, 2**18) if above else missing
        rows = np.column_stack([*fading.paths(rng, count), complex_normal(rng, count)])
        kept.append(rows[power(rows) >= above])
    return np.concatenate(kept)[:size]


def power(rows: Array) -> Array:
    return np.abs(rows[:, 0] + rows[:, 1] * rows[:, 2]) ** 2


def complex_normal(rng: np.random.Generator, *shape: int) -> Array:
    """Circular Gaussian numbers with unit power."""
    return (rng.standard_normal((*shape, 2)) * math.sqrt(0.5)).view(complex)[..., 0]
