"""Eq. (2) and the loss rates when a packet's tries depend on each other.

Working back from the last retry, each node gets the expected outcome of the tries that are left.
As in `metrics`, 1/L is a sum of exponentials, each of which is a product over the tries.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from ..metrics import laplace_rule
from ..plumbing.checks import Array
from ..plumbing.sweep import NetworkSweep
from .link import Policy

_LAPLACE_STEP = 0.6  # Right to 1e-6.


@dataclass(frozen=True)
class Retries:
    """One outcome of the retries: `score`, `strict` loss, or loss for a sender that `waits`.

    A try in mode m multiplies outcome c by `factor[c, m]`. Arrays are (designs, outcomes, nodes).
    """

    policy: Policy
    count: int
    kind: Literal["score", "strict", "waits"]
    factor: Array

    @cached_property
    def stages(self) -> list[tuple[Array, Array | float]]:
        """For 1, 2, … tries left: the outcome given the report, and that of an outage."""
        policy, stages = self.policy, list[tuple[Array, Array | float]]()
        for _ in range(self.count):
            if stages:
                tries = enumerate(self._each_mode(stages[-1][0]))
                sent = sum(policy.use[:, m, None] * outcome for m, outcome in tries)
            else:
                sent = self.factor @ (policy.use * self._last_try)
            outage: Array | float = float(self.kind == "strict")
            if self.kind == "waits":
                outage = np.vecdot(sent, policy.start[:, None])[..., None]
            stages.append((sent + policy.silent[:, None] * outage, outage))
        return stages

    def slopes(self, arriving: Array) -> Array:
        """How the total outcome of the packets `arriving` at each node changes with `policy.use`."""
        policy, link = self.policy, self.policy.link
        slopes = np.zeros(policy.use.shape)
        for left in reversed(range(self.count)):
            if self.kind == "waits":
                waiting = np.vecdot(arriving, policy.silent[:, None])[..., None]
                arriving = arriving + waiting * policy.start[:, None]
            if self.kind != "score":
                slopes -= arriving * self.stages[left][1]
            if left == 0:
                break
            failed = np.zeros(arriving.shape)
            for m, outcome in enumerate(self._each_mode(self.stages[left - 1][0])):
                slopes[:, m] += (arriving * outcome).sum(axis=1)
                sent = arriving * policy.use[:, m, None] * self.factor[:, m, None]
                failed += link.per[:, m, None] * link.report.spread(sent)
            arriving = link.retry.spread(failed)
        return slopes + (self.factor.T @ arriving) * self._last_try

    @property
    def _last_try(self) -> Array | float:
        """Eq. (2) pays for the last try whether or not it arrives."""
        return 1.0 if self.kind == "score" else self.policy.link.seen

    def _each_mode(self, later: Array) -> Iterator[Array]:
        link = self.policy.link
        after_failure = link.retry.mean(later)
        for m in range(link.per.shape[1]):
            outcome = link.report.mean(link.per[:, m, None] * after_failure)
            if self.kind == "score":
                outcome += 1 - link.seen[:, m, None]
            yield self.factor[:, m, None] * outcome


class Chain(NamedTuple):
    """A first try and its retries. With `own_retry` both policies are on the same link."""

    network: NetworkSweep
    source: Policy
    resender: Policy
    own_retry: bool

    def retries(self, kind: Literal["score", "strict", "waits"]) -> Retries:
        factor = self._laplace[1] if kind == "score" else np.ones((1, len(self.network.modes)))
        return Retries(self.resender, self.network.retries, kind, factor)

    def score(self, retries: Retries) -> Array:
        """E[1/L] of a packet, given the mode and report of its first try."""
        rate, relayed = self.network.modes.rate[:, None], self.weights.T @ retries.stages[-1][0]
        return rate + self._heard * (self._after_failure(relayed) - rate * self.source.link.seen)

    def risk(self, retries: Retries) -> Array:
        """The chance of losing a packet, given the mode and report of its first try."""
        unheard = self.network.epsilon.T[..., None] * self.source.link.seen
        return unheard + self._heard * self._after_failure(retries.stages[-1][0])

    def mean(self, outcome: Array) -> Array:
        """Over the packets that are sent."""
        return np.vecdot(self.source.sent, outcome).sum(axis=-1)

    def handed_over(self, sent: Array) -> Array:
        """For each mode of the first try: the chance of a retry whose report is at each node."""
        link = self.source.link
        if self.own_retry:
            return self._heard * link.retry.spread(link.per * link.report.spread(sent))
        return (
            self._heard * np.vecdot(sent, link.seen)[..., None] * self.resender.link.chance[:, None]
        )

    @property
    def weights(self) -> Array:
        """What each exponential of 1/L counts after a first try in each mode."""
        weights, decay = self._laplace
        return weights[:, None] * decay

    @property
    def _laplace(self) -> tuple[Array, Array]:
        return laplace_rule(self.network.modes, self.network.retries, _LAPLACE_STEP)

    @property
    def _heard(self) -> Array:
        return 1 - self.network.epsilon.T[..., None]

    def _after_failure(self, outcome: Array) -> Array:
        """The expectation of: the first try fails, times `outcome` at the retry's report."""
        link = self.source.link
        if self.own_retry:
            return link.report.mean(link.per * link.retry.mean(outcome))
        return link.seen * np.vecdot(outcome, self.resender.link.chance[:, None])[..., None]
