"""Problem (5) under a memory, on fixed nodes, so that the search can move thresholds cheaply.

Between two nodes, every function is taken as linear in the link's distribution function, so a
threshold splits the nodes beside it in closed form. Loss rates are right to some percent.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..average_per import Link, Usage
from ..memory.chain import Chain
from ..memory.network import StaleNetwork
from ..memory.nodes import Nodes, Policy, states
from ..plumbing.checks import Array
from ..sweep import NUMBERS_AT_ONCE
from .grid import candidate_edges
from .problem import TINY, GridLink, Problem

# A stale report needs a margin, so nodes go on for these deviations of a step above each waterfall.
_MARGINS = np.arange(-2, 9)
# Nodes end where the link is this many e-folds rarer than always, well short of underflow.
_RAREST = 300
# Shadows that are rarer than this do not sway the search.
_RAREST_STATE = 1e-6
# The relative error in 1/L. It hardly depends on the thresholds, and each term costs a pass.
_ROUGH_SCORE = 3e-3


class CoarseLink(GridLink):
    """The nodes run through `grid` once for each state of the link's shadow."""

    def __init__(self, link: Link, p_loss: float, report: float, retry: float) -> None:
        self.link, self.grid = link, _grid(link, p_loss, report)
        gain = self.grid / link.mean
        self.log_tail = link.fading.log_survival(gain)
        self.states = [x for x in states(link.fading) if x.share > _RAREST_STATE]
        self.tails = tails = self._log_tails(self.grid).T
        # Each node gets half of the cell above it, and half of the cell below.
        self.upper = np.exp(tails) * -np.expm1(np.diff(tails, append=tails[:, -1:])) / 2 + TINY
        chance = (self.upper + np.roll(self.upper, 1, axis=1)).ravel()
        self.upper_share, log_chance = self.upper.ravel() / chance, np.log(chance)
        state = np.repeat(np.arange(len(tails)), len(gain))
        self.nodes = Nodes(link, np.tile(gain, len(tails)), log_chance, state, report, retry)
        self.nodes.report, self.nodes.retry = self.nodes.report.dense(), self.nodes.retry.dense()
        self.per = self.above_nodes(self.nodes.seen) / self.above_nodes(1 + 0 * log_chance)

    def policy(self, edges: Array) -> Policy:
        """An edge keeps the nodes above its cell whole, and a part of the two at its ends."""
        cell, part = (np.atleast_3d(x).swapaxes(0, 1) for x in self._places(edges))
        kept = np.tile(1.0 * (np.arange(len(self.grid)) > cell), len(self.states))
        node, share = cell + len(self.grid) * np.arange(len(self.states)), self.upper_share
        ends = share[node] * (1 - part) ** 2, 1 - (1 - share[node + 1]) * part**2
        np.put_along_axis(kept, np.dstack([node, node + 1]), np.dstack(ends), axis=-1)
        active = np.clip(kept[:, 0] @ self.nodes.chance, TINY, 1)
        use, start = -np.diff(kept, axis=1, append=0), self.nodes.chance / active[:, None]
        return Policy(self.nodes, np.maximum(use, 0), 1 - kept[:, 0], start, np.log(active))

    def usage(self, edges: Array) -> Usage:
        """That of `policy`, from running sums."""
        cell, part = self._places(np.vstack([edges, np.full_like(edges[:1], np.inf)]))
        mode, (left, right, beyond) = self.link.every_mode, self._cells

        at = slice(None), mode, np.array([cell[:-1], cell[1:]])
        part = np.array([part[:-1], part[1:]])
        above = (left[at] * (1 - part) ** 2 + right[at] * (1 - part**2)).sum(axis=-1) + beyond[at]
        mass, errors = np.maximum(above[:, 0] - above[:, 1], 0)
        active = np.maximum(mass.sum(axis=0), TINY)
        return Usage(mass / active, errors / active, np.log(np.minimum(active, 1)))

    @cached_property
    def _cells(self) -> list[Array]:
        """Each mode's frames and errors at the two ends of each cell, and in all later cells."""
        values = np.array([1 + 0 * self.nodes.seen, self.nodes.seen])
        ends = values.reshape(*values.shape[:-1], *self.upper.shape)
        halves = [(self.upper * np.roll(ends, -k, axis=-1)).swapaxes(-1, -2) for k in (0, 1)]
        return [*halves, np.roll(self.above_nodes(values), -1, axis=-1)]

    def _places(self, edges: Array) -> tuple[Array, Array]:
        """The cell of each edge, and for each state, the part of the cell that lies below it."""
        edges = np.minimum(edges, self.grid[-1])
        edges[0] = np.minimum(edges[0], self.grid[-2])
        cell = np.minimum(self.grid.searchsorted(edges, "right"), len(self.grid) - 1) - 1
        low, high = self.tails.T[cell], self.tails.T[cell + 1]
        return cell, np.expm1(self._log_tails(edges) - low) / np.minimum(
            np.expm1(high - low), -TINY
        )

    def _log_tails(self, snr: Array) -> Array:
        """ln Pr(state, SNR ≥ snr); the last axis is the state."""
        gain = snr / self.link.mean
        return np.stack([np.log(w) + x.log_survival(gain / s) for w, s, x in self.states], axis=-1)

    def above_nodes(self, table: Array) -> Array:
        """Integrate the last axis, the node, over the reports above each edge of the grid."""
        values = table.reshape(*table.shape[:-1], *self.upper.shape)
        cells = (self.upper * (values + np.roll(values, -1, axis=-1))).sum(axis=-2)
        return np.cumsum(cells[..., ::-1], axis=-1)[..., ::-1]


class StaleProblem(Problem):
    """Independent tries: each PER is replaced by its mean given the report, and no more."""

    network: StaleNetwork
    links: list[CoarseLink]  # type: ignore[assignment]

    def exactly(self, designs: Array) -> Array:
        scores = self.network[np.zeros(designs.shape[-1], int)].scores(*designs)
        chosen = scores[3 if self.goodput else 0], scores[2 if self.strict else 1] / self.p_loss
        return np.log(np.maximum(chosen, TINY))

    def _link(self, link: int) -> CoarseLink:
        own, retry = (self.network.direct, self.network.relay)[link], self.network.retry_steps[link]
        return CoarseLink(own, self.p_loss, self.network.report, retry)


class TiedProblem(StaleProblem):
    """Dependent tries: what a mode earns depends on where its failures leave the next report."""

    def assess(self, designs: Array) -> Array:
        def scores(chain: Chain, *outcomes: Array) -> Array:
            bits, loss = np.maximum([chain.mean(x) for x in outcomes], TINY)
            return np.array([chain.source.log_active + np.log(bits), np.log(loss / self.p_loss)])

        return np.hstack([scores(*x) for x in self._outcomes(designs)])

    def source_tables(self, designs: Array) -> Array:
        top = self.network.modes.rate.max()
        parts = (np.array([x / top, y - self.allowance]) for _, x, y in self._outcomes(designs))
        return np.hstack([self.links[0].above_nodes(x) for x in parts]).swapaxes(1, 2)

    def _outcomes(self, designs: Array) -> Iterator[tuple[Chain, Array, Array]]:
        """For a few designs at a time: the score and the loss, given the first report."""
        step = max(1, NUMBERS_AT_ONCE // max(x.nodes.per.size for x in self.links))
        for part in np.split(designs, range(step, designs.shape[-1], step), axis=-1):
            source, relay = (link.policy(x) for link, x in zip(self.links, part, strict=True))
            chain = Chain(self.network, source, relay, self.network.own_retry, _ROUGH_SCORE)
            lost = chain.given_report("strict" if self.strict else "waits")
            yield chain, chain.given_report("score"), lost


def _grid(link: Link, p_loss: float, report: float) -> Array:
    edges = candidate_edges(link, p_loss)
    if 0 < report < 1:
        deviation = np.sqrt((1 - report) * link.mean) / 2
        falls = np.sqrt([link.curves.snr_at(n, -1.0) for n in range(len(link.every_mode))])
        margins = np.round(falls[falls < np.inf, None] / deviation) + _MARGINS
        edges = np.union1d(edges, (margins[margins > 0] * deviation) ** 2)
    return edges[link.fading.log_survival(edges / link.mean) > -_RAREST]
