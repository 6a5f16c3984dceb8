"""From whatever NumPy takes as a seed to one whole number."""

import reprlib
from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np
from numpy.random import BitGenerator, Generator, RandomState, SeedSequence

from . import checks

Seed = int | Sequence[int] | Generator | BitGenerator | SeedSequence | RandomState | None

_SEED_BYTES = 16
MAX_SEED = 2 ** (8 * _SEED_BYTES)


def seed_number(seed: Any) -> int:
    """`seed` if it is a whole number, or else a number drawn from it.

    As in NumPy, a generator moves on, so that a second call gives another number, and None gives
    an unpredictable one. With one number, a run can seed a separate stream for each of its points.
    """
    checks.refuse_masked("seed", seed)
    if isinstance(seed, np.ndarray) and seed.ndim == 0:
        seed = seed.item()
    if isinstance(seed, Real):
        return checks.whole_number("seed", seed, 0, MAX_SEED)
    try:
        # Older versions of `default_rng` do not take a RandomState.
        source = seed if isinstance(seed, RandomState) else np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise ValueError(
            "seed must be a whole number from 0 up, a list of them, None, or NumPy's Generator, "
            f"BitGenerator, SeedSequence or RandomState; got {reprlib.repr(seed)}"
        ) from None
    return int.from_bytes(source.bytes(_SEED_BYTES), "little")
