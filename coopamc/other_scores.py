"""The strict loss rate and the goodput. These two scores are ours, and not the paper's.

The arguments are those of `metrics.efficiency`.
"""

import numpy as np

from .average_per import Usage
from .plumbing.checks import Array
from .retries import geometric_sum
from .sweep import Sweep

# A logarithm is cut off here, so that its exponential stays finite.
_HUGE = 600


def strict_loss_rate(network: Sweep, source: Usage, relay: Usage) -> Array:
    """The loss rate when an outage of the R-D link drops the packet."""
    sent_and_failed = relay.per * relay.active
    outage = -np.expm1(relay.log_active)
    meets_outage = outage * geometric_sum(sent_and_failed, network.retries)
    relay_fails = meets_outage + sent_and_failed**network.retries
    not_rescued = network.epsilon + (1 - network.epsilon) * relay_fails
    return (source.errors * not_rescued).sum(axis=0)


def goodput(network: Sweep, source: Usage, relay: Usage) -> Array:
    """Delivered bits per channel symbol, with frames of equal length and a queue at the relay."""
    return source.active * goodput_when_sending(network, source, relay)


def goodput_when_sending(network: Sweep, source: Usage, relay: Usage) -> Array:
    """Goodput divided by ΣP_n, which does not underflow."""
    rate = network.modes.rate
    # Bits per symbol of a frame that the source sends.
    arrived = rate @ (source.share - source.errors)
    queued = rate @ ((1 - network.epsilon) * source.errors)
    relay_rate = rate @ relay.share
    failed_share = rate @ relay.errors / relay_rate  # Of the relay's bits.
    rescued = queued * (1 - failed_share**network.retries)

    # Count time in the source's frames, its outages included. Each leaves the relay
    # ΣP_n × `retransmitted` bits to send, and a frame of the relay carries ΣP_m × `relay_rate`.
    retransmitted = queued * geometric_sum(failed_share, network.retries)
    active_ratio = np.exp(np.minimum(source.log_active - relay.log_active, _HUGE))
    relay_frames = active_ratio * retransmitted / relay_rate
    return (arrived + rescued) / (1 + relay_frames)
