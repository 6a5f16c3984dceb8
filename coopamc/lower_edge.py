"""Eq. (3) under Rayleigh fading, solved for the lower edge γ_n of a mode's interval.

Above the knee, and with the width w of the interval, the logarithm of eq. (3) is

    ln a - g γ_n - ln(1 + g γ̄) + ln[(1 - exp(-(g + 1/γ̄) w)) / (1 - exp(-w/γ̄))].

That is convex in γ_n, with a slope from -g to -g/2, so Newton's method needs no bracket.
The joint design spends most of its time here.
"""

import numpy as np

from .curves import Curves
from .plumbing.checks import Array

# After a step of this size, in units of 1/(g + 1/γ̄), the error in ln PER is under 1e-11.
_SETTLED = 1e-5
# That takes about three steps. Only at absurdly low SNRs does rounding keep a step from settling.
_MOST_STEPS = 30
# Keeps an interval from becoming empty, which would give 0/0.
_LEAST_WIDTH = 1e-200


def rayleigh_lower_edge(
    curves: Curves, mode: int, mean: Array, target: Array, upper: Array
) -> Array:
    """The γ_n at which the average PER on [γ_n, `upper`) is `target`; 0 if it stays under that.

    `mean` is γ̄. The PER at `upper` itself must be under the target. All arrays have one value for
    each point.
    """
    g = float(curves.g[mode])
    knee = float(curves.knee[mode])
    fading_decay = 1 / mean
    decay = g + fading_decay
    log_a_over_target = curves.log_a[mode] - np.log(target)
    constant_terms = log_a_over_target - np.log(decay * mean)

    # The first guess for Newton's method. In a very short interval the edge is as far below
    # `at_target` as `upper` is above it. In an endless one it is ln(1 + g γ̄)/g below. A width that
    # is cut off smoothly at γ̄ gives both.
    at_target = log_a_over_target / g  # Where the PER itself is the target.
    effective_width = mean / (1 + mean / (upper - at_target))
    edge = np.maximum(at_target - np.log1p(g * effective_width) / g, knee)

    for _ in range(_MOST_STEPS):
        tried = edge
        # The fraction in this module's docstring. Turning both signs saves three array passes.
        minus_width = np.minimum(tried - upper, -_LEAST_WIDTH)
        numerator = np.expm1(decay * minus_width)
        denominator = np.expm1(fading_decay * minus_width)
        miss = constant_terms - g * tried + np.log(numerator / denominator)  # ln(PER / target)
        # -d(miss)/dγ_n. In a short interval its two terms cancel, so it is held to its limit.
        fall = np.maximum(fading_decay / denominator - decay / numerator, g / 2)
        edge = np.maximum(tried + miss / fall, knee)
        if (decay * np.abs(edge - tried)).max() < _SETTLED:
            break

    # An edge that stops at the knee has errors to spare. Below the knee every frame fails, so add
    # frames until (errors + added) / (mass + added) is the target. `denominator` and `miss` are
    # those of the last edge that was `tried`, so the frames are added from there.
    (low,) = (edge == knee).nonzero()
    if low.size:
        mass = -denominator[low]
        spare = mass * target[low] * -np.expm1(miss[low])  # mass × (target - PER)
        added = spare / (1 - target[low])
        # Lowering an edge by x adds exp(x/γ̄) - 1 of the frames above it.
        edge[low] = np.maximum(tried[low] - mean[low] * np.log1p(added), 0)
    return edge
