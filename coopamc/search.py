"""Step 7: maximize many one-dimensional functions at once, each with several peaks and gaps."""

from collections.abc import Callable

import numpy as np

from .plumbing.checks import Array

_ZOOMS = 9
_OFFSETS = np.array([-2, -1, 1, 2])
# Differences below this are rounding, and must not decide between the points of a plateau.
_TIE = 1e-13


def maximize(function: Callable[[Array, Array], Array], count: int, scan_points: int) -> Array:
    """The best x in [0, 1] for each of `count` problems: scan a grid, then zoom in on each peak.

    `function(problems, x)` takes flat arrays. It is negative where x is not allowed, and nearer
    to 0 the nearer x is to being allowed. That leads the zoom to windows that the grid misses.
    """
    grid, step = np.linspace(0, 1, scan_points, retstep=True)
    values = _on_rows(function, np.arange(count), np.tile(grid, (count, 1)))
    padded = np.pad(values, ((0, 0), (1, 1)), constant_values=-np.inf)
    is_peak = (values > padded[:, :-2] + _TIE) & (values + _TIE >= padded[:, 2:])
    # A peak can also hide in the last step before the allowed range ends.
    is_peak[:, :-1] |= (values[:, :-1] >= 0) & (values[:, 1:] < 0)
    is_peak[np.arange(count), _first_best(values)] = True
    problem, place = np.nonzero(is_peak)
    x, value = grid[place], values[problem, place]

    for zoom in range(1, _ZOOMS + 1):
        trial = np.clip(x[:, None] + step / 3**zoom * _OFFSETS, 0, 1)
        found = np.column_stack([value, _on_rows(function, problem, trial)])
        rows, best = np.arange(len(x)), _first_best(found)
        x, value = np.column_stack([x, trial])[rows, best], found[rows, best]
        if zoom > 1:
            # Drop a peak that is short of its goal by more than twice its rise over the bracket.
            goal = np.minimum(_leader(problem, value), np.where(value < 0, 0, np.inf))
            hopeful = value + 2 * (value - found.min(axis=1)) + _TIE >= goal
            problem, x, value = problem[hopeful], x[hopeful], value[hopeful]

    leading = value + _TIE >= _leader(problem, value)
    return x[leading][np.unique(problem[leading], return_index=True)[1]]


def _on_rows(function: Callable[[Array, Array], Array], problems: Array, x: Array) -> Array:
    return function(np.repeat(problems, x.shape[1]), x.ravel()).reshape(x.shape)


def _first_best(values: Array) -> Array:
    return np.argmax(values + _TIE >= values.max(axis=1, keepdims=True), axis=1)


def _leader(problem: Array, value: Array) -> Array:
    """For each peak, the highest value among the peaks of its problem."""
    best = np.full(problem.max() + 1, -np.inf)
    np.maximum.at(best, problem, value)
    return best[problem]
