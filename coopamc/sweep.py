"""The three links at many operating points, in the flat and linear form of the equations."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from .average_per import Link
from .modes import ModeTable
from .plumbing.checks import Array
from .plumbing.progress import progress_bar

# The size of a chunk's arrays. Larger ones leave the processor's cache, and gain nothing.
NUMBERS_AT_ONCE = 160_000


@dataclass(frozen=True)
class Sweep:
    """`direct` is the S-D link and `relay` the R-D link. `epsilon` is ε_n, (modes, points)."""

    modes: ModeTable
    direct: Link
    relay: Link
    epsilon: Array
    p_loss: Array
    retries: int

    def __len__(self) -> int:
        return len(self.p_loss)

    def __getitem__(self, points: Array | slice) -> Self:
        return replace(
            self,
            direct=self.direct[points],
            relay=self.relay[points],
            epsilon=self.epsilon[:, points],
            p_loss=self.p_loss[points],
        )

    def in_chunks(
        self, work: Callable[..., tuple[Array, ...]], *arrays: Array, cost: int = 1
    ) -> list[Array]:
        """Join the results of `work(sweep, *arrays)` over parts of the last axis, the point.

        That bounds the memory. `cost` is how many numbers `work` holds per point and mode.
        """
        if len(every := chunks(self.direct, cost)) == 1:
            return list(work(self, *arrays))
        parts = []
        with progress_bar(len(self), "points") as advance:
            for points in every:
                parts.append(work(part := self[points], *(x[..., points] for x in arrays)))
                advance(len(part))
        return [np.concatenate(results, axis=-1) for results in zip(*parts, strict=True)]


def chunks(link: Link, cost: int = 1) -> list[slice]:
    step = max(1, min(NUMBERS_AT_ONCE // (cost * len(link.every_mode)), link.points_at_once))
    return [slice(start, start + step) for start in range(0, len(link.mean), step)]
