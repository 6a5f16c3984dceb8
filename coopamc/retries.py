"""Eq. (2) for more than one retransmission, without its N^N_r terms.

L is a sum over a packet's transmissions, so exp(-sL) is a product over them. Writing 1/L as a sum
of such exponentials turns the nested sums into products, whose cost is linear in N and N_r.
`tests/helpers/scalar_paper.py` has the sums as printed. In L, we read the paper's m_l as m_k.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .average_per import Usage
from .modes import ModeTable
from .plumbing.checks import Array

# `laplace_rule` integrates over a variable u: its step, its start, and for its end, about how many
# e-folds exp(-sL) must have fallen for the shortest packet.
_STEP = 0.25
_FIRST_U = -3.5
_LAST_DECAY = 36


class LaplaceRule(NamedTuple):
    """1/L = Σ_k w_k exp(-s_k L): the `weights` w_k, and the `decay` exp(-s_k/R_n), as (k, n)."""

    weights: Array
    decay: Array

    def after_source(self, terms: Array) -> Array:
        """Add the source's transmission to each term, and sum; (k, points) to (n, points)."""
        return (self.decay.T * self.weights) @ terms


@lru_cache(maxsize=32)
def laplace_rule(modes: ModeTable, retries: int) -> LaplaceRule:
    """The trapezoid rule for 1/L = ∫ exp(-sL) ds, with s ∝ exp(u - exp(-u)). It holds to 1e-13."""
    shortest = 2 / modes.rate.max()
    longest = (retries + 1) / modes.rate.min()
    last_u = np.log(_LAST_DECAY * longest / shortest)
    u = np.arange(_FIRST_U, last_u + _STEP, _STEP)
    s = np.exp(u - np.exp(-u)) / longest
    ds_du = s * (1 + np.exp(-u))
    return LaplaceRule(weights=_STEP * ds_du, decay=np.exp(-s[:, None] / modes.rate))


def nested_sums(modes: ModeTable, retries: int, relay: Usage) -> Array:
    """The sums over m_1, …, m_l in eq. (2), for each mode n of the source; (modes, points)."""
    rule = laplace_rule(modes, retries)
    sent = (rule.decay @ relay.share) * relay.active  # Σ_m P_m exp(-s_k/R_m)
    failed = (rule.decay @ relay.errors) * relay.active  # The same, with PER_m
    arrived = sent - failed
    # Work back from the last retransmission, which counts whether or not it arrives.
    from_here_on = sent
    for _ in range(retries - 1):
        from_here_on = arrived + failed * from_here_on
    return rule.after_source(from_here_on)


def geometric_sum(ratio: Array, terms: int) -> Array:
    """1 + ratio + … + ratio^(terms - 1)."""
    total = np.zeros_like(ratio)
    for power in range(terms):
        total += ratio**power
    return total
