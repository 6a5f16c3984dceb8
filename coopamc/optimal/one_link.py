"""The best ordered thresholds of one link under a loss budget, on a grid of SNRs."""

from collections.abc import Callable

import numpy as np

from ..average_per import FAR, FadingChannel, ModeInterval
from ..plumbing.checks import Array
from .prices import Prices


class LinkGrid:
    """Candidate edges for a link at one mean SNR, in falling order, with their tail integrals.

    With `always_on` the link has no outage: its lowest edge is 0.
    """

    def __init__(self, channel: FadingChannel, least_per: float, always_on: bool = False) -> None:
        modes = channel.modes
        log_a, g = modes.log_a[:, None], modes.g[:, None]
        depth = 8 - np.log(least_per)
        waterfalls = (log_a + depth * np.linspace(0, 1, max(10, 130 // len(modes))) ** 2) / g
        fades = channel.mean * np.append(np.geomspace(1e-3, 0.3, 8), np.geomspace(0.35, 12, 36))
        edges = np.concatenate([[0], waterfalls.ravel(), fades[fades < waterfalls.max()]])
        self.edges = np.unique(np.maximum(edges, 0))[::-1]
        _, errors, log_tail = ModeInterval(channel, log_a, g, FAR).down_to(self.edges)
        self.tail = np.exp(log_tail)
        self.error_tail = errors * self.tail
        self.channel, self.always_on, self.depth = channel, always_on, depth

    def best_within(
        self, prices: Prices, risk: Array, budget: Array, caps: Array | None = None
    ) -> Array:
        """Earn most while the average of risk[n] × PER stays within `budget`; a column a problem.

        Bisects the Lagrange multiplier. The design jumps as the multiplier moves, so the two
        designs on either side of the last jump are then blended until the budget is spent.
        `caps[n]` is the highest edge allowed to mode n.
        """
        scale = np.maximum(prices.gain.max(axis=0), 1e-300)
        gain, cost = prices.gain / scale, prices.cost / scale

        def design(log_multiplier: Array) -> Array:
            multiplier = np.exp(log_multiplier)
            return self.best(Prices(gain + multiplier * budget, cost + multiplier * risk), caps)

        def within(edges: Array) -> Array:
            return (risk * self.channel.usage(edges).errors).sum(axis=0) <= budget

        start = np.full(gain.shape[1], -6.0)
        bold, safe = _bisect(design, within, start, start + 8 + self.depth, steps=10)

        def blend(weight: Array) -> Array:
            return bold + weight * (safe - bold)

        return _bisect(blend, within, np.zeros_like(start), np.ones_like(start), steps=7)[1]

    def best(self, prices: Prices, caps: Array | None) -> Array:
        """The ordered edges that earn most, by dynamic programming from the top mode down."""
        handovers, value = [], np.zeros(())
        for n in reversed(range(len(prices.gain))):
            earned = prices.gain[n][:, None] * self.tail
            earned -= prices.cost[n][:, None] * self.error_tail[n]
            if value.ndim:
                handovers.append(value - earned)
                earned += np.maximum.accumulate(handovers[-1], axis=1)
            value = (
                earned
                if caps is None
                else np.where(self.edges <= caps[n][:, None], earned, -np.inf)
            )
        places = np.arange(len(self.edges))
        chosen = [np.full(len(value), places[-1]) if self.always_on else value.argmax(axis=1)]
        for handover in reversed(handovers):
            chosen.append(np.where(places <= chosen[-1][:, None], handover, -np.inf).argmax(axis=1))
        return self.edges[np.array(chosen)]


def _bisect(
    design: Callable[[Array], Array],
    within: Callable[[Array], Array],
    low: Array,
    high: Array,
    steps: int,
) -> tuple[Array, Array]:
    """The designs just outside and just inside the budget."""
    for _ in range(steps):
        middle = (low + high) / 2
        inside = within(design(middle))
        low, high = np.where(inside, low, middle), np.where(inside, middle, high)
    return design(low), design(high)
