"""A fading link on a finite set of SNRs, and a set of thresholds on such a link."""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ..average_per import Link, Usage
from ..fading import Fading, Lutz, Rayleigh, Rice
from ..fading.lutz import State
from ..fading.nakagami import Nakagami
from ..plumbing.checks import Array
from .steps import Step, fresh_step, markov_step


class Nodes:
    """`chance` is each node's probability, and `report` and `retry` are the steps of the chain.

    `per` is each mode's PER for a try at each node, and `seen` for a try whose report was there.
    """

    def __init__(
        self, link: Link, gain: Array, log_chance: Array, state: Array, report: float, retry: float
    ) -> None:
        """Each node has a `gain`, and belongs to a `state` of the link's shadow."""
        step = partial(_step, link.fading, gain, log_chance, state)
        self.report = step("report", report)
        self.retry = self.report if retry == report else step("retry", retry)
        self.chance = np.exp(log_chance) / np.exp(log_chance).sum()
        snr = gain * link.mean
        self.per = np.exp([link.curves.log_per(n, snr) for n in range(len(link.every_mode))])
        self.seen = self.report.mean(self.per)


@dataclass(frozen=True)
class Policy:
    """A batch of designs. `use` is each mode's part of each node, and `silent` the part in outage.

    `start` is the nodes' `chance` divided by that of being usable, whose logarithm is `log_active`.
    """

    nodes: Nodes
    use: Array
    silent: Array
    start: Array
    log_active: Array

    @cached_property
    def sent(self) -> Array:
        """The probability of each mode and report, for a packet that waited for a usable frame."""
        return self.start[:, None] * self.use

    @cached_property
    def reports(self) -> list[Step]:
        """For each mode, a report step that is right only where the mode is used, and cheaper."""
        return [self.nodes.report.only_from(x) for x in self.use.sum(axis=0) > 0]

    @cached_property
    def usage(self) -> Usage:
        errors = np.vecdot(self.sent, self.nodes.seen)
        return Usage(self.sent.sum(axis=-1).T, errors.T, self.log_active)


def states(fading: Fading) -> tuple[State, ...]:
    return fading.states if isinstance(fading, Lutz) else (State(1, 1, fading),)


def state_scale(state: State) -> tuple[float, float]:
    """Numbers s and c such that r = √(s × gain) has a density that falls like exp(-(r - c)²)."""
    _, gain, fading = state
    if isinstance(fading, Rice):
        return (1 + fading.k) / gain, math.sqrt(fading.k)
    if (m := nakagami_m(fading)) is None:
        raise ValueError(
            f"a memory needs Rayleigh, Nakagami, Rice or Lutz fading; got {type(fading).__name__}"
        )
    return m / gain, math.sqrt(m)


def nakagami_m(fading: Fading) -> float | None:
    return 1 if isinstance(fading, Rayleigh) else fading.m if isinstance(fading, Nakagami) else None


def _step(
    fading: Fading, gain: Array, log_chance: Array, state: Array, name: str, correlation: float
) -> Step:
    """The step called `name`, between nodes with these gains, probabilities and shadow states."""
    if correlation in (0, 1):
        return Step() if correlation else fresh_step(log_chance, state)
    if (m := nakagami_m(fading)) is None:
        raise ValueError(
            f"with {fading!r} fading, the memory's {name} must be 0 or 1; got {correlation:.10g}"
        )
    return markov_step(m * gain, log_chance, m, correlation)
