"""A link with a memory on fixed nodes, so that the search can move thresholds cheaply.

There is a node at each candidate edge, for each state of the link's shadow. A cell runs from one
edge to the next. Within it, every function is taken as linear in the link's distribution function,
so a threshold splits the cell in closed form. Loss rates are right to some percent.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..average_per import Link, Usage
from ..memory.nodes import Nodes, Policy, states
from ..plumbing.checks import Array
from .grid import candidate_edges
from .problem import TINY, GridLink

# Outdated CSI needs a margin, so nodes go on for these deviations of a step above each waterfall.
_MARGINS = np.arange(-2, 9)
# A waterfall is taken to lie at this ln PER.
_WATERFALL = -1.0
# Nodes end at this ln Pr(SNR ≥ edge), well short of underflow.
_LOG_RAREST = -300
# Shadows that are rarer than this do not sway the search.
_RAREST_STATE = 1e-6


class _Cut(NamedTuple):
    """The `cell` of each threshold, and on a last axis the part of it `below`, for each state."""

    cell: Array
    below: Array


class _CellSums(NamedTuple):
    """A function of the mode and the CSI report, times probability, by mode and cell.

    `lower` and `upper` are the cell's halves, by the value at that end, with a last axis for the
    state. `later` is the sum over all cells above it.
    """

    lower: Array
    upper: Array
    later: Array


class CoarseLink(GridLink):
    """`report` and `retry` are the correlations of the memory. Thresholds are (mode, design)."""

    def __init__(self, link: Link, p_loss: float, report: float, retry: float) -> None:
        self.link = link
        self.grid = _grid(link, p_loss, report)
        gain = self.grid / link.mean
        self.log_tail = link.fading.log_survival(gain)
        self._states = [state for state in states(link.fading) if state.share > _RAREST_STATE]
        self._grid_tails = self._log_tails(self.grid)  # (edge, state)

        # Each node gets half of the cell above it, and half of the cell below.
        log_tails = self._grid_tails.T
        log_fall = np.diff(log_tails, append=log_tails[:, -1:])
        self._half_cell = np.exp(log_tails) * -np.expm1(log_fall) / 2 + TINY  # (state, edge)
        half_cell_below = np.roll(self._half_cell, 1, axis=1)
        probability = (self._half_cell + half_cell_below).ravel()
        self._share_from_above = self._half_cell.ravel() / probability

        node_gain = np.tile(gain, len(self._states))
        node_state = np.repeat(np.arange(len(self._states)), len(gain))
        self.nodes = Nodes(link, node_gain, np.log(probability), node_state, report, retry)
        self.nodes.report = self.nodes.report.dense()
        self.nodes.retry = self.nodes.retry.dense()
        self.per = self.above_nodes(self.nodes.seen) / self.above_nodes(np.ones(len(probability)))

    def policy(self, thresholds: Array) -> Policy:
        """How the modes share the nodes."""
        kept = self._kept(thresholds)
        use = np.maximum(-np.diff(kept, axis=1, append=0), 0)
        usable = kept[:, 0]
        active = np.clip(usable @ self.nodes.probability, TINY, 1)
        start = self.nodes.probability / active[:, None]
        return Policy(self.nodes, use, 1 - usable, start, np.log(active))

    def usage(self, thresholds: Array) -> Usage:
        """That of `policy`, but from running sums, which is much faster."""
        never = np.full_like(thresholds[:1], np.inf)
        cut = self._cut(np.vstack([thresholds, never]))
        mass = self._between(self._frames, cut)
        errors = self._between(self._errors, cut)
        active = np.maximum(mass.sum(axis=0), TINY)
        return Usage(mass / active, errors / active, np.log(np.minimum(active, 1)))

    def above_nodes(self, table: Array) -> Array:
        """Integrate the last axis, the node, over the reports above each edge of the grid."""
        lower, upper = self._halves(table)
        cells = (lower + upper).sum(axis=-2)
        return np.cumsum(cells[..., ::-1], axis=-1)[..., ::-1]

    def _kept(self, thresholds: Array) -> Array:
        """The part of each node's probability above each threshold; (design, mode, node).

        That is all of it for the nodes above the threshold's cell, and a part at its two ends.
        """
        cut = self._cut(thresholds)
        cell = cut.cell.T[..., None]
        below = cut.below.swapaxes(0, 1)
        is_above = np.arange(len(self.grid)) > cell
        kept = np.tile(is_above, len(self._states)).astype(float)

        lower_node = cell + len(self.grid) * np.arange(len(self._states))
        upper_node = lower_node + 1
        lower_kept = self._share_from_above[lower_node] * (1 - below) ** 2
        upper_lost = (1 - self._share_from_above[upper_node]) * below**2
        np.put_along_axis(kept, lower_node, lower_kept, axis=-1)
        np.put_along_axis(kept, upper_node, 1 - upper_lost, axis=-1)
        return kept

    def _between(self, sums: _CellSums, cut: _Cut) -> Array:
        """Integrate each mode's function from its own threshold to the next."""
        mode = self.link.every_mode

        def above(cell: Array, below: Array) -> Array:
            lower = sums.lower[mode, cell] * (1 - below) ** 2
            upper = sums.upper[mode, cell] * (1 - below**2)
            return (lower + upper).sum(axis=-1) + sums.later[mode, cell]

        above_own = above(cut.cell[:-1], cut.below[:-1])
        above_next = above(cut.cell[1:], cut.below[1:])
        return np.maximum(above_own - above_next, 0)

    @cached_property
    def _frames(self) -> _CellSums:
        return self._cell_sums(np.ones_like(self.nodes.seen))

    @cached_property
    def _errors(self) -> _CellSums:
        return self._cell_sums(self.nodes.seen)

    def _cell_sums(self, table: Array) -> _CellSums:
        lower, upper = self._halves(table)
        later = np.roll(self.above_nodes(table), -1, axis=-1)
        return _CellSums(lower.swapaxes(-1, -2), upper.swapaxes(-1, -2), later)

    def _halves(self, table: Array) -> tuple[Array, Array]:
        """The trapezoid rule's two terms for each cell. The node axis becomes (state, cell)."""
        at_lower_end = table.reshape(*table.shape[:-1], *self._half_cell.shape)
        at_upper_end = np.roll(at_lower_end, -1, axis=-1)
        return self._half_cell * at_lower_end, self._half_cell * at_upper_end

    def _cut(self, thresholds: Array) -> _Cut:
        last_cell = len(self.grid) - 2
        snr = np.minimum(thresholds, self.grid[-1])
        snr[0] = np.minimum(snr[0], self.grid[last_cell])  # Some frames must stay usable.
        cell = np.minimum(self.grid.searchsorted(snr, "right") - 1, last_cell)
        at_lower_end = self._grid_tails[cell]
        whole = -np.expm1(self._grid_tails[cell + 1] - at_lower_end)
        passed = -np.expm1(self._log_tails(snr) - at_lower_end)
        return _Cut(cell, below=passed / np.maximum(whole, TINY))

    def _log_tails(self, snr: Array) -> Array:
        """ln Pr(state, SNR ≥ snr); the last axis is the state."""
        gain = snr / self.link.mean
        tails = [
            np.log(state.share) + state.fading.log_survival(gain / state.scale)
            for state in self._states
        ]
        return np.stack(tails, axis=-1)


def _grid(link: Link, p_loss: float, report: float) -> Array:
    edges = candidate_edges(link, p_loss)
    if 0 < report < 1:
        edges = np.union1d(edges, _margin_edges(link, report))
    return edges[link.fading.log_survival(edges / link.mean) > _LOG_RAREST]


def _margin_edges(link: Link, report: float) -> Array:
    """SNRs around each waterfall, whose amplitudes lie one deviation of a report's step apart."""
    deviation = np.sqrt((1 - report) * link.mean) / 2
    waterfalls = [link.curves.snr_at(mode, _WATERFALL) for mode in range(len(link.every_mode))]
    amplitude = np.sqrt(waterfalls)
    amplitude = amplitude[np.isfinite(amplitude)]
    # Whole multiples of the deviation, so that neighbouring modes share their nodes.
    multiples = np.round(amplitude[:, None] / deviation) + _MARGINS
    return (multiples[multiples > 0] * deviation) ** 2
