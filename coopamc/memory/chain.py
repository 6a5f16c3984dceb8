"""Eq. (2) and the loss rates when a packet's tries depend on each other.

Working back from the last retry, each node gets the expected outcome of the tries that are left.
As in `metrics`, 1/L is a sum of exponentials, each of which is a product over the tries.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

import numpy as np

from ..metrics import laplace_rule
from ..modes import ModeTable
from ..plumbing.checks import Array
from ..plumbing.sweep import NetworkSweep
from .link import Policy


@dataclass(frozen=True)
class Retries:
    """One outcome of the retries: `score`, `strict` loss, or loss for a sender that `waits`.

    A try in mode m multiplies outcome c by `factor[c, m]`. Arrays are (designs, outcomes, nodes).
    """

    policy: Policy
    count: int
    kind: Literal["score", "strict", "waits"]
    factor: Array
    # The search keeps what each mode yields at each stage, to find its slopes.
    kept: list[list[Array]] | None = None

    @cached_property
    def stages(self) -> list[tuple[Array, Array | float]]:
        """For 1, 2, … tries left: the outcome given the report, and that of an outage."""
        policy, stages = self.policy, list[tuple[Array, Array | float]]()
        for _ in range(self.count):
            if stages:
                outcomes: Iterable[Array] = self._each_mode(stages[-1][0])
                if self.kept is not None:
                    self.kept.append(outcomes := list(outcomes))
                sent = sum(policy.use[:, m, None] * x for m, x in enumerate(outcomes))
            else:
                sent = self.factor @ (policy.use * self._last_try)
            outage: Array | float = float(self.kind == "strict")
            if self.kind == "waits":
                outage = np.vecdot(sent, policy.start[:, None])[..., None]
            stages.append((sent + policy.silent[:, None] * outage, outage))
        return stages

    def slopes(self, arriving: Array) -> Array:
        """How the outcome of the packets `arriving` at each node changes with `policy.use`."""
        policy, link = self.policy, self.policy.link
        slopes, stages, kept = np.zeros(policy.use.shape), self.stages, self.kept or []
        for left in reversed(range(self.count)):
            if self.kind == "waits":
                waiting = np.vecdot(arriving, policy.silent[:, None])[..., None]
                arriving = arriving + waiting * policy.start[:, None]
            if self.kind != "score":
                slopes -= arriving * stages[left][1]
            if left == 0:
                break
            failed = np.zeros(arriving.shape)
            for m, outcome in enumerate(kept[left - 1]):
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
            report = link.report if self.kept is not None else self.policy.reports[m]
            outcome = report.mean(link.per[:, m, None] * after_failure)
            if self.kind == "score":
                outcome += 1 - link.seen[:, m, None]
            yield self.factor[:, m, None] * outcome


class Chain(NamedTuple):
    """A first try and its retries. With `own_retry` both policies are on the same link.

    A chain for `searching` has slopes, and a rougher 1/L.
    """

    network: NetworkSweep
    source: Policy
    resender: Policy
    own_retry: bool
    searching: bool = False

    def retries(self, kind: Literal["score", "strict", "waits"]) -> Retries:
        factor = self._laplace[1] if kind == "score" else np.ones((1, len(self.network.modes)))
        return Retries(
            self.resender, self.network.retries, kind, factor, [] if self.searching else None
        )

    def score(self, retries: Retries) -> Array:
        """E[1/L] of a packet, given the mode and report of its first try."""
        rate, relayed = self.network.modes.rate[:, None], self.weights.T @ retries.stages[-1][0]
        return rate + self._heard * (self._after_failure(relayed) - rate * self.source.link.seen)

    def risk(self, retries: Retries) -> Array:
        """The chance of losing a packet, given the mode and report of its first try."""
        unheard = self.network.epsilon.T[..., None] * self.source.link.seen
        return unheard + self._heard * self._after_failure(retries.stages[-1][0])

    def totals(self) -> tuple[Array, ...]:
        """Eq. (2) and both loss rates: the means of `score` and `risk`, in fewer passes."""
        first, epsilon = self.source.usage, self.network.epsilon
        arriving = self.handed_over(self.source.sent)
        score, *risks = (self.retries(x).stages[-1][0] for x in ("score", "waits", "strict"))
        direct = self.network.modes.rate @ (first.share - (1 - epsilon) * first.errors)
        relayed = np.vecdot(self.weights @ arriving, score).sum(axis=-1)
        unheard = (epsilon * first.errors).sum(axis=0)
        losses = (unheard + np.vecdot(arriving, x).sum(axis=-1) for x in risks)
        return first.active * (direct + relayed), *losses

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
        return _exponentials(
            self.network.modes, self.network.retries, 3e-3 if self.searching else 1e-5
        )

    @property
    def _heard(self) -> Array:
        return 1 - self.network.epsilon.T[..., None]

    def _after_failure(self, outcome: Array) -> Array:
        """The expectation of: the first try fails, times `outcome` at the retry's report."""
        link = self.source.link
        if self.own_retry:
            return link.report.mean(link.per * link.retry.mean(outcome))
        return link.seen * np.vecdot(outcome, self.resender.link.chance[:, None])[..., None]


@lru_cache(maxsize=32)
def _exponentials(modes: ModeTable, retries: int, tolerance: float) -> tuple[Array, Array]:
    """As `metrics.laplace_rule`, but fitted: each term costs a pass over the link, so few count."""
    shortest, longest = 2 / modes.rate.max(), (retries + 1) / modes.rate.min() * 1.01
    lengths = np.geomspace(shortest, longest, 400)
    for count in range(3, 100):
        nodes = np.geomspace(0.4 / longest, (1 + 0.5 * min(count, 14)) / shortest, count)
        terms = lengths[:, None] * np.exp(-lengths[:, None] * nodes)
        size = terms.max(axis=0)
        weights = np.linalg.lstsq(terms / size, np.ones(len(lengths)))[0] / size
        if np.abs(terms @ weights - 1).max() < tolerance:
            return weights, np.exp(-nodes[:, None] / modes.rate)
    return laplace_rule(modes, retries)
