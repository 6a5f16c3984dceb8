"""Links on a fixed grid of SNRs, on which the search can move thresholds cheaply.

Between two nodes, every function is taken as linear in the link's distribution function, so a
threshold splits the nodes beside it in closed form. Loss rates are right to some percent.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from ..average_per import FadingChannel
from ..fading.lutz import State
from ..plumbing.checks import Array
from .link import Link, Policy, state_scale, states, step_on
from .steps import Step

_TINY = 1e-290
_RAREST_STATE = 1e-6


@dataclass(frozen=True)
class _ByPoint:
    """Each design takes the step of its own operating point."""

    steps: Sequence[Step]
    point: Array

    def mean(self, values: Array) -> Array:
        return self._each("mean", values)

    def spread(self, chances: Array) -> Array:
        return self._each("spread", chances)

    def _each(self, method: str, array: Array) -> Array:
        if not self.steps[0].factors:
            return array
        starts = np.flatnonzero(np.diff(self.point, prepend=-1, append=-1))
        parts = (
            getattr(self.steps[self.point[a]], method)(array[a:b]) for a, b in pairwise(starts)
        )
        return np.concatenate(list(parts))


@dataclass(frozen=True)
class CoarseLink:
    """Tables with one row per operating point, and the `point` of each design in a batch.

    `snr` is (points, grid), and `log_tail` and `cell` are (points, states, grid). The link's nodes
    run through the grid once for each state of its shadow.
    """

    states: tuple[State, ...]
    mean: Array
    snr: Array
    log_tail: Array
    cell: Array
    tables: tuple[Array, ...]
    steps: tuple[list[Step], list[Step]]
    point: Array

    @classmethod
    def build(cls, channel: FadingChannel, p_loss: Array, report: float, retry: float) -> Self:
        modes, fading, mean = channel.modes, channel.fading, channel.mean
        mixture = kept_states(channel)
        snr = np.array([_grid(channel[k : k + 1], p_loss[k], report) for k in range(len(mean))])
        gain = snr / mean[:, None]
        log_tail = np.stack([np.log(w) + x.log_survival(gain / s) for w, s, x in mixture], axis=1)
        cell = -np.exp(log_tail) * np.expm1(np.diff(log_tail, append=log_tail[..., -1:]))
        chance = np.maximum(cell + np.roll(cell, 1, axis=-1), _TINY).reshape(len(mean), -1) / 2
        per = np.exp(
            modes.log_per(np.arange(len(modes))[:, None], np.tile(snr, len(mixture))[:, None])
        )
        state = np.repeat(np.arange(len(mixture)), snr.shape[1])

        def steps(name: str, correlation: float) -> list[Step]:
            each = (
                step_on(fading, *x, state, name, correlation)
                for x in zip(gain, np.log(chance), strict=True)
            )
            return [x.dense() if 0 < correlation < 1 else x for x in each]

        stale, every = steps("report", report), np.arange(len(mean))
        tables = chance, per, _ByPoint(stale, every).mean(per)
        return cls(
            mixture, mean, snr, log_tail, cell, tables, (stale, steps("retry", retry)), every
        )

    def __getitem__(self, designs: Array) -> Self:
        return replace(self, point=self.point[designs])

    @cached_property
    def link(self) -> Link:
        chance, per, seen = (x[self.point] for x in self.tables)
        return Link(chance, per, seen, *(_ByPoint(x, self.point) for x in self.steps))

    def within_grid(self, edges: Array) -> Array:
        """The thresholds, (modes, designs), as this link reads them."""
        lowest = np.minimum(edges[:1], self.snr[self.point, -3])
        return np.concatenate(
            [lowest, np.where(edges[1:] < self.snr[self.point, -1], edges[1:], np.inf)]
        )

    def policy(self, edges: Array) -> Policy:
        place, rest = self._locate(self.within_grid(edges))
        (count, designs), (_, shadows, grid) = edges.shape, self.cell.shape
        chance, point, state = self.link.chance, self.point[:, None], np.arange(shadows)
        above = np.zeros((designs, count + 1, shadows, grid))
        above[:, :count] = (np.arange(grid) > place.T[..., None])[:, :, None]
        node = place[..., None]
        design, mode = np.arange(designs)[:, None], np.arange(count)[:, None, None]
        half = self.cell[point, state, node] / 2
        above[design, mode, state, node] = half * rest**2 / chance[design, state * grid + node]
        above[design, mode, state, node + 1] -= (
            half * (1 - rest) ** 2 / chance[design, state * grid + node + 1]
        )
        above = above.reshape(designs, count + 1, -1)
        active = np.clip(np.vecdot(chance, above[:, 0]), _TINY, 1)
        use, silent = np.maximum(above[:, :-1] - above[:, 1:], 0), np.maximum(1 - above[:, 0], 0)
        return Policy(self.link, use, silent, chance / active[:, None], np.log(active))

    def at(self, tables: Sequence[Array], mode: Array, snr: Array) -> list[Array]:
        """Each of the (designs, modes, nodes) `tables` at these modes and reported SNRs."""
        place, rest = self._locate(snr)
        gain = np.maximum(snr / self.mean[self.point], 1e-30)
        weight = np.ones(1)
        if len(self.states) > 1:
            weight = np.stack(
                [np.log(w / s) + x.log_density(gain / s) for w, s, x in self.states], -1
            )
            weight = np.exp(weight - np.logaddexp.reduce(weight, axis=-1, keepdims=True))
        design = np.arange(len(self.point))[:, None]
        node = place[..., None] + self.snr.shape[1] * np.arange(len(self.states))
        sides = (
            rest * x[design, mode[..., None], node]
            + (1 - rest) * x[design, mode[..., None], node + 1]
            for x in tables
        )
        return [(weight * x).sum(axis=-1) for x in sides]

    def above_nodes(self, table: Array) -> Array:
        """The integral of `table` over the reports above each SNR; shape (modes, designs, grid)."""
        cell = self.cell[self.point, None]
        values = table.reshape(*table.shape[:2], *cell.shape[2:])
        parts = (cell * (values + np.roll(values, -1, axis=-1))).sum(axis=2) / 2
        return np.cumsum(parts[..., ::-1], axis=-1)[..., ::-1].swapaxes(0, 1)

    def _locate(self, snr: Array) -> tuple[Array, Array]:
        """The cell of each SNR, and for each state the part of that cell that lies above it."""
        snr = np.minimum(snr, self.snr[self.point, -1])
        grid = self.snr.shape[1]
        # Complex numbers sort by their real part first, so one search serves all points.
        keys = (np.arange(len(self.snr))[:, None] + 1j * self.snr).ravel()
        place = keys.searchsorted(self.point + 1j * snr, "right") - 1 - grid * self.point
        place, gain = np.minimum(place, grid - 2), snr / self.mean[self.point]
        here = np.stack([np.log(w) + x.log_survival(gain / s) for w, s, x in self.states], axis=-1)
        low, high = (self.log_tail[self.point, :, place + k] for k in (0, 1))
        return place, np.clip(
            1 - np.expm1(here - low) / np.minimum(np.expm1(high - low), -_TINY), 0, 1
        )


def kept_states(channel: FadingChannel) -> tuple[State, ...]:
    """Every other level of a shadow is enough for the search."""
    first, *shadows = states(channel.fading)
    if len(shadows) > 1:
        shadows = [x._replace(share=2 * x.share) for x in shadows[::2]]
    return tuple(x for x in (first, *shadows) if x.share > _RAREST_STATE)


def grid_size(channel: FadingChannel) -> int:
    return min(50 + 14 * len(channel.modes), 450)


def _grid(channel: FadingChannel, p_loss: float, report: float) -> Array:
    """Dense on each waterfall, and above it as far as a stale report can mislead."""
    modes, mixture = channel.modes, kept_states(channel)
    scale, centre = max((state_scale(x) for x in mixture), key=lambda x: (x[1] + 5.5) ** 2 / x[0])
    unit = channel.mean[0] / scale
    levels = (np.log(p_loss) - 4) * np.linspace(1e-4, 1, 10) ** 1.3
    floors = np.log(np.maximum(1.01 * modes.floors, 1e-300))
    falls = np.sqrt(
        [modes.snr_at(n, np.maximum(levels, floors[n])) / unit for n in range(len(modes))]
    )
    deviation = np.sqrt(1 - report) / 2
    needed = (falls[:, -1].min() + 6 * deviation) / np.sqrt(max(report, 0.3))
    top = centre + min(np.hypot(max(needed - centre, 0), 5.5), 17)
    parts = [
        falls.ravel(),
        np.linspace(0, top, 30),
        np.geomspace(min(falls[:, 1].min(), 1) / 10, centre, 13 + len(mixture)),
    ]
    if 0 < report < 1:
        reach = np.round(falls[:, 3:4] / deviation) + np.arange(-2, 9)
        parts.append(np.unique(reach) * deviation)
    r = np.unique(np.clip(np.concatenate(parts), 0, top))
    return (
        unit * np.interp(np.linspace(0, len(r) - 1, grid_size(channel)), np.arange(len(r)), r) ** 2
    )
