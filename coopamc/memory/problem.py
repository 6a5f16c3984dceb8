"""Problem (5) as the search sees it, under a memory."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ..average_per import Usage
from ..optimal.problem import TINY, Assessment, Problem
from ..plumbing.checks import Array
from .chain import Chain, Retries
from .coarse import CoarseLink
from .scoring import Analysis


@dataclass(frozen=True)
class StaleProblem(Problem):
    """Independent tries: each PER is replaced by its mean given the report, and no more."""

    analysis: Analysis
    links: tuple[CoarseLink, CoarseLink]
    population = (12, 3)
    is_the_papers = False

    def __getitem__(self, points: Array) -> Self:
        source, relay = (link[points] for link in self.links)
        return replace(self, network=self.network[points], links=(source, relay))

    @cached_property
    def grids(self) -> Array:
        return np.stack([link.snr[link.point] for link in self.links])

    def blur(self, link: int, edges: Array) -> Array:
        forgotten = (1 - self.analysis.report) * self.channels[link].mean
        return np.sqrt(forgotten * (edges + forgotten)) / 2

    def assess(self, designs: Array) -> Assessment:
        def per(link: int, mode: Array, snr: Array) -> Array:
            return self.links[link].at([self.links[link].link.seen], mode, snr)[0]

        return self.priced(*self.usage(designs), per)

    def usage(self, designs: Array) -> tuple[Usage, Usage]:
        return self.links[0].policy(designs[0]).usage, self.links[1].policy(designs[1]).usage

    def relay_usage(self, relays: Array) -> Usage:
        each = np.repeat(np.arange(len(self.network)), relays.shape[-1])
        return self.links[1][each].policy(relays.reshape(len(relays), -1)).usage

    @cached_property
    def tails(self) -> list[tuple[Array, Array]]:
        found = []
        for coarse in self.links:
            seen = coarse.link.seen
            tail = np.maximum(coarse.above_nodes(np.ones_like(seen[:, :1]))[0], TINY)
            found.append((np.log(tail), coarse.above_nodes(seen) / tail))
        return found


@dataclass(frozen=True)
class LastingProblem(StaleProblem):
    """Dependent tries: a mode's worth depends on where its failures leave the next report."""

    def assess(self, designs: Array) -> Assessment:
        chain, scored, lost = self._chain(designs)
        score, risk = chain.score(scored), chain.risk(lost)
        bits, loss = (
            np.maximum(chain.mean(score), 1e-100),
            np.maximum(chain.mean(risk), 1e-20 * self.network.p_loss),
        )
        log_active = np.stack([chain.source.log_active, chain.resender.log_active])

        def worth(link: int, mode: Array, snr: Array) -> Array:
            if link == 0:
                gain, cost = self.links[0].at([score, risk], mode, snr)
                return np.stack([gain / bits, cost / loss - 1]).clip(-1e30, 1e30)
            arriving = chain.handed_over(chain.source.sent)
            slopes = (
                scored.slopes(chain.weights @ arriving),
                lost.slopes(arriving.sum(axis=1, keepdims=True)),
            )
            gain, cost = self.links[1].at(
                [x / chain.resender.start[:, None] for x in slopes], mode, snr
            )
            return np.stack([gain / bits, cost / loss]).clip(-1e30, 1e30)

        excess = np.log(loss / self.network.p_loss)
        return Assessment(log_active[0] + np.log(bits), excess, log_active, worth)

    def relay_tables(self, designs: Array) -> tuple[Array, Array, Array]:
        (chain, scored, _), coarse = self._chain(designs), self.links[1]
        arriving, chance = self._arriving(chain), coarse.link.chance[:, None]
        density = arriving.sum(axis=1, keepdims=True) / chance
        tables = (
            scored.slopes(chain.weights @ arriving) / chance,
            density * coarse.link.seen,
            density,
        )
        value, errors, tail = map(coarse.above_nodes, tables)
        return value, errors, tail[0]

    def source_tables(self, designs: Array, relays: Array) -> tuple[Array, Array]:
        each = np.repeat(np.arange(len(self.network)), relays.shape[-1])
        part = self[each]
        chain, scored, lost = part._chain(
            np.stack([designs[0][:, each], relays.reshape(len(relays), -1)])
        )
        tables = chain.score(scored), chain.risk(lost) - part.network.p_loss[:, None, None]
        value, cost = (part.links[0].above_nodes(x).reshape(*relays.shape, -1) for x in tables)
        return value, cost

    def relay_error_rate(self, designs: Array) -> Array:
        chain, _, _ = self._chain(designs)
        arriving, relay = self._arriving(chain).sum(axis=1), chain.resender
        fails, outage = (
            np.vecdot(arriving, x)
            for x in ((relay.use * relay.link.seen).sum(axis=1), relay.silent)
        )
        return fails + outage if self.strict else fails / np.maximum(1 - outage, 1e-9)

    def _chain(self, designs: Array) -> tuple[Chain, Retries, Retries]:
        source, relay = (link.policy(x) for link, x in zip(self.links, designs, strict=True))
        chain = Chain(self.network, source, relay, self.analysis.own_retry, searching=True)
        return chain, chain.retries("score"), chain.retries("strict" if self.strict else "waits")

    @staticmethod
    def _arriving(chain: Chain) -> Array:
        arriving = chain.handed_over(chain.source.sent)
        return arriving / np.maximum(arriving.sum(axis=(1, 2), keepdims=True), TINY)
