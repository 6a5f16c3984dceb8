"""Keep the C library from handing memory back to the system between two chunks of work."""

import numpy as np

_LARGE_BLOCK_BYTES = 2**24


def keep_freed_memory() -> None:
    """Allocate and free one large block, which is never touched and so costs no memory.

    glibc keeps free memory up to twice the largest block that it has seen freed. Below that limit
    a chunk of work reuses the pages of the one before. Above it, each chunk gets new pages, which
    can double the time of a simulation.
    """
    np.empty(_LARGE_BLOCK_BYTES, np.uint8)
