"""Step 7: maximize many one-dimensional functions at once, each with several peaks and jumps."""

from collections.abc import Callable

import numpy as np

from .checks import Array

SCAN_POINTS = 64
_ZOOMS = 9
_OFFSETS = np.array([-2, -1, 1, 2])
# Differences below this are rounding, and must not decide between the points of a plateau.
_TIE = 1e-13


def maximize(function: Callable[[Array, Array], Array], low: Array, high: Array) -> Array:
    """The best x in [low, high] for each problem: scan a grid, then zoom in on each peak.

    `function(problems, x)` takes flat arrays. It may return -inf, but not at `low`.
    """
    step = (high - low) / (SCAN_POINTS - 1)
    grid = low[:, None] + step[:, None] * np.arange(SCAN_POINTS)
    values = _on_rows(function, np.arange(len(low)), grid)
    padded = np.pad(values, ((0, 0), (1, 1)), constant_values=-np.inf)
    is_peak = (values > padded[:, :-2] + _TIE) & (values + _TIE >= padded[:, 2:])
    is_peak[np.arange(len(low)), _first_best(values)] = True
    problem, place = np.nonzero(is_peak)
    x, value = grid[problem, place], values[problem, place]

    for zoom in range(_ZOOMS):
        step = step / 3
        trial = x[:, None] + step[problem, None] * _OFFSETS
        trial = np.clip(trial, low[problem, None], high[problem, None])
        found = np.column_stack([value, _on_rows(function, problem, trial)])
        rows, best = np.arange(len(x)), _first_best(found)
        x, value = np.column_stack([x, trial])[rows, best], found[rows, best]
        if zoom >= 1:
            # Drop a peak that trails by more than twice its own rise over the bracket.
            hopeful = value + 2 * (value - found.min(axis=1)) + _TIE >= _leader(problem, value)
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
