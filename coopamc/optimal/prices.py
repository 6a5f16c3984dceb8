"""What eqs. (2) and (6) pay for using a mode on one link, while the other link stays fixed."""

from typing import NamedTuple

import numpy as np

from .. import metrics
from ..average_per import Usage
from ..plumbing.checks import Array
from ..plumbing.sweep import NetworkSweep


class Prices(NamedTuple):
    """Sending in mode n at SNR γ earns `gain[n] - cost[n] * PER_n(γ)`."""

    gain: Array
    cost: Array


def source_prices(network: NetworkSweep, relay: Usage) -> Prices:
    rate = network.modes.rate[:, None]
    cost = (1 - network.epsilon) * (rate - metrics.relayed_rate(network, relay))
    return Prices(np.broadcast_to(rate, cost.shape), cost)


def relay_prices(network: NetworkSweep, source: Usage, relay: Usage) -> Prices:
    """Exact for one retry; for more, the derivatives of eq. (2) at `relay`."""
    weights, decay = metrics.laplace_rule(network.modes, network.retries)
    demand = weights[:, None] * (decay @ ((1 - network.epsilon) * source.errors))
    sent, failed = decay @ relay.share * relay.active, decay @ relay.errors * relay.active
    remaining, by_sent, by_failed = sent, np.ones_like(sent), np.zeros_like(sent)
    for _ in range(network.retries - 1):
        by_sent, by_failed = 1 + failed * by_sent, remaining - 1 + failed * by_failed
        remaining = sent - failed + failed * remaining
    return Prices(decay.T @ (demand * by_sent), -decay.T @ (demand * by_failed))
