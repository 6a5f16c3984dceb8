"""Apply a formula to long arrays a block at a time, so that its intermediate terms stay small."""

from collections.abc import Callable

import numpy as np

from ..plumbing.checks import Array

# A block has about this many values, which keeps those terms in the processor's cache.
_BLOCK = 8192


def in_blocks(work: Callable[..., Array], *arrays: Array | float) -> Array:
    """`work(*arrays)`, for a `work` that acts element by element, a block at a time.

    The arrays broadcast, and are cut along their last axis, which should be the long one. `work`
    gets them all with the same number of axes, at least 1. They are not expanded to the full shape,
    so a term that many elements share is computed only once.
    """
    whole = np.broadcast(*arrays)
    aligned = [np.array(array, copy=None, ndmin=max(whole.ndim, 1)) for array in arrays]
    length = max(array.shape[-1] for array in aligned)
    rows = whole.size // max(length, 1)
    block_length = max(_BLOCK // max(rows, 1), 1)
    blocks = []
    for start in range(0, max(length, 1), block_length):
        cut = slice(start, start + block_length)
        parts = [array[..., cut] if array.shape[-1] > 1 else array for array in aligned]
        blocks.append(work(*parts))
    return np.concatenate(blocks, axis=-1).reshape(whole.shape)
