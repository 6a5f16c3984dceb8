"""The local stage: SciPy's SLSQP on the thresholds of the modes that a design uses.

Their curvatures differ by many powers of ten. So each is measured in the unit that makes its own
curvature 1, which is SLSQP's first guess.
"""

from functools import cache

import numpy as np

from ..plumbing.checks import Array
from .forecast import Forecast, moved
from .problem import Problem

# The step of the forward differences, in those units.
_STEP = 1e-7
# Points that agree to so many decimals are scored once. With the target out of reach, SLSQP tries
# hundreds of them.
_DECIMALS = 10
# A threshold may move by this many of its lengths. Longer moves are the survey's job.
_REACH = 3
# A bound lies this far outside, so that a threshold which ends on 0 is exactly 0.
_OUTSIDE = _STEP / 1000
# SLSQP's tolerance in ln(objective), and its patience. The corners of measured curves need that.
_OPTIONS = {"ftol": 4e-8, "maxiter": 45}


def polish(problem: Problem, start: Forecast, bias: float) -> Array:
    """The nearest optimum of `problem.assess` at which the excess plus `bias` is at most 0."""
    from scipy.optimize import minimize  # Slow to import.

    nudges = _STEP * np.eye(len(start.unit), len(start.unit) + 1, 1)

    def designs(x: Array) -> Array:
        steps = np.zeros((*start.used.shape, x.shape[1]))
        steps[start.used] = start.unit[:, None] * x
        return moved(start.design, steps)

    @cache
    def at(*x: float) -> tuple[Array, Array]:
        """The value and the excess, negated, and their gradients: all from one batch."""
        found = -problem.assess(designs(np.array(x)[:, None] + nudges))
        return found[:, 0], (found[:, 1:] - found[:, :1]) / _STEP

    # Passing the next threshold down could switch off many modes at once, which is a cliff.
    edges = np.maximum.accumulate(start.design[..., 0] * start.used, axis=1)
    room, reach = np.diff(edges, prepend=0)[start.used], _REACH * start.length
    bounds = [-np.minimum(room, reach), reach] / start.unit - _OUTSIDE
    result = minimize(
        lambda x: at(*x.round(_DECIMALS))[0][0],
        (start.move / start.unit).clip(*bounds),
        method="SLSQP",
        jac=lambda x: at(*x.round(_DECIMALS))[1][0],
        bounds=bounds.T,
        constraints={
            "type": "ineq",
            "fun": lambda x: at(*x.round(_DECIMALS))[0][1] - bias,
            "jac": lambda x: at(*x.round(_DECIMALS))[1][1],
        },
        options=_OPTIONS,
    )
    return designs(result.x[:, None])
