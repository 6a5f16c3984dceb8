"""The three links at many operating points, in the flat and linear form of the equations."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from .average_per import Link
from .modes import ModeTable
from .plumbing.allocator import keep_freed_memory
from .plumbing.checks import Array
from .plumbing.progress import progress_bar

# The size of a chunk's arrays. Larger ones leave the processor's cache, and gain nothing.
NUMBERS_AT_ONCE = 160_000


@dataclass(frozen=True)
class Sweep:
    """A row of operating points.

    Attributes:
        modes: the modem.
        direct: the S-D link.
        relay: the R-D link.
        epsilon: ε_n, the PER of the S-R link; (modes, points).
        p_loss: the loss target of each point.
        retries: N_r, the most retransmissions of a packet.
    """

    modes: ModeTable
    direct: Link
    relay: Link
    epsilon: Array
    p_loss: Array
    retries: int

    def __len__(self) -> int:
        return len(self.p_loss)

    def __getitem__(self, points: Array | slice) -> Self:
        """Some of the points. An array may name a point many times."""
        return replace(
            self,
            direct=self.direct[points],
            relay=self.relay[points],
            epsilon=self.epsilon[:, points],
            p_loss=self.p_loss[points],
        )

    def parts(self, cost: int = 1) -> Iterator[tuple[slice, Self]]:
        """A few points at a time, which bounds the memory, each with its place in the whole.

        `cost` is how many numbers the caller holds for each point and mode.
        """
        keep_freed_memory()
        slices = chunks(self.direct, cost)
        if len(slices) == 1:
            yield slice(None), self
            return
        with progress_bar(len(self), "points") as advance:
            for points in slices:
                part = self[points]
                yield points, part
                advance(len(part))

    def in_chunks(
        self, work: Callable[..., tuple[Array, ...]], *arrays: Array, cost: int = 1
    ) -> list[Array]:
        """Call `work(part, *arrays)` on each of the `parts`, and join the results.

        The arrays, and each of the results, have the point as their last axis.
        """
        by_chunk = []
        for points, part in self.parts(cost):
            own_arrays = [array[..., points] for array in arrays]
            by_chunk.append(work(part, *own_arrays))
        by_result = zip(*by_chunk, strict=True)
        return [np.concatenate(pieces, axis=-1) for pieces in by_result]


def chunks(link: Link, cost: int = 1) -> list[slice]:
    """Slices of a link's points, for work that holds `cost` numbers for each point and mode."""
    numbers_per_point = cost * len(link.every_mode)
    size = min(NUMBERS_AT_ONCE // numbers_per_point, link.points_at_once)
    size = max(size, 1)
    return [slice(start, start + size) for start in range(0, len(link.mean), size)]
