"""Step 7: maximize many one-dimensional functions at once, each with several peaks and gaps."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .plumbing.checks import Array

Function = Callable[[Array, Array], Array]

# Each zoom divides the step by 3, and tries these multiples of it on both sides of a peak.
_ZOOMS = 9
_ZOOM_FACTOR = 3
_OFFSETS = np.array([-2, -1, 1, 2])
# Differences below this are rounding, and must not decide between the points of a plateau.
_TIE = 1e-13


class _Peaks(NamedTuple):
    """Each peak's `problem`, and its best `x` and `value` so far; by problem, then by rising x."""

    problem: Array
    x: Array
    value: Array

    def where(self, kept: Array) -> "_Peaks":
        return _Peaks(self.problem[kept], self.x[kept], self.value[kept])

    @property
    def leader(self) -> Array:
        """For each peak, the highest value among the peaks of its problem."""
        best = np.full(self.problem.max() + 1, -np.inf)
        np.maximum.at(best, self.problem, self.value)
        return best[self.problem]


def maximize(function: Function, count: int, scan_points: int) -> Array:
    """The best x in [0, 1] for each problem: scan a grid, then zoom in on each peak.

    Args:
        function: takes flat arrays of problems and of x. It is negative where x is not allowed,
            and nearer to 0 the nearer x is to being allowed. That leads the zoom to windows that
            the grid misses.
        count: the number of problems.
        scan_points: the size of the grid.

    >>> tops = np.array([0.25, 0.6])
    >>> maximize(lambda problem, x: 1 - (x - tops[problem]) ** 2, 2, 10).round(4).tolist()
    [0.25, 0.6]
    """
    grid, step = np.linspace(0, 1, scan_points, retstep=True)
    peaks = _scan(function, count, grid)
    for zoom in range(1, _ZOOMS + 1):
        peaks, rise = _zoom(function, peaks, step / _ZOOM_FACTOR**zoom)
        if zoom > 1:  # The first zoom is too coarse to show what a narrow peak may reach.
            peaks = peaks.where(_is_hopeful(peaks, rise))

    leading = peaks.where(peaks.value + _TIE >= peaks.leader)
    _, first_of_each_problem = np.unique(leading.problem, return_index=True)
    return leading.x[first_of_each_problem]


def _scan(function: Function, count: int, grid: Array) -> _Peaks:
    problems = np.arange(count)
    values = _on_rows(function, problems, np.tile(grid, (count, 1)))
    padded = np.pad(values, ((0, 0), (1, 1)), constant_values=-np.inf)
    left = padded[:, :-2]
    right = padded[:, 2:]
    is_peak = (values > left + _TIE) & (values + _TIE >= right)
    # A peak can also hide in the last step before step 4 of the paper rejects the targets.
    is_allowed = values >= 0
    is_peak[:, :-1] |= is_allowed[:, :-1] & ~is_allowed[:, 1:]
    is_peak[problems, _first_best(values)] = True
    problem, place = np.nonzero(is_peak)
    return _Peaks(problem, grid[place], values[problem, place])


def _zoom(function: Function, peaks: _Peaks, step: float) -> tuple[_Peaks, Array]:
    """Move each peak to the best point near it. Also give its rise over the worst one there."""
    nearby = np.clip(peaks.x[:, None] + step * _OFFSETS, 0, 1)
    x = np.column_stack([peaks.x, nearby])
    values = np.column_stack([peaks.value, _on_rows(function, peaks.problem, nearby)])
    best = np.arange(len(x)), _first_best(values)
    moved = _Peaks(peaks.problem, x[best], values[best])
    return moved, moved.value - values.min(axis=1)


def _is_hopeful(peaks: _Peaks, rise: Array) -> Array:
    """Whether a peak is short of its goal by no more than twice its last `rise`.

    The goal is its problem's leader. A peak that is not allowed yet need only get to 0.
    """
    goal = peaks.leader
    not_allowed = peaks.value < 0
    goal[not_allowed] = np.minimum(goal[not_allowed], 0)
    return peaks.value + 2 * rise + _TIE >= goal


def _on_rows(function: Function, problems: Array, x: Array) -> Array:
    """The function at a row of x for each of these problems."""
    values = function(np.repeat(problems, x.shape[1]), x.ravel())
    return values.reshape(x.shape)


def _first_best(values: Array) -> Array:
    """In each row, the first place that ties with the largest value."""
    ties_with_best = values + _TIE >= values.max(axis=1, keepdims=True)
    return np.argmax(ties_with_best, axis=1)
