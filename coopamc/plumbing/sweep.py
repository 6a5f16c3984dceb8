"""A scenario in the flat, linear form that the mathematics works on."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol, runtime_checkable

import numpy as np

from ..average_per import FadingChannel, Usage
from ..fading import Fading
from ..modes import ModeTable
from .checks import Array
from .progress import progress_bar


class UnderMemory(Protocol):
    """What replaces the paper's formulas on a channel with memory. Thresholds are flat."""

    @property
    def lasting(self) -> bool:
        """Whether a fade or a shadow outlasts a try."""

    def ties_tries(self, retries: int) -> bool:
        """Whether one packet's tries depend on each other."""

    def merits(self, network: "NetworkSweep", source: Array, relay: Array) -> list[Array]:
        """As `design.merits`."""

    def usage(self, network: "NetworkSweep", source: Array, relay: Array) -> tuple[Usage, Usage]:
        """As `NetworkSweep.usage`, with stale reports."""

    def fixed_failures(self, network: "NetworkSweep") -> Array:
        """For fixed modes, entry k is the chance of a hand-over and k failed retries."""


@runtime_checkable
class ChannelMemory(Protocol):
    """What a scenario needs from `coopamc.Memory`."""

    @property
    def report(self) -> float: ...

    @property
    def retry(self) -> float: ...

    def analysis(self, fading: tuple[Fading, Fading], own_retry: bool) -> UnderMemory | None: ...


@dataclass(frozen=True)
class NetworkSweep:
    """The three links at many operating points; `epsilon` is ε_n, shape (modes, points)."""

    direct: FadingChannel
    relay: FadingChannel
    epsilon: Array
    p_loss: Array
    retries: int
    memory: UnderMemory | None = None

    @property
    def modes(self) -> ModeTable:
        return self.direct.modes

    def __len__(self) -> int:
        return len(self.p_loss)

    def __getitem__(self, points: Array | slice) -> "NetworkSweep":
        return replace(
            self,
            direct=self.direct[points],
            relay=self.relay[points],
            epsilon=self.epsilon[:, points],
            p_loss=self.p_loss[points],
        )

    def usage(self, source: Array, relay: Array) -> tuple[Usage, Usage]:
        """What the source's and the relay's thresholds do to their links."""
        if self.memory:
            return self.memory.usage(self, source, relay)
        return self.direct.usage(source), self.relay.usage(relay)

    def in_chunks(self, work: Callable[[slice], tuple[Array, ...]], cost: int = 1) -> list[Array]:
        """Join the results of `work` on slices of the points, so that memory stays bounded.

        `cost` is how many numbers `work` holds at once per point and mode.
        """
        step = max(
            1, min(200_000 // (cost * len(self.modes)), 2_500_000 // (self.modes.pieces + 1))
        )
        if len(self) <= step:
            return list(work(slice(None)))
        parts = []
        with progress_bar(len(self), "points") as advance:
            for start in range(0, len(self), step):
                parts.append(work(slice(start, start + step)))
                advance(min(step, len(self) - start))
        return [np.concatenate(results, axis=-1) for results in zip(*parts, strict=True)]
