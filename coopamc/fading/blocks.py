"""Formulas with many intermediate terms work through long arrays in blocks."""

from collections.abc import Callable

import numpy as np

from ..plumbing.checks import Array

# So many values at once keep the terms in the processor's cache, and bound the memory.
_BLOCK = 8192


def in_blocks(work: Callable[..., Array], *arrays: Array | float) -> Array:
    """Split along the last axis. The parts still broadcast, so shared terms are found once."""
    both = np.broadcast(*arrays)
    whole = [np.array(x, copy=None, ndmin=max(both.ndim, 1)) for x in arrays]
    length = max(x.shape[-1] for x in whole)
    step = max(_BLOCK * length // max(both.size, 1), 1)
    parts = [
        work(*(x[..., start : start + step] if x.shape[-1] > 1 else x for x in whole))
        for start in range(0, max(length, 1), step)
    ]
    return np.concatenate(parts, axis=-1).reshape(both.shape)
