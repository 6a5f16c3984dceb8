"""A fading link on a finite set of SNRs, and a set of thresholds on such a link."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..average_per import Usage
from ..fading import Fading, Lutz, Rayleigh, Rice
from ..fading.lutz import State
from ..plumbing.checks import Array
from .steps import Step, Transition, fresh_step, markov_step


class Link(NamedTuple):
    """Arrays are (designs, nodes) or (designs, modes, nodes).

    `chance` is each node's probability, `per` the PER of a try there, and `seen` that of a try
    whose report was there. `report` and `retry` are the two steps of the chain.
    """

    chance: Array
    per: Array
    seen: Array
    report: Transition
    retry: Transition


@dataclass(frozen=True)
class Policy:
    """`use` is the part of each node that each mode gets, and `silent` the part in outage.

    `start` is the link's `chance` divided by that of being usable, whose logarithm is `log_active`.
    """

    link: Link
    use: Array
    silent: Array
    start: Array
    log_active: Array

    @cached_property
    def sent(self) -> Array:
        """The probability of each mode and report, for a packet that waited for a usable frame."""
        return self.start[:, None] * self.use

    @cached_property
    def reports(self) -> list[Transition]:
        """For each mode, a report step that is right only where the mode is used, and cheaper."""
        step = self.link.report
        return [
            step.only_from(x.any(axis=0)) if isinstance(step, Step) else step
            for x in self.use.swapaxes(0, 1)
        ]

    @cached_property
    def usage(self) -> Usage:
        errors = np.vecdot(self.sent, self.link.seen)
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
    from ..fading.nakagami import Nakagami

    return 1 if isinstance(fading, Rayleigh) else fading.m if isinstance(fading, Nakagami) else None


def step_on(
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
