"""Where step 7 looks next: a search over many functions of one variable, each with several peaks.

A problem is one of those functions. For step 7, it is an operating point.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .plumbing.checks import Array

# Flat arrays of problems, and of the x to try for each.
Batch = tuple[Array, Array]

# A batch has at most this many, which keeps the caller's arrays in the processor's cache.
_BATCH = 5000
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


class Search:
    """Finds the best x in [0, 1] for each problem: it scans a grid, then zooms in on each peak.

    Looping over it gives batches of (problems, x). The caller must `report` the merit of each
    batch, and finds the result in `best_x` after the loop.

    A merit is negative where x is not allowed, and nearer to 0 the nearer x is to being allowed.
    That leads the zoom to windows that the grid misses.

    Args:
        count: the number of problems.
        scan_points: the size of the grid.
    """

    best_x: Array

    def __init__(self, count: int, scan_points: int) -> None:
        self._count = count
        self._scan_points = scan_points
        self._reported: list[Array] = []

    def report(self, merits: Array) -> None:
        self._reported.append(merits)

    def __iter__(self) -> Iterator[Batch]:
        grid, step = np.linspace(0, 1, self._scan_points, retstep=True)
        yield from _batches(np.arange(self._count), np.tile(grid, (self._count, 1)))
        peaks = _peaks_of(grid, self._take_merits(columns=len(grid)))

        for zoom in range(1, _ZOOMS + 1):
            nearby = np.clip(peaks.x[:, None] + step / _ZOOM_FACTOR**zoom * _OFFSETS, 0, 1)
            yield from _batches(peaks.problem, nearby)
            peaks, rise = _moved(peaks, nearby, self._take_merits(columns=len(_OFFSETS)))
            if zoom > 1:  # The first zoom is too coarse to show what a narrow peak may reach.
                peaks = peaks.where(_is_hopeful(peaks, rise))

        leading = peaks.where(peaks.value + _TIE >= peaks.leader)
        _, first_of_each_problem = np.unique(leading.problem, return_index=True)
        self.best_x = leading.x[first_of_each_problem]

    def _take_merits(self, columns: int) -> Array:
        """All that was reported since the last call, in the shape of the x that were tried."""
        merits = np.concatenate(self._reported).reshape(-1, columns)
        self._reported.clear()
        return merits


def maximize(function: Callable[[Array, Array], Array], count: int, scan_points: int) -> Array:
    """A `Search` whose merits come from `function`, which takes flat arrays of problems and of x.

    >>> tops = np.array([0.25, 0.6])
    >>> maximize(lambda problem, x: 1 - (x - tops[problem]) ** 2, 2, 10).round(4).tolist()
    [0.25, 0.6]
    """
    search = Search(count, scan_points)
    for problems, x in search:
        search.report(function(problems, x))
    return search.best_x


def _batches(problems: Array, rows_of_x: Array) -> Iterator[Batch]:
    """Each problem with every x of its row, a batch at a time."""
    every_problem = np.repeat(problems, rows_of_x.shape[1])
    every_x = rows_of_x.ravel()
    for start in range(0, len(every_x), _BATCH):
        batch = slice(start, start + _BATCH)
        yield every_problem[batch], every_x[batch]


def _peaks_of(grid: Array, values: Array) -> _Peaks:
    """The peaks of the scan, whose `values` have a row for each problem."""
    padded = np.pad(values, ((0, 0), (1, 1)), constant_values=-np.inf)
    left = padded[:, :-2]
    right = padded[:, 2:]
    is_peak = (values > left + _TIE) & (values + _TIE >= right)
    # A peak can also hide in the last step before step 4 of the paper rejects the targets.
    is_allowed = values >= 0
    is_peak[:, :-1] |= is_allowed[:, :-1] & ~is_allowed[:, 1:]
    is_peak[np.arange(len(values)), _first_best(values)] = True
    problem, place = np.nonzero(is_peak)
    return _Peaks(problem, grid[place], values[problem, place])


def _moved(peaks: _Peaks, nearby: Array, nearby_values: Array) -> tuple[_Peaks, Array]:
    """Move each peak to the best point near it. Also give its rise over the worst one there."""
    x = np.column_stack([peaks.x, nearby])
    values = np.column_stack([peaks.value, nearby_values])
    best = np.arange(len(x)), _first_best(values)
    moved = _Peaks(peaks.problem, x[best], values[best])
    return moved, moved.value - values.min(axis=1)


def _is_hopeful(peaks: _Peaks, rise: Array) -> Array:
    """Whether a peak is short of its goal by no more than twice its last `rise`.

    The rise is that over the worst point nearby, and the factor is a margin, not a bound.
    The goal is its problem's leader. A peak that is not allowed yet need only get to 0.
    """
    goal = peaks.leader
    not_allowed = peaks.value < 0
    goal[not_allowed] = np.minimum(goal[not_allowed], 0)
    return peaks.value + 2 * rise + _TIE >= goal


def _first_best(values: Array) -> Array:
    """In each row, the first place that ties with the largest value."""
    ties_with_best = values + _TIE >= values.max(axis=1, keepdims=True)
    return np.argmax(ties_with_best, axis=1)
