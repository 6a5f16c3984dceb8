"""A simulated score: a number or an array of them, with a confidence interval."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Number
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import ArrayLike

from ..plumbing.checks import Array, frozen
from ..plumbing.display import ShownAsTable, Table
from ..plumbing.read_only import read_only


@read_only("Make a new one with Estimate(value, low, high), or call simulate again")
@dataclass(frozen=True, eq=False, repr=False)
class Estimate(ShownAsTable, NDArrayOperatorsMixin):
    """A measured `value` with the ends of its confidence interval, `low` and `high`.

    All three have the shape of the simulated scenario. Arithmetic, comparisons, formats, plots and
    NumPy's functions and array methods treat an estimate as its value, and their results have no
    interval. Indexing a sweep, or looping over it, gives estimates.

    >>> x = Estimate(value=1.62, low=1.6, high=1.64)
    >>> print(f"{x:.3f}, {x - 1.6:.2f} above 1.6, at most {x.high}")
    1.620, 0.02 above 1.6, at most 1.64
    """

    value: Array
    low: Array
    high: Array

    def contains(self, truth: ArrayLike) -> Array:
        """Whether the interval holds `truth`, point by point.

        Args:
            truth: a number, or an array that broadcasts with the estimate.

        >>> print(Estimate(value=1.62, low=1.6, high=1.64).contains(1.61))
        True
        """
        return (self.low <= truth) & (truth <= self.high)

    def _table(self) -> Table:
        return Table("", {"value": self.value, "low": self.low, "high": self.high})

    # As an array.

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.value, dtype=dtype, copy=copy)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        """NumPy's element-wise functions, through which the mixin also sends every operator."""
        values = [np.asarray(x) if isinstance(x, Estimate) else x for x in inputs]
        if any(isinstance(x, Estimate) for x in options.get("out", ())):
            del options["out"]  # `x += 1` gives a new value, as it does for a float.
        return getattr(ufunc, method)(*values, **options)

    def __getattr__(self, name: str) -> Any:
        """The value's `shape`, `max`, `tolist` and so on, but nothing can change it in place."""
        if name.startswith("_") or not hasattr(np.ndarray, name):
            raise AttributeError(f"an Estimate has value, low and high, but no {name!r}")
        return getattr(frozen(np.asarray(self).view()), name)

    def __len__(self) -> int:
        if self.ndim == 0:
            raise TypeError("this Estimate is one number, and not a sweep")
        return self.shape[0]

    def __getitem__(self, points: Any) -> Estimate:
        value, low, high = (np.asarray(x)[points] for x in (self.value, self.low, self.high))
        return Estimate(value, low, high)

    def __iter__(self) -> Iterator[Estimate]:
        return (self[point] for point in range(len(self)))

    # Compared with what is no number, such as None, a whole sweep gives one answer.

    def __eq__(self, other: object) -> Any:
        if not _is_numeric(other):
            return NotImplemented
        return np.asarray(self) == other

    def __ne__(self, other: object) -> Any:
        if not _is_numeric(other):
            return NotImplemented
        return np.asarray(self) != other

    __hash__ = object.__hash__  # Defining == would otherwise bar it from sets and keys.

    # As a number.

    def __float__(self) -> float:
        return float(self.value)

    def __int__(self) -> int:
        return int(self.value)

    def __bool__(self) -> bool:
        """One number is false if it is 0. A sweep is true, like any list that has entries."""
        return self.ndim > 0 or bool(self.value)

    def __round__(self, digits: int | None = None) -> Any:
        if self.ndim == 0:
            return round(float(self), digits)
        return np.round(self.value, digits or 0)

    def __format__(self, spec: str) -> str:
        """The table if there is no `spec`, and otherwise each value in that format."""
        if not spec:
            return str(self)
        return np.array2string(np.asarray(self), formatter={"all": lambda x: format(x, spec)})


def _is_numeric(value: Any) -> bool:
    """Whether it is a number, or an array of any kind that holds numbers."""
    return all(isinstance(x, Number | np.bool_) for x in np.asarray(value, dtype=object).flat)
