"""What a polish would make of each start, from a parabola in each of its thresholds.

The thresholds hardly interact. So at a price on loss, each moves to the top of its own parabola,
and the price that leaves the least to gain is the one that spends the loss target.
"""

from typing import NamedTuple

import numpy as np

from ..plumbing.checks import Array
from .problem import Problem

# A threshold's natural length is the span of this many candidate edges on each side of it.
_NEIGHBOURS = 3
# A parabola is measured at these parts of that length, and trusted for one length.
_PROBE = 0.03
# Prices in ln(objective) per ln(loss rate), from "loss is free" to "only loss counts".
DEAREST = 100
_PRICES = np.geomspace(1e-6, DEAREST, 80)[:, None]
# A start may overshoot the target by this much, in ln(loss rate). A polish can take that back.
OVERSHOOT = 0.3
# A threshold on a straight slope is given this much curvature, relative to that slope,
_DAMPING = 0.1
# and one that changes nothing this much, so that rounding does not move it.
_FLATTEST = 1e-9


class Forecast(NamedTuple):
    """`promise` is the ln(objective) that a `design` should reach, at this `price` on loss.

    The last three have an entry for each threshold that is `used`: its natural `length`, the
    `unit` in which its curvature is 1, and its `move` to the top of its parabola.
    """

    promise: float
    price: float
    design: Array
    used: Array
    length: Array
    unit: Array
    move: Array

    def is_near(self, other: Array) -> bool:
        """Whether this start should lead to the same optimum as another design."""
        same_modes = np.array_equal(np.diff(self.design, axis=1) > 0, np.diff(other, axis=1) > 0)
        return same_modes and (abs(self.design - other)[self.used, 0] < self.length).all()


def forecasts(problem: Problem, designs: Array) -> list[Forecast]:
    """One for each design, the most promising first."""
    used = np.moveaxis(problem.in_use(designs), -1, 0)
    start, link, mode = np.nonzero(used)  # One probe for each threshold of each start.
    lengths = np.array([_length(x.grid, e) for x, e in zip(problem.links, designs, strict=True)])
    length, probes = lengths[link, mode, start], np.zeros((*designs.shape[:2], len(start)))
    probes[link, mode, np.arange(len(start))] = _PROBE * length
    probed = (moved(designs[..., start], k * probes) for k in (1, 2))
    found = problem.assess(np.dstack([designs, *probed]))
    here, near, far = np.split(found, [len(used), -len(start)], axis=1)
    bends = (far - 2 * near + here[:, start]) / _PROBE**2
    slopes = (near - here[:, start]) / _PROBE - bends * _PROBE / 2

    slope, pull = slopes[0] - _PRICES * slopes[1], abs(slopes[0]) + _PRICES * abs(slopes[1])
    curvature = abs(bends[0] - _PRICES * bends[1]) + _DAMPING * pull + _FLATTEST
    move = np.clip(slope / curvature, -np.minimum(designs[link, mode, start] / length, 1), 1)
    own = start == np.arange(len(used))[:, None]
    bound = here[0] - _PRICES * here[1] + (move * (slope - curvature * move / 2)) @ own.T
    # A start just over the target may need a longer move than a parabola sees.
    rescued = np.where(here[1] < OVERSHOOT, here[0], -np.inf)
    promise = np.where(bound.argmin(axis=0) < len(_PRICES) - 1, bound.min(axis=0), rescued)

    def forecast(k: int, price: int) -> Forecast:
        parts = length, length / np.sqrt(curvature[price]), length * move[price]
        first = promise[k], _PRICES[price, 0], designs[..., [k]], used[k]
        return Forecast(*first, *(x[own[k]] for x in parts))

    return sorted(map(forecast, range(len(used)), bound.argmin(axis=0)), key=lambda x: -x.promise)


def moved(designs: Array, steps: Array) -> Array:
    """An unused mode keeps to the edge above it, and one that is overrun falls out of use."""
    edges = np.maximum(designs + steps, 0)
    edges[:, :-1] += np.where(designs[:, :-1] < designs[:, 1:], 0, np.inf)
    return np.minimum.accumulate(edges[:, ::-1], axis=1)[:, ::-1]


def _length(grid: Array, edges: Array) -> Array:
    place = grid.searchsorted(edges)
    high, low = (grid.take(place + k, mode="clip") for k in (_NEIGHBOURS, -_NEIGHBOURS - 1))
    return (high - low) / 2
