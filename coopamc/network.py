"""The scores of a pair of threshold sets, at many operating points.

In the paper a packet's transmissions are independent, and the CSI is perfect. `memory/` has
subclasses that lift both.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from . import metrics, other_scores
from .average_per import Usage
from .plumbing.checks import Array
from .sweep import Sweep

SCORES = ("efficiency", "plr", "strict_plr", "goodput")
# Where the two links are told apart by an index, these are its values.
SOURCE, RELAY = 0, 1
# About how many numbers scoring holds for each point and mode.
SCORING_COST = 8


class ModeStatistics(NamedTuple):
    """P_n and the average PER of eq. (3), for each mode. An unused mode has 0 for both."""

    probability: Array
    per: Array


class Network(Sweep):
    """A sweep that scores thresholds. Each set of them has the shape (modes, points)."""

    # A remark that a subclass adds to the title of a design's table.
    caveat = ""

    def usage(self, source: Array, relay: Array) -> tuple[Usage, Usage]:
        """What the `source`'s and the `relay`'s thresholds do to their links."""
        direct_link = self.direct
        relay_link = self.relay
        return direct_link.usage(source), relay_link.usage(relay)

    def scores(self, source: Array, relay: Array) -> list[Array]:
        """Those named in `SCORES`."""

        def of_part(part: Network, source: Array, relay: Array) -> tuple[Array, ...]:
            usage = part.usage(source, relay)
            return (
                metrics.efficiency(part, *usage),
                metrics.loss_rate(part, *usage),
                other_scores.strict_loss_rate(part, *usage),
                other_scores.goodput(part, *usage),
            )

        return self.in_chunks(of_part, source, relay, cost=SCORING_COST)

    def mode_statistics(self, link: int, edges: Array) -> ModeStatistics:
        """For the `SOURCE` or the `RELAY`. `edges` has the thresholds of both."""
        own_link = self.direct if link == SOURCE else self.relay
        mass, errors, log_tail = own_link.intervals(edges[link])
        probability = np.abs(np.exp(log_tail) * mass)  # An unused mode can have a mass of -0.0.
        per = np.divide(errors, mass, out=np.zeros_like(mass), where=mass > 0)
        return ModeStatistics(probability, per)

    def fixed_modes_fail(self, direct_per: Array, counts: Sequence[int]) -> Iterable[Array]:
        """For fixed modes: the probability that a transmission and `count` retransmissions fail.

        `direct_per` is PER_sd(n). Each result has the shape (n, m, points).
        """
        relay_per = self.relay.fixed_mode_per()  # PER_rd(m)
        for count in counts:
            yield direct_per[:, None] * relay_per**count

    def review(self) -> None:
        """Warn if the scores only approximate what the user described, which here they do not."""

    def require_independent_fading(self, what: str) -> None:
        """Refuse `what` unless the transmissions fade independently, which here they do."""
