"""Problem (5) at one operating point, as the search sees it.

A design is both links' thresholds, with the axes (link, mode). A batch of `designs` has the axes
(link, mode, design).
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from .. import metrics, other_scores
from ..average_per import FAR, Link, ModeInterval, Usage
from ..network import RELAY, SOURCE, Network
from ..plumbing.checks import Array
from ..sweep import NUMBERS_AT_ONCE
from .grid import candidate_edges

# Stands in for 0 under a logarithm or a fraction bar.
TINY = 1e-300
# The share of frames that is added to find a derivative: far above rounding, far below curvature.
_NUDGE = 1e-6
# Tables are scaled up if the source sends in fewer than e^-100 of its frames, lest they underflow.
_LOG_RARE = -100
_ROUNDED_UP = 1 + 1e-12
_LOG_NEARLY_ALL = np.log(0.99)


class Scores(NamedTuple):
    """`value` is ln(objective). `excess` is ln(loss rate / target), so it must be 0 or less."""

    value: Array
    excess: Array

    def ranking(self, allowed_excess: float = 0) -> Array:
        """The designs that meet the target, best first; then the others, nearest first."""
        return np.lexsort((-self.value, np.maximum(self.excess, allowed_excess)))

    def of(self, designs: Array | slice) -> "Scores":
        """The scores of some designs of the batch."""
        return Scores(self.value[designs], self.excess[designs])

    @classmethod
    def joined(cls, batches: "list[Scores]") -> "Scores":
        value = np.concatenate([batch.value for batch in batches])
        excess = np.concatenate([batch.excess for batch in batches])
        return cls(value, excess)


class Worth(NamedTuple):
    """What one more frame adds to a score, if it `arrives` and if it `fails`; (mode, design)."""

    arrives: Array
    fails: Array


class Tables(NamedTuple):
    """What a mode earns and spends if it is used above a candidate edge; (mode, design, edge)."""

    value: Array
    cost: Array


class GridLink:
    """A link with the candidate edges of its thresholds.

    Attributes:
        grid: the edges, as rising linear SNRs.
        log_tail: ln Pr(SNR ≥ edge).
        per: eq. (3) for a mode that is used at every SNR above the edge; (mode, edge).
    """

    def __init__(self, link: Link, p_loss: float) -> None:
        self.link = link
        self.grid = candidate_edges(link, p_loss)
        self.log_tail = link.fading.log_survival(self.grid / link.mean)
        self.per = ModeInterval(link, link.every_mode, upper=FAR).down_to(self.grid).errors

    @cached_property
    def knee(self) -> Array:
        """For each mode, the SNR up to which nearly every packet fails."""
        modes = range(len(self.link.every_mode))
        return np.array([self.link.curves.snr_at(mode, _LOG_NEARLY_ALL) for mode in modes])

    def usage(self, thresholds: Array) -> Usage:
        return self.link.usage(thresholds)

    def above_edges(self, worth: Worth, log_unit: float = 0) -> Array:
        """Sum a `worth` over the frames above each edge, in units of exp(`log_unit`)."""
        arrives = worth.arrives[..., None]
        fails = worth.fails[..., None]
        mean_worth = arrives + (fails - arrives) * self.per[:, None]
        tail = np.exp(np.minimum(self.log_tail - log_unit, 0))
        return mean_worth * tail


class Problem:
    """The objective is eq. (2) or `goodput`, and the loss rate is eq. (6) or the `strict` one."""

    # At most this many designs are in the race at once.
    most_climbs = 11

    def __init__(self, network: Network, strict: bool, goodput: bool) -> None:
        self.network = network
        self.strict = strict
        self.goodput = goodput
        self.p_loss = network.p_loss[0]
        self.links = self._links()

    def assess(self, designs: Array) -> Scores:
        """The scores that steer the search."""
        batches = []
        for part in in_parts(designs, numbers_each=len(self.network.modes)):
            value, loss = self._value_and_loss(*self.usage(part))
            batches.append(Scores(value, self.excess(loss)))
        return Scores.joined(batches)

    def exactly(self, designs: Array) -> Scores:
        """The true scores, which `assess` only approximates in a subclass."""
        return self.assess(designs)

    def excess(self, loss: Array) -> Array:
        return np.log(np.maximum(loss, TINY) / self.p_loss)

    def on_grid(self, designs: Array) -> Array:
        """Give a mode that is switched off the last candidate edge, which is as good as never."""
        last_edges = np.array([link.grid[-1] for link in self.links])
        return np.minimum(designs, last_edges[:, None, None])

    def in_use(self, designs: Array) -> Array:
        """Which thresholds start a mode that is used, for one design or for a batch."""
        used = np.ones(designs.shape, bool)
        used[:, :-1] = designs[:, :-1] < designs[:, 1:]
        if self.network.retries == 0:
            used[RELAY] = False
        return used

    def usage(self, designs: Array) -> tuple[Usage, Usage]:
        """The source's and the relay's."""
        source = self.links[SOURCE].usage(designs[SOURCE])
        relay = self.links[RELAY].usage(designs[RELAY])
        return source, relay

    def source_tables(self, designs: Array) -> Tables:
        """With each design's relay: what a source mode earns, and loses beyond the target."""
        source, relay = self.usage(designs)
        more_value, more_loss = self.worth(SOURCE, source, relay)
        # The loss rate is a mean over frames, so a frame's own loss is that mean plus its effect.
        _, loss = self._value_and_loss(source, relay)
        overspent = loss - self.p_loss
        cost = Worth(more_loss.arrives + overspent, more_loss.fails + overspent)

        link = self.links[SOURCE]
        log_unit = min(source.log_active[0] - _LOG_RARE, 0)
        return Tables(link.above_edges(more_value, log_unit), link.above_edges(cost, log_unit))

    def worth(self, link: int, source: Usage, relay: Usage) -> tuple[Worth, Worth]:
        """What one more frame on a link adds to ln(objective), and what to the loss rate."""
        count = len(self.network.modes)
        # Each column is a trial: no change, then an arrival in each mode, then a failure in each.
        unchanged = np.zeros((count, 1))
        one_frame = _NUDGE * np.eye(count)
        frames = np.hstack([unchanged, one_frame, one_frame])
        errors = np.hstack([unchanged, np.zeros_like(one_frame), one_frame])
        nothing = np.zeros_like(frames)
        if link == SOURCE:
            trials = _with_more(source, frames, errors), _with_more(relay, nothing, nothing)
        else:
            trials = _with_more(source, nothing, nothing), _with_more(relay, frames, errors)

        def derivatives(score: Array) -> Worth:
            by_trial = score.reshape(1 + 2 * count, -1)
            slopes = (by_trial[1:] - by_trial[0]) / _NUDGE
            return Worth(arrives=slopes[:count], fails=slopes[count:])

        value, loss = self._value_and_loss(*trials)
        return derivatives(value), derivatives(loss)

    def _links(self) -> tuple[GridLink, GridLink]:
        return GridLink(self.network.direct, self.p_loss), GridLink(self.network.relay, self.p_loss)

    def _value_and_loss(self, source: Usage, relay: Usage) -> tuple[Array, Array]:
        # If nearly every frame fails, the few that arrive are a difference of two nearly equal
        # numbers. A search would seek out its rounding error, so that counts against the design.
        errors = np.minimum(source.errors * _ROUNDED_UP, source.share)
        source = Usage(source.share, errors, source.log_active)
        if self.goodput:
            when_sending = other_scores.goodput_when_sending(self.network, source, relay)
        else:
            when_sending = metrics.efficiency_when_sending(self.network, source, relay)
        value = source.log_active + np.log(np.maximum(when_sending, TINY))
        if self.strict:
            return value, other_scores.strict_loss_rate(self.network, source, relay)
        return value, metrics.loss_rate(self.network, source, relay)


def pair(sources: Array, relays: Array) -> Array:
    """Designs from thresholds with the axes (mode, design). One column serves all designs."""
    return np.array(np.broadcast_arrays(sources, relays))


def in_parts(designs: Array, numbers_each: int) -> list[Array]:
    """Split a batch, to bound the memory of work that needs this many numbers for each design."""
    size = max(1, NUMBERS_AT_ONCE // numbers_each)
    return [designs[..., start : start + size] for start in range(0, designs.shape[-1], size)]


def _with_more(usage: Usage, frames: Array, errors: Array) -> Usage:
    """Add each column of `frames` and `errors` to each design; (mode, trial × design)."""
    total = 1 + frames.sum(axis=0)[:, None]
    share = (usage.share[:, None] + frames[..., None]) / total
    failed = (usage.errors[:, None] + errors[..., None]) / total
    log_active = usage.log_active + np.log(total)
    count = len(share)
    return Usage(share.reshape(count, -1), failed.reshape(count, -1), log_active.ravel())
