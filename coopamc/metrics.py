"""The scores of any pair of threshold sets: eqs. (2) and (6), strict loss and goodput.

`source` and `relay` hold each link's P_n and P_n PER_n of eq. (3), as shares of its ΣP_n.
"""

from functools import lru_cache

import numpy as np

from .average_per import Usage
from .modes import ModeTable
from .plumbing.checks import Array
from .sweep import Sweep


def efficiency(network: Sweep, source: Usage, relay: Usage) -> Array:
    """Eq. (2). With one retry and B_n = (1 - ε_n) P_n PER_n, it is

    η = Σ_n R_n (P_n - B_n) + Σ_n Σ_m B_n P_m / (1/R_n + 1/R_m).
    """
    return source.active * efficiency_when_sending(network, source, relay)


def efficiency_when_sending(network: Sweep, source: Usage, relay: Usage) -> Array:
    """Eq. (2) divided by ΣP_n, which does not underflow."""
    rate = network.modes.rate
    if network.retries == 0:
        return rate @ source.share
    passed_on = (1 - network.epsilon) * source.errors  # B_n
    one_try = rate @ (source.share - passed_on)
    return one_try + (passed_on * _relayed_rate(network, relay)).sum(axis=0)


def loss_rate(network: Sweep, source: Usage, relay: Usage) -> Array:
    """Eq. (6), for a relay that waits out its outages. With its error rate r when it sends,

    PLR = Σ_n P_n PER_n (ε_n + (1 - ε_n) r^N_r) / Σ_n P_n.

    With one retry that is the printed A r + C (1 - r), where A = Σ P_n PER_n / Σ P_n is
    `source.per`, and C = Σ ε_n P_n PER_n / Σ P_n.
    """
    return _lost(network, source, relay_fails=relay.per**network.retries)


def strict_loss_rate(network: Sweep, source: Usage, relay: Usage) -> Array:
    """The loss rate when an R-D outage drops the packet."""
    failed, outage = relay.per * relay.active, -np.expm1(relay.log_active)
    meets_outage = outage * geometric_sum(failed, network.retries)
    return _lost(network, source, relay_fails=meets_outage + failed**network.retries)


def goodput(network: Sweep, source: Usage, relay: Usage) -> Array:
    """Delivered bits per channel symbol, with equal frames and a queue at the relay."""
    return source.active * goodput_when_sending(network, source, relay)


def goodput_when_sending(network: Sweep, source: Usage, relay: Usage) -> Array:
    """Goodput divided by ΣP_n, which does not underflow."""
    rate, retries = network.modes.rate, network.retries
    queued = rate @ ((1 - network.epsilon) * source.errors)
    relay_rate = rate @ relay.share
    relay_per = rate @ relay.errors / relay_rate
    delivered = rate @ (source.share - source.errors) + queued * (1 - relay_per**retries)
    active_ratio = np.exp(np.minimum(source.log_active - relay.log_active, 600))  # Stays finite.
    relay_frames = active_ratio * queued * geometric_sum(relay_per, retries) / relay_rate
    return delivered / (1 + relay_frames)


def every_score(network: Sweep, source: Usage, relay: Usage) -> tuple[Array, ...]:
    return tuple(
        f(network, source, relay) for f in (efficiency, loss_rate, strict_loss_rate, goodput)
    )


def omitted_efficiency(network: Sweep, source: Usage, relay: Usage) -> Array:
    """What eq. (2) has no term for: 1/L of the packets that an R-D outage stops."""
    if network.retries == 0:
        return np.zeros(len(network))
    weights, decay = laplace_rule(network.modes, network.retries)
    failed = decay @ relay.errors * relay.active
    later = (decay.T * weights) @ (failed * geometric_sum(failed, network.retries - 1))
    stopped = (1 - network.epsilon) * source.errors * -np.expm1(relay.log_active)
    return source.active * (stopped * (network.modes.rate[:, None] + later)).sum(axis=0)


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


def geometric_sum(ratio: Array, terms: int) -> Array:
    """1 + ratio + … + ratio^(terms - 1)."""
    return sum((ratio**k for k in range(terms)), np.zeros_like(ratio))


def _relayed_rate(network: Sweep, relay: Usage) -> Array:
    """E[1/L] of a packet that the source sent in mode n and passed on to the relay.

    As in eq. (2), a packet that meets an R-D outage adds nothing.
    """
    rate = network.modes.rate
    if network.retries == 1:
        return 1 / (1 / rate[:, None] + 1 / rate) @ relay.share * relay.active
    weights, decay = laplace_rule(network.modes, network.retries)
    sent, failed = decay @ relay.share * relay.active, decay @ relay.errors * relay.active
    remaining = sent
    for _ in range(network.retries - 1):
        remaining = sent - failed + failed * remaining
    return (decay.T * weights) @ remaining


def _lost(network: Sweep, source: Usage, relay_fails: Array) -> Array:
    """A failed first try is lost if the relay misheard it too, or else if the relay fails."""
    return (source.errors * (network.epsilon + (1 - network.epsilon) * relay_fails)).sum(axis=0)
