"""Problem (5) at one operating point, as the search sees it.

Designs come in batches of shape (2, modes, count): source edges, then relay edges.
"""

import numpy as np

from .. import metrics
from ..average_per import FAR, Link, ModeInterval, Usage
from ..network import Network
from ..plumbing.checks import Array
from .grid import candidate_edges

TINY = 1e-300
# The share of frames that is added to find a derivative: far above rounding, far below curvature.
_NUDGE = 1e-6
# The survey may lose this much more than the target, since a grid misses what is only just allowed.
_OVERDRAFT = 1.04


class GridLink:
    """A link with its candidate edges. Above each it knows ln Pr(SNR ≥ edge) and eq. (3)."""

    def __init__(self, link: Link, p_loss: float) -> None:
        self.usage, self.grid = link.usage, candidate_edges(link, p_loss)
        self.log_tail = link.fading.log_survival(self.grid / link.mean)
        self.per = ModeInterval(link, link.every_mode, FAR).down_to(self.grid)[1]


class Problem:
    """The objective is eq. (2) or `goodput`, and the loss rate is eq. (6) or the `strict` one."""

    def __init__(self, network: Network, strict: bool, goodput: bool) -> None:
        self.network, self.strict, self.goodput = network, strict, goodput
        self.p_loss = network.p_loss[0]
        self.allowance = _OVERDRAFT * self.p_loss
        self.links = [self._link(k) for k in (0, 1)]

    def assess(self, designs: Array) -> Array:
        """Two rows: ln(objective), and the excess, ln(loss rate / target)."""
        value, loss = self._judge(*self.usage(designs))
        return np.array([value, np.log(np.maximum(loss, TINY) / self.p_loss)])

    def exactly(self, designs: Array) -> Array:
        """As `assess`, which a subclass may only approximate."""
        return self.assess(designs)

    def on_grid(self, designs: Array) -> Array:
        """A mode that is switched off gets the last candidate edge, as good as infinite."""
        return np.minimum(designs, np.array([x.grid[-1] for x in self.links])[:, None, None])

    def in_use(self, designs: Array) -> Array:
        """Which thresholds start a mode that is used."""
        used = np.ones(designs.shape, bool)
        used[:, :-1] = designs[:, :-1] < designs[:, 1:]
        used[1] &= self.network.retries > 0
        return used

    def usage(self, designs: Array) -> list[Usage]:
        return [link.usage(edges) for link, edges in zip(self.links, designs, strict=True)]

    def source_tables(self, designs: Array) -> Array:
        """With each design's relay: what a source mode earns above each edge, and what it loses
        beyond its allowance. The shape is (2, modes, designs, edges).
        """
        source, relay = self.usage(designs)
        worth = self.worth(0, source, relay)
        worth[1] += self._judge(source, relay)[1] - self.allowance
        # Far below the mean every probability underflows, so there they are all scaled up.
        return self.above_edges(0, worth, min(source.log_active[0] + 100, 0))

    def worth(self, link: int, *usage: Usage) -> Array:
        """What one more frame in each mode adds to ln(objective) and to the loss rate, if it
        arrives and if it fails. The shape is (2, 2, modes, designs).
        """
        count = len(self.network.modes)
        # Frames and errors to add: none, an arrival in each mode, and a failure in each mode.
        arrives, fails = (np.eye(count, 1 + 2 * count, 1 + k) for k in (0, count))
        more = _NUDGE * np.array([arrives + fails, fails])[..., None]
        nudged = (_with_more(x, more * (k == link)) for k, x in enumerate(usage))
        found = np.reshape(self._judge(*nudged), (2, 1 + 2 * count, -1))
        return ((found[:, 1:] - found[:, :1]) / _NUDGE).reshape(2, 2, count, -1)

    def above_edges(self, link: int, worth: Array, log_unit: float = 0) -> Array:
        """Sum a `worth` over the frames above each candidate edge, which is a new last axis."""
        (arrives, fails), own = worth.swapaxes(0, 1)[..., None], self.links[link]
        tail = np.exp(np.minimum(own.log_tail - log_unit, 0))
        return (arrives + (fails - arrives) * own.per[:, None]) * tail

    def _link(self, link: int) -> GridLink:
        return GridLink((self.network.direct, self.network.relay)[link], self.p_loss)

    def _judge(self, source: Usage, relay: Usage) -> tuple[Array, Array]:
        bits = metrics.goodput_when_sending if self.goodput else metrics.efficiency_when_sending
        loss = metrics.strict_loss_rate if self.strict else metrics.loss_rate
        value = source.log_active + np.log(np.maximum(bits(self.network, source, relay), TINY))
        return value, loss(self.network, source, relay)


def _with_more(usage: Usage, more: Array) -> Usage:
    """Each design, with each column of `more` frames and errors added."""
    total = 1 + more[0].sum(axis=0)
    share, errors = (np.array([usage.share, usage.errors])[:, :, None] + more) / total
    log_active = usage.log_active + np.log(total)
    return Usage(share.reshape(len(share), -1), errors.reshape(len(share), -1), log_active.ravel())
