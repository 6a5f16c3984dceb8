"""The figures of merit of any pair of threshold sets: eqs. (2), (6), strict loss and goodput."""

from functools import lru_cache

import numpy as np

from .average_per import Usage
from .modes import ModeTable
from .plumbing.checks import Array
from .plumbing.sweep import NetworkSweep


def efficiency(network: NetworkSweep, source: Usage, relay: Usage) -> Array:
    """Eq. (2)."""
    return source.active * efficiency_when_sending(network, source, relay)


def efficiency_when_sending(network: NetworkSweep, source: Usage, relay: Usage) -> Array:
    """Eq. (2) divided by ΣP_n, which does not underflow."""
    rate = network.modes.rate
    if network.retries == 0:
        return rate @ source.share
    handed_over = (1 - network.epsilon) * source.errors
    relayed = (handed_over * relayed_rate(network, relay)).sum(axis=0)
    return rate @ (source.share - handed_over) + relayed


def omitted_efficiency(network: NetworkSweep, source: Usage, relay: Usage) -> Array:
    """What eq. (2) has no term for: 1/L of the packets that an R-D outage stops."""
    if network.retries == 0:
        return np.zeros(len(network))
    weights, decay = laplace_rule(network.modes, network.retries)
    failed = decay @ relay.errors * relay.active
    later = (decay.T * weights) @ (failed * geometric_sum(failed, network.retries - 1))
    stopped = (1 - network.epsilon) * source.errors * -np.expm1(relay.log_active)
    return source.active * (stopped * (network.modes.rate[:, None] + later)).sum(axis=0)


def relayed_rate(network: NetworkSweep, relay: Usage) -> Array:
    """E[1/L] of a packet that the source sent in mode n and the relay took over.

    As in eq. (2), a packet that meets an R-D outage adds nothing.
    """
    if network.retries == 1:
        return two_hop_rates(network.modes) @ relay.share * relay.active
    weights, decay = laplace_rule(network.modes, network.retries)
    sent, failed = decay @ relay.share * relay.active, decay @ relay.errors * relay.active
    delivered, remaining = sent - failed, sent
    for _ in range(network.retries - 1):
        remaining = delivered + failed * remaining
    return (decay.T * weights) @ remaining


def two_hop_rates(modes: ModeTable) -> Array:
    """1/L for one transmission in mode n and one in mode m."""
    return 1 / (1 / modes.rate[:, None] + 1 / modes.rate)


@lru_cache(maxsize=32)
def laplace_rule(modes: ModeTable, retries: int) -> tuple[Array, Array]:
    """Weights w_k and factors exp(-s_k/R_n) such that 1/L = Σ w_k exp(-s_k L), to 1e-13.

    exp(-sL) is a product over transmissions, which turns the N^N_r terms of eq. (2) into
    powers. The rule is the trapezoid rule after the substitution s ∝ exp(u - exp(-u)).
    """
    shortest, longest = 2 / modes.rate.max(), (retries + 1) / modes.rate.min()
    step = 0.25
    u = np.arange(-3.5, np.log(36 * longest / shortest) + step, step)
    nodes = np.exp(u - np.exp(-u)) / longest
    return step * nodes * (1 + np.exp(-u)), np.exp(-nodes[:, None] / modes.rate)


def loss_rate(network: NetworkSweep, source: Usage, relay: Usage) -> Array:
    """Eq. (6): the relay waits out its outages."""
    return (source.errors * source_risk(network, relay)).sum(axis=0)


def source_risk(network: NetworkSweep, relay: Usage) -> Array:
    """The chance that an error on the direct link ends as a loss in eq. (6), per mode."""
    return _risk(network, relay.per**network.retries)


def strict_loss_rate(network: NetworkSweep, source: Usage, relay: Usage) -> Array:
    """The loss rate when an R-D outage drops the packet."""
    return (source.errors * strict_risk(network, relay)).sum(axis=0)


def strict_risk(network: NetworkSweep, relay: Usage) -> Array:
    failed, outage = relay.per * relay.active, -np.expm1(relay.log_active)
    tries = geometric_sum(failed, network.retries)
    return _risk(network, outage * tries + failed**network.retries)


def _risk(network: NetworkSweep, relay_fails: Array) -> Array:
    return network.epsilon + (1 - network.epsilon) * relay_fails


def goodput(network: NetworkSweep, source: Usage, relay: Usage) -> Array:
    """Delivered bits per channel symbol, with equal frames and a queue at the relay."""
    bits, time = bits_and_time(network, source, relay)
    return source.active * bits / time


def bits_and_time(network: NetworkSweep, source: Usage, relay: Usage) -> tuple[Array, Array]:
    """Bits delivered per symbol that the source sends, and time used per symbol of its time."""
    rate, retries = network.modes.rate, network.retries
    queued = rate @ ((1 - network.epsilon) * source.errors)
    relay_rate = rate @ relay.share
    relay_per = rate @ relay.errors / relay_rate
    delivered = rate @ (source.share - source.errors) + queued * (1 - relay_per**retries)
    active_ratio = np.exp(np.minimum(source.log_active - relay.log_active, 600))
    relay_frames = active_ratio * queued * geometric_sum(relay_per, retries) / relay_rate
    return delivered, 1 + relay_frames


def geometric_sum(ratio: Array, terms: int) -> Array:
    """1 + ratio + … + ratio^(terms - 1)."""
    return sum((ratio**k for k in range(terms)), np.zeros_like(ratio))
