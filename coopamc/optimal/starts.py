"""The global stage: good designs of different shapes for one operating point."""

import numpy as np

from .. import metrics
from ..plumbing.checks import Array
from ..plumbing.sweep import NetworkSweep
from .one_link import LinkGrid
from .prices import Prices, relay_prices, source_prices

SCAN_POINTS = 24
# Shares of the loss budget to stake on one early mode.
STAKES = np.array([0.05, 0.3, 0.6, 0.95])
MOST_STARTS = 4


class Starts:
    """Designs come in batches of shape (2, modes, count): source edges, then relay edges."""

    def __init__(self, point: NetworkSweep, always_on: bool) -> None:
        self.point = point
        least = (point.p_loss[0] / 30) ** (1 / point.retries)
        self.source_grid = LinkGrid(point.direct, point.p_loss[0])
        self.relay_grid = LinkGrid(point.relay, least, always_on)
        fixed = np.clip(point.relay.fixed_mode_per(), 1e-300, 0.999)
        if always_on:
            safest = self.relay_grid.best(Prices(np.zeros_like(fixed), np.ones_like(fixed)), None)
            least = np.clip(point.relay.usage(safest).per[0], least, 0.999)
        self.relay_per_range = np.array([min(least, fixed.max()), fixed.max()])

    def find(self, known: Array) -> list[Array]:
        """Scan the relay's average PER, scan again around the best, and then try gambles."""
        low, high = np.log(self.relay_per_range / (1 - self.relay_per_range))
        log_odds = np.linspace(low, high, SCAN_POINTS)
        wide = self._scan(known, log_odds)
        best = self._value(wide).argmax()
        ends = log_odds[np.clip([best - 2, best + 2], 0, SCAN_POINTS - 1)]
        fine = self._scan(wide[..., best], np.linspace(ends[0], ends[1], SCAN_POINTS))
        leaders = np.dstack([fine[..., 0], fine[..., self._value(fine).argmax()], fine[..., -6]])
        return self._distinct(np.dstack([wide, fine, self._gambles(leaders)]))

    def _scan(self, guess: Array, log_odds: Array) -> Array:
        """The best relay at each average PER, priced at `guess`, and the best source for it."""
        point = self.point
        usage = point.usage(*guess[..., None])
        prices = Prices(*(np.repeat(x, len(log_odds), axis=1) for x in relay_prices(point, *usage)))
        relays = self.relay_grid.best_within(prices, np.ones(1), 1 / (1 + np.exp(-log_odds)))
        return self._with_best_source(relays)

    def _gambles(self, designs: Array) -> Array:
        """Designs in which one fast mode starts far too early and uses up much of the budget.

        Eq. (2) pays for lost packets too, so this can win. No multiplier finds it: at a price
        that makes the mode worth starting early, it is worth starting at 0.
        """
        point, grid, count = self.point, self.source_grid, len(self.point.modes)
        design, mode, stake = np.indices((designs.shape[-1], count, len(STAKES))).reshape(3, -1)
        source, relay = point.usage(*designs)
        risk = metrics.source_risk(point, relay)[mode, design]
        allowed = STAKES[stake] * point.p_loss * source.active[design]
        affordable = risk[:, None] * grid.error_tail[mode] <= allowed[:, None]
        lowest = np.where(affordable, grid.edges, grid.edges[0]).min(axis=1)
        caps = np.where(np.arange(count)[:, None] == mode, lowest, np.inf)
        return self._with_best_source(designs[1][:, design], caps)

    def _with_best_source(self, relays: Array, caps: Array | None = None) -> Array:
        point, usage = self.point, self.point.relay.usage(relays)
        prices, risk = source_prices(point, usage), metrics.source_risk(point, usage)
        return np.stack([self.source_grid.best_within(prices, risk, point.p_loss, caps), relays])

    def _value(self, designs: Array) -> Array:
        """Eq. (2), or 0 for a design that is clearly over the loss target."""
        point = self.point
        usage = point.usage(*designs)
        within = metrics.loss_rate(point, *usage) <= 1.01 * point.p_loss
        return metrics.efficiency(point, *usage) * within

    def _distinct(self, designs: Array) -> list[Array]:
        """Local optima differ in the modes that they use, so keep one design per set of modes."""
        value = self._value(designs)
        order = np.argsort(-value, kind="stable")
        designs = designs[..., order[value[order] >= 0.95 * value.max()]]
        shares = [usage.share for usage in self.point.usage(*designs)]
        firsts = np.unique(np.vstack(shares) > 1e-3, axis=1, return_index=True)[1]
        return [designs[..., k] for k in np.sort(firsts)[:MOST_STARTS]]
