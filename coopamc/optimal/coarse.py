"""Problem (5) under a memory, on the fixed nodes of `coarse_link.py`."""

from collections.abc import Iterator

import numpy as np

from ..memory.chain import Chain, Outcome
from ..memory.network import OutdatedNetwork
from ..network import RELAY, SOURCE
from ..plumbing.checks import Array
from .coarse_link import CoarseLink
from .problem import TINY, Problem, Scores, Tables, in_parts

# The relative error in 1/L. It hardly depends on the thresholds, and each term costs a pass.
_ROUGH_SCORE = 3e-3


class OutdatedProblem(Problem):
    """Independent transmissions: each PER is replaced by its mean given the CSI report."""

    network: OutdatedNetwork
    links: tuple[CoarseLink, CoarseLink]
    # A design costs far more to score here, and in random trials 11 found nothing that 7 missed.
    most_climbs = 7

    def exactly(self, designs: Array) -> Scores:
        one_point_each = self.network[np.zeros(designs.shape[-1], int)]
        efficiency, plr, strict_plr, goodput = one_point_each.scores(*designs)
        objective = goodput if self.goodput else efficiency
        loss = strict_plr if self.strict else plr
        return Scores(np.log(np.maximum(objective, TINY)), self.excess(loss))

    def _links(self) -> tuple[CoarseLink, CoarseLink]:
        network = self.network
        direct_retry, relay_retry = network.retry_steps
        direct = CoarseLink(network.direct, self.p_loss, network.report, direct_retry)
        relay = CoarseLink(network.relay, self.p_loss, network.report, relay_retry)
        return direct, relay


class TiedProblem(OutdatedProblem):
    """Dependent transmissions: a mode's worth depends on the fade in which its failures end."""

    def assess(self, designs: Array) -> Scores:
        batches = []
        for chain in self._chains(designs):
            when_sending = chain.mean(chain.given_report("score"))
            loss = chain.mean(chain.given_report(self._loss_outcome))
            value = chain.source.log_active + np.log(np.maximum(when_sending, TINY))
            batches.append(Scores(value, self.excess(loss)))
        return Scores.joined(batches)

    def source_tables(self, designs: Array) -> Tables:
        top_rate = self.network.modes.rate.max()
        values = []
        costs = []
        for chain in self._chains(designs):
            values.append(chain.given_report("score") / top_rate)
            costs.append(chain.given_report(self._loss_outcome) - self.p_loss)

        def above_edges(parts: list[Array]) -> Array:
            by_design = self.links[SOURCE].above_nodes(np.concatenate(parts))
            return by_design.swapaxes(0, 1)

        return Tables(above_edges(values), above_edges(costs))

    @property
    def _loss_outcome(self) -> Outcome:
        return "strict" if self.strict else "waits"

    def _chains(self, designs: Array) -> Iterator[Chain]:
        """The chain of a packet's transmissions, for a few designs at a time."""
        numbers_each = max(link.nodes.per.size for link in self.links)
        for part in in_parts(designs, numbers_each):
            source = self.links[SOURCE].policy(part[SOURCE])
            relay = self.links[RELAY].policy(part[RELAY])
            yield Chain(self.network, source, relay, self.network.own_retry, _ROUGH_SCORE)
