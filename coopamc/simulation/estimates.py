"""A simulated score, with its confidence interval."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..plumbing.checks import Array
from ..plumbing.display import ShownAsTable, Table
from ..plumbing.read_only import how_to_change


@how_to_change("Make a new one with Estimate(value, low, high), or call simulate again")
@dataclass(frozen=True, eq=False, repr=False)
class Estimate(ShownAsTable):
    """A measured `value` with the ends of its confidence interval, `low` and `high`.

    All three have the shape of the simulated scenario. NumPy and `float` treat an estimate as its
    value.

    >>> float(Estimate(value=1.62, low=1.6, high=1.64))
    1.62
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

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.value, dtype=dtype, copy=copy)

    def __float__(self) -> float:
        return float(self.value)

    def _table(self) -> Table:
        return Table("", {"value": self.value, "low": self.low, "high": self.high})
