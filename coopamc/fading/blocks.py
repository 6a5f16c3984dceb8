"""Formulas that hold many terms for each gain work through long arrays in blocks."""

from collections.abc import Callable

import numpy as np

from ..plumbing.checks import Array

# So many gains at once keep the terms in the processor's cache, and bound the memory.
_BLOCK = 4096


def in_blocks(work: Callable[..., Array], *arrays: Array | float) -> Array:
    """`work` gets flat parts of the broadcast arrays. A single number stays one."""
    shape = np.broadcast(*arrays).shape
    flat = [np.ravel(x if np.size(x) == 1 else x + np.zeros(shape)) for x in arrays]
    parts = [
        work(*(x[start : start + _BLOCK] if len(x) > 1 else x for x in flat))
        for start in range(0, max(*map(len, flat), 1), _BLOCK)
    ]
    return np.concatenate(parts).reshape(shape)
