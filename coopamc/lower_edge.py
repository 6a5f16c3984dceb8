"""Eq. (3) under Rayleigh fading, solved for the lower edge γ_n of a mode's interval.

Above the knee, and with the width w of the interval, the logarithm of eq. (3) is

    ln a - g γ_n - ln(1 + g γ̄) + ln[(1 - exp(-(g + 1/γ̄) w)) / (1 - exp(-w/γ̄))].

That is convex in γ_n, with a slope from -g to -g/2, so Newton's method needs no safeguard.
Steps 1-7 spend most of their time here.
"""

import numpy as np

from .curves import Curves
from .plumbing.checks import Array

# After a step of this size, in units of 1/(g + 1/γ̄), the error in ln PER is under 1e-11.
_SETTLED = 1e-5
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

    # The first guess is right for a very short interval, and for an endless one.
    at_target = log_a_over_target / g  # Where the PER itself is the target.
    reach = mean / (1 + mean / (upper - at_target))
    edge = np.maximum(at_target - np.log1p(g * reach) / g, knee)

    for _ in range(_MOST_STEPS):
        tried = edge
        minus_width = np.minimum(tried - upper, -_LEAST_WIDTH)
        minus_errors = np.expm1(decay * minus_width)
        minus_mass = np.expm1(fading_decay * minus_width)
        miss = constant_terms - g * tried + np.log(minus_errors / minus_mass)  # ln(PER / target)
        fall = fading_decay / minus_mass - decay / minus_errors
        # In a short interval those two terms cancel, so hold the slope to its known limit.
        fall = np.maximum(fall, g / 2)
        edge = np.maximum(tried + miss / fall, knee)
        if (decay * np.abs(edge - tried)).max() < _SETTLED:
            break

    # An edge that stops at the knee has errors to spare. Below the knee every frame fails, so add
    # frames until (errors + added) / (mass + added) is the target.
    (low,) = (edge == knee).nonzero()
    if low.size:
        low_target = target[low]
        spare = low_target * minus_mass[low] * np.expm1(miss[low])
        added = spare / (1 - low_target)
        edge[low] = np.maximum(tried[low] - mean[low] * np.log1p(added), 0)
    return edge
