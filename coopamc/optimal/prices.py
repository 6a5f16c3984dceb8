"""What an objective pays, and the loss rate charges, for using a mode on one link.

Each is linear in that link's usage while the other link stays fixed, or is made so by taking
its derivatives. The unit is one frame, among those in which the link is not in outage.
"""

from typing import NamedTuple

import numpy as np

from .. import metrics
from ..average_per import Usage
from ..plumbing.checks import Array
from ..plumbing.sweep import NetworkSweep


class Prices(NamedTuple):
    """A frame in mode n at SNR γ counts `base[n] + per_error[n] * PER_n(γ)`; silence counts 0."""

    base: Array
    per_error: Array


def efficiency_at_source(network: NetworkSweep, relay: Usage, reached: Array) -> Prices:
    rate = network.modes.rate[:, None]
    slower = metrics.relayed_rate(network, relay) - rate if network.retries else 0 * rate
    return Prices(rate, (1 - network.epsilon) * slower)


def efficiency_at_relay(
    network: NetworkSweep, source: Usage, relay: Usage, reached: Array
) -> Prices:
    handed_over = (1 - network.epsilon) * source.errors * relay.active
    if network.retries == 1:
        base = metrics.two_hop_rates(network.modes) @ handed_over
        return Prices(base, np.zeros_like(base))
    weights, decay = metrics.laplace_rule(network.modes, network.retries)
    demand = weights[:, None] * (decay @ handed_over)
    sent, failed = decay @ relay.share * relay.active, decay @ relay.errors * relay.active
    remaining, by_sent, by_failed = sent, np.ones_like(sent), np.zeros_like(sent)
    for _ in range(network.retries - 1):
        by_sent, by_failed = 1 + failed * by_sent, remaining - 1 + failed * by_failed
        remaining = sent - failed + failed * remaining
    return Prices(decay.T @ (demand * by_sent), decay.T @ (demand * by_failed))


def goodput_at_source(network: NetworkSweep, relay: Usage, reached: Array) -> Prices:
    """Goodput is bits over time, so time is charged at the goodput `reached` so far."""
    rate = network.modes.rate[:, None]
    fails, time, _ = _relaying(network, relay)
    resent = (1 - network.epsilon) * (1 - fails**network.retries - reached * time)
    return Prices(rate, rate * (resent - 1))


def goodput_at_relay(network: NetworkSweep, source: Usage, relay: Usage, reached: Array) -> Prices:
    rate, retries = network.modes.rate, network.retries
    fails, time, mean_rate = _relaying(network, relay)
    tries, more_tries = metrics.geometric_sum(fails, retries), _geometric_slope(fails, retries)
    by_fails = retries * fails ** (retries - 1) + reached * time * more_tries / tries
    bits = rate[:, None] * (rate @ ((1 - network.epsilon) * source.errors)) / mean_rate
    return Prices(bits * (reached * time + by_fails * fails), -bits * by_fails)


def loss_at_relay(network: NetworkSweep, source: Usage, relay: Usage, strict: bool) -> Prices:
    handed_over, retries = ((1 - network.epsilon) * source.errors).sum(axis=0), network.retries
    if not strict:
        by_per = handed_over * retries * relay.per ** (retries - 1)
        return Prices(-by_per * relay.per, by_per)
    failed, outage = relay.per * relay.active, -np.expm1(relay.log_active)
    by_failed = outage * _geometric_slope(failed, retries) + retries * failed ** (retries - 1)
    scale = handed_over * relay.active
    return Prices(-scale * metrics.geometric_sum(failed, retries), scale * by_failed)


def _relaying(network: NetworkSweep, relay: Usage) -> tuple[Array, Array, Array]:
    """The share of the relay's bits that fail, its time per queued bit, and its mean rate."""
    mean_rate = network.modes.rate @ relay.share
    fails = network.modes.rate @ relay.errors / mean_rate
    waiting = np.exp(np.minimum(-relay.log_active, 200))
    return fails, waiting * metrics.geometric_sum(fails, network.retries) / mean_rate, mean_rate


def _geometric_slope(ratio: Array, terms: int) -> Array:
    return sum((k * ratio ** (k - 1) for k in range(1, terms)), np.zeros_like(ratio))
