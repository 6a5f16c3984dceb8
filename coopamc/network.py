"""How the tries of a packet combine. In the paper they are independent, and reports are perfect."""

from collections.abc import Iterable, Sequence

import numpy as np

from . import metrics
from .average_per import Usage
from .plumbing.checks import Array
from .sweep import Sweep

SCORES = ("efficiency", "plr", "strict_plr", "goodput")


class Network(Sweep):
    """A sweep that scores thresholds. Each set of them has the shape (modes, points)."""

    # What a table of scores must say besides.
    caveat = ""

    def usage(self, source: Array, relay: Array) -> tuple[Usage, Usage]:
        """What the source's and the relay's thresholds do to their links."""
        return self.direct.usage(source), self.relay.usage(relay)

    def mode_statistics(self, link: int, edges: Array) -> tuple[Array, Array]:
        """P_n and the average PER of eq. (3), on the S-D link (0) or the R-D link (1)."""
        mass, errors, log_tail = (self.direct, self.relay)[link].intervals(edges[link])
        per = np.divide(errors, mass, out=np.zeros_like(mass), where=mass > 0)
        return np.exp(log_tail) * mass + 0.0, per  # Adding zero turns -0.0 into 0.0.

    def scores(self, source: Array, relay: Array) -> list[Array]:
        """Those named in `SCORES`."""
        return self.in_chunks(
            lambda part, *edges: metrics.every_score(part, *part.usage(*edges)),
            source,
            relay,
            cost=8,
        )

    def fixed_failures(self, direct_per: Array, counts: Sequence[int]) -> Iterable[Array]:
        """For fixed modes: the chance that a packet is passed on, and then fails so many retries.

        That is (1 - ε_n) PER_sd(n) PER_rd(m)^count, with the shape (n, m, points).
        """
        passed_on, relay_per = (1 - self.epsilon) * direct_per, self.relay.fixed_mode_per()
        return (passed_on[:, None] * relay_per**count for count in counts)

    def review(self) -> None:
        """Warn if the scores only approximate what the user described, which here they do not."""

    def require_fresh_fading(self, what: str) -> None:
        """Refuse `what` unless every try meets fresh fading, which here it does."""
