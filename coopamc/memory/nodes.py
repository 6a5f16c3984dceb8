"""A fading link on a finite set of gains, and sets of thresholds on such a link.

The mode of a transmission follows the gain of a CSI report, and its errors follow the gain that it
meets. Both gains take the same values, the nodes.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..average_per import Link, Usage
from ..fading import Fading, Lutz, Rayleigh
from ..fading.lutz import State
from ..fading.nakagami import Nakagami
from ..plumbing.checks import Array
from .steps import Step, independent_step, markov_step


class Nodes:
    """One link at one mean SNR.

    Args:
        link: its fading, error curves and mean SNR.
        gain: the power gain of each node.
        log_probability: the logarithm of each node's probability.
        state: the number of the shadow's state that each node belongs to, rising from 0.
        report: the correlation from a report to its transmission.
        retry: the correlation from a transmission to the next report.

    Attributes:
        report: the `Step` with the first correlation.
        retry: the `Step` with the second.
        probability: each node's probability, scaled so that the sum is exactly 1.
        per: the PER of a transmission that meets the node's gain; (modes, nodes).
        seen: the mean PER of a transmission whose report had the node's gain; (modes, nodes).
    """

    def __init__(
        self,
        link: Link,
        gain: Array,
        log_probability: Array,
        state: Array,
        report: float,
        retry: float,
    ) -> None:
        def step(name: str, correlation: float) -> Step:
            if correlation == 1:
                return Step()
            if correlation == 0:
                return independent_step(log_probability, state)
            m = nakagami_m(link.fading)
            if m is None:
                raise ValueError(
                    f"with {link.fading!r} fading, the memory's {name} must be 0 or 1; "
                    f"got {correlation:.10g}"
                )
            return markov_step(m * gain, log_probability, m, correlation)

        self.report = step("report", report)
        self.retry = self.report if retry == report else step("retry", retry)
        probability = np.exp(log_probability)
        self.probability = probability / probability.sum()
        snr = gain * link.mean
        self.per = np.exp([link.curves.log_per(mode, snr) for mode in range(len(link.every_mode))])
        self.seen = self.report.mean(self.per)


@dataclass(frozen=True)
class Policy:
    """What a batch of designs, each a set of thresholds, does with the reports on one link.

    Attributes:
        nodes: the link.
        use: the part of each node's reports that select each mode; (designs, modes, nodes).
        silent: the part that is in outage, and selects none; (designs, nodes).
        start: each node's probability, divided by that of no outage; (designs, nodes). At a node
            that is wholly in outage, it may be 0 instead.
        log_active: the logarithm of the probability of no outage; (designs,).
    """

    nodes: Nodes
    use: Array
    silent: Array
    start: Array
    log_active: Array

    @cached_property
    def sent(self) -> Array:
        """The probability of each mode and report, given no outage; (designs, modes, nodes)."""
        return self.start[:, None] * self.use

    @cached_property
    def reports(self) -> list[Step]:
        """For each mode, a report step that is right only where the mode is used, and cheaper."""
        used_by_any_design = self.use.sum(axis=0) > 0
        return [self.nodes.report.only_from(used) for used in used_by_any_design]

    @cached_property
    def usage(self) -> Usage:
        """How often each mode is used and fails, as in eq. (3), with the shape (modes, designs)."""
        share = self.sent.sum(axis=-1)
        errors = np.vecdot(self.sent, self.nodes.seen)
        return Usage(share.T, errors.T, self.log_active)


def states(fading: Fading) -> tuple[State, ...]:
    """The states that last for a whole packet. Only a Lutz link has more than one."""
    if isinstance(fading, Lutz):
        return fading.states
    return (State(share=1, scale=1, fading=fading),)


def nakagami_m(fading: Fading) -> float | None:
    """The m of Nakagami fading, which is 1 for Rayleigh fading, or None for any other model."""
    if isinstance(fading, Rayleigh):
        return 1
    if isinstance(fading, Nakagami):
        return fading.m
    return None
