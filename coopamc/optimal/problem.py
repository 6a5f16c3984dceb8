"""Problem (5) as the search sees it, when every try meets fresh fading.

Designs come in batches of shape (2, modes, count): source edges, then relay edges.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from .. import metrics
from ..average_per import FAR, FadingChannel, Usage
from ..plumbing.checks import Array
from ..plumbing.sweep import NetworkSweep
from . import prices
from .grid import candidate_edges
from .prices import Prices

TINY = 1e-300


class Assessment(NamedTuple):
    """`value` is ln(objective) and `excess` is ln(loss rate / target).

    `worth(link, mode, snr)` gives what one more frame in that mode at that SNR adds to each.
    Its unit is the link's share of usable frames, whose logarithm is `log_active[link]`.
    """

    value: Array
    excess: Array
    log_active: Array
    worth: Callable[[int, Array, Array], Array]


@dataclass(frozen=True)
class Problem:
    network: NetworkSweep
    strict: bool
    goodput: bool
    # How many designs are polished, at first and to the end. Scoring them here is cheap.
    population = (20, 4)

    def __getitem__(self, points: Array) -> Self:
        return replace(self, network=self.network[points])

    @property
    def channels(self) -> tuple[FadingChannel, FadingChannel]:
        return self.network.direct, self.network.relay

    @property
    def always_on(self) -> bool:
        """If an outage drops the packet, eq. (2) never prefers silence to a hopeless try."""
        return self.strict and not self.goodput

    @property
    def is_the_papers(self) -> bool:
        """Whether steps 1-7 meet this problem's target."""
        return not self.strict

    @cached_property
    def grids(self) -> Array:
        """Candidate edges; shape (link, points, edges)."""
        return np.stack([candidate_edges(x, self.network.p_loss) for x in self.channels])

    def blur(self, link: int, edges: Array) -> Array:
        """How far the SNR of a try may lie from a report at these edges."""
        return np.zeros(1)

    def assess(self, designs: Array) -> Assessment:
        usage = self.network.usage(*designs)
        return self.priced(
            *usage, lambda _, mode, snr: np.exp(self.network.modes.log_per(mode, snr))
        )

    def priced(
        self, source: Usage, relay: Usage, per: Callable[[int, Array, Array], Array]
    ) -> Assessment:
        """`per(link, mode, snr)` is the PER of a frame whose report is `snr`."""
        network, risk = self.network, self._risk(relay)
        loss = np.maximum((source.errors * risk).sum(axis=0), TINY)
        if self.goodput:
            bits, time = metrics.bits_and_time(network, source, relay)
            at_source, at_relay = prices.goodput_at_source, prices.goodput_at_relay
        else:
            bits, time = metrics.efficiency_when_sending(network, source, relay), np.ones(1)
            at_source, at_relay = prices.efficiency_at_source, prices.efficiency_at_relay
        bits = np.maximum(bits, 1e-100)
        value = source.log_active + np.log(bits / time)
        reached = np.exp(value)

        def worth(link: int, mode: Array, snr: Array) -> Array:
            if link:
                gain = at_relay(network, source, relay, reached)
                lost = prices.loss_at_relay(network, source, relay, self.strict)
            else:
                gain, lost = at_source(network, relay, reached), Prices(-loss, risk)
            base, per_error, base_loss, per_error_loss = (
                np.broadcast_to(x, risk.shape)[mode, np.arange(len(loss))] for x in (*gain, *lost)
            )
            fails = per(link, mode, snr)
            return np.stack(
                [(base + per_error * fails) / bits, (base_loss + per_error_loss * fails) / loss]
            )

        log_active = np.stack([source.log_active, relay.log_active])
        return Assessment(value, np.log(loss / network.p_loss), log_active, worth)

    def relay_tables(self, designs: Array) -> tuple[Array, Array, Array]:
        """Above each candidate edge: a mode's value, its errors, and the chance of being there.

        The shapes are (modes, points, edges), and the last broadcasts.
        """
        source, relay = self.usage(designs)
        at_relay = prices.goodput_at_relay if self.goodput else prices.efficiency_at_relay
        reached = self._reached(designs)
        base, per_error = at_relay(self.network, source, relay, reached)
        log_tail, per = self.tails[1]
        tail = np.exp(log_tail)
        return (base[..., None] + per_error[..., None] * per) * tail, per * tail, tail

    def source_tables(self, designs: Array, relays: Array) -> tuple[Array, Array]:
        """Above each candidate edge: a mode's value, and its losses less their allowance.

        `relays` has the shape (modes, points, count), and the tables one more axis for the edge.
        """
        count = relays.shape[-1]
        each = self[np.repeat(np.arange(len(self.network)), count)]
        relay = self.relay_usage(relays)
        at_source = prices.goodput_at_source if self.goodput else prices.efficiency_at_source
        gain = at_source(each.network, relay, np.repeat(self._reached(designs), count))
        per_error, risk = (x.reshape(*relays.shape, 1) for x in (gain.per_error, each._risk(relay)))
        log_tail, per = self.tails[0]
        # Far below the mean every probability underflows, so there they are all scaled up.
        scale = np.minimum(self.usage(designs)[0].log_active + 100, 0)[:, None]
        tail, per = np.exp(np.minimum(log_tail - scale, 0))[:, None], per[:, :, None]
        value = (gain.base[..., None, None] + per_error * per) * tail
        return value, (risk * per - self.network.p_loss[:, None, None]) * tail

    def relay_error_rate(self, designs: Array) -> Array:
        """How often one retry fails, on the scale of `relay_tables`."""
        relay = self.usage(designs)[1]
        return relay.per * relay.active - np.expm1(relay.log_active) if self.strict else relay.per

    def usage(self, designs: Array) -> tuple[Usage, Usage]:
        return self.network.usage(*designs)

    def relay_usage(self, relays: Array) -> Usage:
        each = np.repeat(np.arange(len(self.network)), relays.shape[-1])
        return self.network.relay[each].usage(relays.reshape(len(relays), -1))

    @cached_property
    def tails(self) -> list[tuple[Array, Array]]:
        """For each link: ln Pr(SNR ≥ edge), and each mode's average PER there."""
        found = []
        for channel, grid in zip(self.channels, self.grids, strict=True):
            each = channel[np.repeat(np.arange(len(grid)), grid.shape[1])]
            _, per, log_tail = each.interval(each.every_mode, FAR).down_to(grid.ravel())
            found.append((log_tail.reshape(grid.shape), per.reshape(-1, *grid.shape)))
        return found

    def _reached(self, designs: Array) -> Array:
        return metrics.goodput(self.network, *self.usage(designs))

    def _risk(self, relay: Usage) -> Array:
        return (metrics.strict_risk if self.strict else metrics.source_risk)(self.network, relay)
