"""Scores under a memory, one operating point at a time.

`source` and `relay` are the thresholds for first transmissions and for retransmissions, each with
the shape (modes, points).
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..average_per import Usage
from ..network import ModeStatistics, Network
from ..plumbing.checks import Array
from ..plumbing.warn import warn
from ..sweep import NUMBERS_AT_ONCE
from .chain import Chain
from .quadrature import policies


class RetrySteps(NamedTuple):
    """The correlation from a transmission to the next report, on the S-D and the R-D link."""

    direct: float
    relay: float


@dataclass(frozen=True)
class OutdatedNetwork(Network):
    """The CSI is outdated, but a packet's transmissions are independent.

    That only changes how often a mode fails.

    Attributes:
        report: the correlation from a report to its transmission.
        retry: the correlation from a transmission to the next report.
        own_retry: whether the source retransmits, in place of a relay.
        tied: whether a link carries several transmissions of a packet, in correlated fading.
        approximate: whether the user named a motion for which the Markov chain is not exact.
    """

    report: float
    retry: float
    own_retry: bool
    tied: bool
    approximate: bool

    def usage(self, source: Array, relay: Array) -> tuple[Usage, Usage]:
        """As `Network.usage`, with each PER replaced by its mean given the report."""

        def fields_of_both(chain: Chain) -> tuple[Array, ...]:
            first = chain.source.usage
            again = chain.retransmitter.usage
            return (
                *(first.share, first.errors, first.log_active),
                *(again.share, again.errors, again.log_active),
            )

        fields = self._each_point(fields_of_both, source, relay)
        return Usage(*fields[:3]), Usage(*fields[3:])

    def mode_statistics(self, link: int, edges: Array) -> ModeStatistics:
        """As `Network.mode_statistics`. Outdated CSI changes the PERs, but not the P_n."""
        probability, _ = super().mode_statistics(link, edges)
        usage = self.usage(*edges)[link]
        used = usage.share > 0
        per = np.divide(usage.errors, usage.share, out=np.zeros(used.shape), where=used)
        return ModeStatistics(probability, per)

    @property
    def retry_steps(self) -> RetrySteps:
        """The retry correlation of each link; 1, which costs nothing, where it plays no part."""
        if not self.tied:
            return RetrySteps(direct=1, relay=1)
        if self.own_retry:
            return RetrySteps(direct=self.retry, relay=self.retry)
        return RetrySteps(direct=1, relay=self.retry)

    def _each_point(
        self, work: Callable[[Chain], tuple[Array, ...]], source: Array, relay: Array
    ) -> list[Array]:
        """Call `work` on each point's chain, and join its results along their last axis.

        Each point needs nodes of its own, whose panels end at its thresholds.
        """
        steps = self.retry_steps

        def at(point: Network, source_edges: Array, relay_edges: Array) -> tuple[Array, ...]:
            if self.own_retry or self.retries == 0:  # Only the S-D link is used.
                both = np.vstack([source_edges.T, relay_edges.T])
                first, again = policies(point.direct, both, self.report, steps.direct)
            else:
                (first,) = policies(point.direct, source_edges.T, self.report, steps.direct)
                (again,) = policies(point.relay, relay_edges.T, self.report, steps.relay)
            return work(Chain(point, first, again, self.own_retry))

        # At this cost, a chunk has room for one point.
        return self.in_chunks(at, source, relay, cost=NUMBERS_AT_ONCE)


class CorrelatedNetwork(OutdatedNetwork):
    """A fade or a shadow outlasts a transmission, which ties those that use the same link."""

    caveat = ". No goodput: its queue mixes packets, which has no meaning in correlated fading"

    def scores(self, source: Array, relay: Array) -> list[Array]:
        """As `Network.scores`, but the goodput is NaN."""
        if self.tied:
            efficiency, plr, strict_plr = self._each_point(Chain.totals, source, relay)
        else:
            efficiency, plr, strict_plr, _ = super().scores(source, relay)
        goodput = np.full(len(self), np.nan)
        return [efficiency, plr, strict_plr, goodput]

    def fixed_modes_fail(self, direct_per: Array, counts: Sequence[int]) -> Iterable[Array]:
        """As `Network.fixed_modes_fail`: for each of `counts`, an array (n, m, points)."""
        if not self.tied:
            return super().fixed_modes_fail(direct_per, counts)

        def at_one_point(chain: Chain) -> tuple[Array]:
            return (chain.fixed_modes_fail()[..., None],)

        no_thresholds = np.zeros(self.epsilon.shape)
        (by_count,) = self._each_point(at_one_point, no_thresholds, no_thresholds)
        return by_count[list(counts)]

    def review(self) -> None:
        """Warn if the chain only approximates the motion that the user named."""
        if self.approximate:
            warn(
                "these scores treat the fade as a Markov chain, which is not exact for the motion "
                "that you named once a link carries two transmissions of a packet: optimized "
                "designs have lost roughly a tenth to 30 times what it predicts. Check yours with "
                "simulate(design, doppler=True)"
            )

    def require_independent_fading(self, what: str) -> None:
        """Refuse `what`, since the transmissions here do not fade independently."""
        raise ValueError(
            f"{what} needs independent fading: a memory with retry = 0, and no Lutz link; "
            f"got retry = {self.retry:.10g}, with {self.direct.fading!r} fading on S-D and "
            f"{self.relay.fading!r} on R-D"
        )
