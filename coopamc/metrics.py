"""The paper's two scores of any pair of threshold sets: eqs. (2) and (6).

`source` and `relay` hold each link's P_n and P_n PER_n of eq. (3), as shares of its ΣP_n.
`network.epsilon` is ε_n. Arrays with a mode have the axes (modes, points).
"""

from . import retries
from .average_per import Usage
from .plumbing.checks import Array
from .sweep import Sweep


def efficiency(network: Sweep, source: Usage, relay: Usage) -> Array:
    """Eq. (2): the spectral efficiency, in bit/symbol.

    Args:
        network: the operating points, from `Scenario.flat`.
        source: what the source's thresholds do to the S-D link.
        relay: what the relay's do to the R-D link.

    >>> import numpy as np
    >>> from coopamc import Scenario
    >>> network = Scenario.on_line(snr_db=10).flat()
    >>> thresholds = np.array([[1.0], [2], [4], [20], [80]])
    >>> print(efficiency(network, *network.usage(thresholds, thresholds)).round(3))
    [1.396]
    """
    return source.active * efficiency_when_sending(network, source, relay)


def efficiency_when_sending(network: Sweep, source: Usage, relay: Usage) -> Array:
    """Eq. (2) divided by ΣP_n, which does not underflow. With one retransmission, eq. (2) is

    η = Σ_n (1 - (1 - ε_n) PER_n) P_n / L(n)  +  Σ_n Σ_m (1 - ε_n) PER_n P_n P_m / L(n, m).
    """
    rate = network.modes.rate  # 1 / L(n)
    if network.retries == 0:
        return rate @ source.share
    passed_on = (1 - network.epsilon) * source.errors  # (1 - ε_n) PER_n P_n
    sent_once = rate @ (source.share - passed_on)
    retransmitted = (passed_on * _relayed_rate(network, relay)).sum(axis=0)
    return sent_once + retransmitted


def _relayed_rate(network: Sweep, relay: Usage) -> Array:
    """The inner sum of eq. (2), for each mode n of the source: Σ_m P_m / L(n, m).

    As in the paper, a packet that finds the R-D link in outage adds nothing.
    """
    if network.retries > 1:
        return retries.nested_sums(network.modes, network.retries, relay)
    rate = network.modes.rate
    length = 1 / rate[:, None] + 1 / rate  # L(n, m) = 1/R_n + 1/R_m
    relay_probability = relay.share * relay.active  # P_m
    return (1 / length) @ relay_probability


def loss_rate(network: Sweep, source: Usage, relay: Usage) -> Array:
    """Eq. (6): the packet loss rate, for a relay that waits out its outages.

    The arguments are those of `efficiency`. With N_r retransmissions, all of them must fail.

    >>> import numpy as np
    >>> from coopamc import Scenario
    >>> network = Scenario.on_line(snr_db=10).flat()
    >>> thresholds = np.array([[1.0], [2], [4], [20], [80]])
    >>> print(loss_rate(network, *network.usage(thresholds, thresholds)).round(6))
    [3.5e-05]
    """
    source_fails = source.errors.sum(axis=0)  # Σ PER_n P_n / Σ P_n
    relay_fails = relay.errors.sum(axis=0) ** network.retries  # Σ PER_m P_m / Σ P_m
    nobody_decodes = (network.epsilon * source.errors).sum(axis=0)  # Σ ε_n PER_n P_n / Σ P_n
    return source_fails * relay_fails + nobody_decodes * (1 - relay_fails)
