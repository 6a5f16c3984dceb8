"""What eqs. (2) and (6) leave open: a retransmission that finds its link in outage.

Eq. (2) scores that packet as 0, and eq. (6) lets it wait for a usable frame, however long.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from . import metrics
from .average_per import FAR, Link, Usage
from .network import Network
from .plumbing.checks import Array
from .plumbing.warn import warn
from .retries import geometric_sum, laplace_rule

# A mean wait of more frames than this draws a warning. With frames of 10 ms, it is a second.
LONG_WAIT = 100


class RelayOutage(NamedTuple):
    """E[1/L] if the relay `waits` out an outage of its link, and if it `drops` the packet.

    `wait_frames` is the mean number of frames that the relay waits before each retransmission.
    """

    waits: Array
    drops: Array
    wait_frames: Array


def relay_outage(network: Network, source_edges: Array, relay_edges: Array) -> RelayOutage:
    """For thresholds with the shape (modes, points)."""
    source, relay = network.usage(source_edges, relay_edges)
    never_in_outage = replace(relay, log_active=np.zeros(len(network)))
    waits = metrics.efficiency(network, source, never_in_outage)
    drops = metrics.efficiency(network, source, relay) + _omitted_terms(network, source, relay)
    return RelayOutage(waits, drops, _mean_wait(relay.log_active))


def warn_of_a_long_wait(network: Network, source: Array, relay: Array, needs_wait: Array) -> None:
    """Warn where a design `needs_wait` to meet its target, and no system would wait that long.

    A source that is itself silent for that long draws no warning: its η is already near 0.
    """
    source_wait = _mean_wait(_log_usable(network.direct, source))
    relay_wait = _mean_wait(_log_usable(network.relay, relay))
    too_long = needs_wait & (relay_wait > LONG_WAIT) & (source_wait <= LONG_WAIT)
    if not too_long.any():
        return
    where = ""
    if len(network) > 1:
        where = f"at {too_long.sum():,} of {len(network):,} points, "
    longest = relay_wait[too_long].max()
    frames = f"{longest:.3g}" if np.isfinite(longest) else "over 1e+308"
    warn(
        f"{where}this design meets the loss target only if a retransmission may wait for a usable "
        f"frame, and the mean wait reaches {frames} frames. Eqs. (2) and (6) do not charge for "
        'that, but strict_plr does, and optimal_arq(scenario, "strict") designs for no wait'
    )


def _omitted_terms(network: Network, source: Usage, relay: Usage) -> Array:
    """What eq. (2) has no term for: 1/L of the packets that an outage stops."""
    if network.retries == 0:
        return np.zeros(len(network))
    rule = laplace_rule(network.modes, network.retries)
    failed = (rule.decay @ relay.errors) * relay.active
    # The outage comes at once, or after 1 to N_r - 1 failed retransmissions.
    at_once = network.modes.rate[:, None]
    later = rule.after_source(failed * geometric_sum(failed, network.retries - 1))
    passed_on = (1 - network.epsilon) * source.errors
    outage = -np.expm1(relay.log_active)
    return source.active * outage * (passed_on * (at_once + later)).sum(axis=0)


def _log_usable(link: Link, thresholds: Array) -> Array:
    """ln of the probability that the link is above its lowest threshold."""
    lowest = np.minimum(thresholds[0], FAR)
    return link.fading.log_survival(lowest / link.mean)


def _mean_wait(log_usable: Array) -> Array:
    """The mean number of frames in outage before a usable one, if frames fade independently."""
    with np.errstate(over="ignore"):
        return np.expm1(-log_usable)
