"""Eq. (2) and the loss rates when a packet's tries depend on each other.

Working back from the last retry, each node gets the expected outcome of the tries that are left.
As in `metrics`, 1/L is a sum of exponentials, each of which is a product over the tries.
"""

from functools import lru_cache
from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from ..metrics import laplace_rule
from ..modes import ModeTable
from ..plumbing.checks import Array
from ..sweep import Sweep
from .nodes import Policy

# The score of eq. (2), a loss for a sender that waits out an outage, or a strict loss.
Outcome = Literal["score", "waits", "strict"]
# The decay rates of 1/L run from this part of 1/(longest L). They end at 1/(shortest L) times
# 1 plus so much for each term, up to so many terms: faster ones add next to nothing.
_SLOWEST, _PER_TERM, _WIDENING_TERMS = 0.4, 0.5, 14


class Chain(NamedTuple):
    """A first try and its retries, at one point. With `own_retry` both use the same nodes.

    `tolerance` is the relative error allowed in 1/L.
    """

    network: Sweep
    source: Policy
    resender: Policy
    own_retry: bool
    tolerance: float = 1e-5

    def totals(self) -> tuple[Array, ...]:
        """Eq. (2), eq. (6) and the strict loss rate."""
        score, waits, strict = (self.mean(self.given_report(x)) for x in get_args(Outcome))
        return self.source.usage.active * score, waits, strict

    def mean(self, outcome: Array) -> Array:
        """Over the packets that are sent."""
        return np.vecdot(self.source.sent, outcome).sum(axis=-1)

    def given_report(self, outcome: Outcome) -> Array:
        """The mean outcome, given the mode and report of the first try; (designs, modes, nodes)."""
        network, seen = self.network, self.source.nodes.seen
        if outcome != "score":
            lost = self._retries(outcome, np.ones((1, len(network.modes))))
            return network.epsilon * seen + (1 - network.epsilon) * self._after_failure(lost)
        weights, decay = _exponentials(network.modes, network.retries, self.tolerance)
        relayed = self._after_failure((weights * decay.T) @ self._retries(outcome, decay))
        rate = network.modes.rate[:, None]
        return rate + (1 - network.epsilon) * (relayed - rate * seen)

    def fixed_failures(self) -> tuple[Array]:
        """As `Network.fixed_failures`, for every count up to the retry limit."""
        first, nodes = self.source.nodes, self.resender.nodes
        all_fail = [np.ones(nodes.per.shape)]
        for _ in range(self.network.retries):
            all_fail.append(nodes.report.mean(nodes.per * nodes.retry.mean(all_fail[-1])))
        both = self._after_failure(np.array(all_fail)[:, :, None]) @ first.chance
        return ((1 - self.network.epsilon)[..., None] * both.swapaxes(1, 2)[..., None],)

    def _retries(self, outcome: Outcome, factor: Array) -> Array:
        """The outcome of all retries, given the first one's report; (designs, terms, nodes).

        A try in mode m multiplies term k by `factor[k, m]`.
        """
        policy, nodes, scoring = self.resender, self.resender.nodes, outcome == "score"
        # Eq. (2) pays for the last try whether or not it arrives.
        sent: Any = factor @ (policy.use * (1 if scoring else nodes.seen))
        for _ in range(self.network.retries - 1):
            later = nodes.retry.mean(self._with_outage(outcome, sent))
            sent = factor @ (policy.use * (1 - nodes.seen) * scoring) + sum(
                policy.use[:, m, None] * report.mean(factor[:, m, None] * nodes.per[m] * later)
                for m, report in enumerate(policy.reports)
            )
        return self._with_outage(outcome, sent)

    def _with_outage(self, outcome: Outcome, sent: Array) -> Array:
        """An outage scores nothing, loses the packet, or ends in a new and usable fade."""
        policy = self.resender
        if outcome == "waits":
            return sent + policy.silent[:, None] * np.vecdot(sent, policy.start[:, None])[..., None]
        return sent + policy.silent[:, None] * (outcome == "strict")

    def _after_failure(self, outcome: Array) -> Array:
        """The expectation of: the first try fails, times `outcome` at the retry's report."""
        nodes = self.source.nodes
        if self.own_retry:
            return nodes.report.mean(nodes.per * nodes.retry.mean(outcome))
        return nodes.seen * (outcome @ self.resender.nodes.chance)[..., None]


@lru_cache(maxsize=32)
def _exponentials(modes: ModeTable, retries: int, tolerance: float) -> tuple[Array, Array]:
    """As `metrics.laplace_rule`, but fitted: each term costs a pass over the link, so few count.

    The decay rates are spaced geometrically over those that matter for the possible lengths L,
    and more are taken until a least-squares fit is within the tolerance.
    """
    shortest, longest = 2 / modes.rate.max(), (retries + 1) / modes.rate.min() * 1.01
    lengths = np.geomspace(shortest, longest, 400)
    for count in range(3, 100):
        nodes = np.geomspace(
            _SLOWEST / longest, (1 + _PER_TERM * min(count, _WIDENING_TERMS)) / shortest, count
        )
        terms = lengths[:, None] * np.exp(-lengths[:, None] * nodes)
        size = terms.max(axis=0)
        weights = np.linalg.lstsq(terms / size, np.ones(len(lengths)))[0] / size
        if np.abs(terms @ weights - 1).max() < tolerance:
            return weights, np.exp(-nodes[:, None] / modes.rate)
    return laplace_rule(modes, retries)
