"""Score designs under a memory, one operating point at a time."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .. import metrics
from ..average_per import Usage
from ..plumbing.checks import Array
from ..plumbing.progress import progress_bar
from ..plumbing.sweep import NetworkSweep
from .chain import Chain
from .quadrature import policies


@dataclass(frozen=True)
class Analysis:
    """`lasting` says that a fade or a shadow outlasts a try. See `plumbing.sweep.UnderMemory`."""

    report: float
    retry: float
    own_retry: bool
    lasting: bool

    def ties_tries(self, retries: int) -> bool:
        return self.lasting and retries > (not self.own_retry)

    def retry_steps(self, retries: int) -> tuple[float, float]:
        """The retry correlation of each link; 1, which costs nothing, where it plays no part."""
        tied = self.retry if self.ties_tries(retries) else 1
        return tied if self.own_retry else 1, tied

    def merits(self, network: NetworkSweep, source: Array, relay: Array) -> list[Array]:
        def of(chain: Chain) -> tuple[Array, ...]:
            point, usage = chain.network, (chain.source.usage, chain.resender.usage)
            goodput = np.full(1, np.nan) if self.lasting else metrics.goodput(point, *usage)
            if not self.ties_tries(point.retries):
                formulas = metrics.efficiency, metrics.loss_rate, metrics.strict_loss_rate
                return *(formula(point, *usage) for formula in formulas), goodput
            return *chain.totals(), goodput

        return self._each_point(of, network, source, relay)

    def usage(self, network: NetworkSweep, source: Array, relay: Array) -> tuple[Usage, Usage]:
        def of(chain: Chain) -> tuple[Array, ...]:
            both = chain.source.usage, chain.resender.usage
            return tuple(x for usage in both for x in (usage.share, usage.errors, usage.log_active))

        found = self._each_point(of, network, source, relay)
        return Usage(*found[:3]), Usage(*found[3:])

    def fixed_failures(self, network: NetworkSweep) -> Array:
        def of(chain: Chain) -> tuple[Array, ...]:
            first, link = chain.source.link, chain.resender.link
            (arriving,) = chain.handed_over(first.chance[:, None] * np.ones(first.per.shape))
            all_fail = [np.ones(link.per.shape)]
            for _ in range(network.retries):
                all_fail.append(link.report.mean(link.per * link.retry.mean(all_fail[-1])))
            return (np.array([arriving @ x[0].T for x in all_fail])[..., None],)

        always = np.zeros(network.epsilon.shape)
        return self._each_point(of, network, always, always)[0]

    def _each_point(
        self,
        work: Callable[[Chain], tuple[Array, ...]],
        network: NetworkSweep,
        source: Array,
        relay: Array,
    ) -> list[Array]:
        parts, (direct, resent) = [], self.retry_steps(network.retries)
        with progress_bar(len(network), "points") as advance:
            for k in range(len(network)):
                point, edges = network[k : k + 1], np.stack([source[:, k], relay[:, k]])
                if self.own_retry or not network.retries:
                    first, again = policies(point.direct, edges, self.report, direct)
                else:
                    (first,) = policies(point.direct, edges[:1], self.report, direct)
                    (again,) = policies(point.relay, edges[1:], self.report, resent)
                parts.append(work(Chain(point, first, again, self.own_retry)))
                advance(1)
        return [np.concatenate(results, axis=-1) for results in zip(*parts, strict=True)]
