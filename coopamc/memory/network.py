"""Scores under a memory, one operating point at a time."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..average_per import Usage
from ..network import Network
from ..plumbing.checks import Array
from ..plumbing.warn import warn
from ..sweep import NUMBERS_AT_ONCE
from .chain import Chain
from .quadrature import policies


@dataclass(frozen=True)
class StaleNetwork(Network):
    """Reports are stale, but tries are independent. That only changes how often a mode fails."""

    report: float
    retry: float
    own_retry: bool
    # Whether time passes in a report's step and in a retry's, if a motion was named.
    moving: tuple[bool, bool]
    # Whether the tries of one packet depend on each other.
    tied: bool

    def usage(self, source: Array, relay: Array) -> tuple[Usage, Usage]:
        def of(chain: Chain) -> tuple[Array, ...]:
            both = chain.source.usage, chain.resender.usage
            return tuple(x for usage in both for x in (usage.share, usage.errors, usage.log_active))

        found = self._each_point(of, source, relay)
        return Usage(*found[:3]), Usage(*found[3:])

    def mode_statistics(self, link: int, edges: Array) -> tuple[Array, Array]:
        usage = self.usage(*edges)[link]
        per = np.divide(usage.errors, usage.share, out=0 * usage.share, where=usage.share > 0)
        return super().mode_statistics(link, edges)[0], per

    @property
    def retry_steps(self) -> tuple[float, float]:
        """The retry correlation of each link; 1, which costs nothing, where it plays no part."""
        return self.retry if self.tied and self.own_retry else 1, self.retry if self.tied else 1

    def _each_point(self, work: Callable[[Chain], tuple[Array, ...]], *edges: Array) -> list[Array]:
        """Each point needs nodes of its own, which end at its thresholds."""

        def at(point: Network, both: Array) -> tuple[Array, ...]:
            (direct, resent), rows = self.retry_steps, both[..., 0]
            if self.own_retry or not self.retries:
                first, again = policies(point.direct, rows, self.report, direct)
            else:
                (first,) = policies(point.direct, rows[:1], self.report, direct)
                (again,) = policies(point.relay, rows[1:], self.report, resent)
            return work(Chain(point, first, again, self.own_retry))

        return self.in_chunks(at, np.stack(edges), cost=NUMBERS_AT_ONCE)


class LastingNetwork(StaleNetwork):
    """A fade or a shadow outlasts a try, which ties the tries that use the same link."""

    caveat = ". No goodput: its queue mixes packets, which has no meaning if a fade lasts"

    def scores(self, source: Array, relay: Array) -> list[Array]:
        if self.tied:
            found = self._each_point(Chain.totals, source, relay)
        else:
            found = super().scores(source, relay)[:3]
        return [*found, np.full(len(self), np.nan)]

    def fixed_failures(self, direct_per: Array, counts: Sequence[int]) -> Iterable[Array]:
        if not self.tied:
            return super().fixed_failures(direct_per, counts)
        always = np.zeros(self.epsilon.shape)
        return self._each_point(Chain.fixed_failures, always, always)[0][list(counts)]

    def review(self) -> None:
        # The chain is Clarke's process for one step only.
        tries = self.retries + self.own_retry
        if tries * self.moving[0] + (tries - 1) * self.moving[1] > 1:
            warn(
                "these scores treat the fade as a Markov chain, which is not exact for the motion "
                "that you named once a link carries two tries of a packet: optimized designs have "
                "lost roughly a tenth to 30 times what it predicts. Check yours with "
                "simulate(design, doppler=True)"
            )

    def require_fresh_fading(self, what: str) -> None:
        raise ValueError(
            f"{what} needs fresh fading for every try: a memory with retry = 0, and no Lutz link; "
            f"got retry = {self.retry:.10g}, with {self.direct.fading!r} fading on S-D and "
            f"{self.relay.fading!r} on R-D"
        )
