"""Formulas with many intermediate terms work through long arrays in blocks."""

from collections.abc import Callable

import numpy as np

from ..plumbing.checks import Array

# So many values at once keep the terms in the processor's cache, and bound the memory.
_BLOCK = 8192


def in_blocks(work: Callable[..., Array], *arrays: Array | float) -> Array:
    """`work(*arrays)`, for a `work` that acts element by element, a block at a time.

    The arrays broadcast, and are cut along their last axis. `work` gets them with one number of
    axes, at least 1, but not expanded, so that it finds a term which many elements share once.
    """
    result = np.broadcast(*arrays)
    aligned = [np.array(array, copy=None, ndmin=max(result.ndim, 1)) for array in arrays]
    length = max(array.shape[-1] for array in aligned)
    block_length = max(_BLOCK * length // max(result.size, 1), 1)
    blocks = []
    for start in range(0, max(length, 1), block_length):
        cut = slice(start, start + block_length)
        parts = [array[..., cut] if array.shape[-1] > 1 else array for array in aligned]
        blocks.append(work(*parts))
    return np.concatenate(blocks, axis=-1).reshape(result.shape)
