"""One Gauss-Markov step of a link's gain, as a stochastic matrix on quadrature nodes.

With x = m × gain, the step is a Poisson mixture: j given x is Poisson with mean ρx/(1-ρ), and
the next x follows from j by Bayes' rule. That gives two sparse factors with no negative entry,
so small probabilities keep their relative precision, and the cost does not depend on ρ.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..plumbing.checks import Array

# A sum over a Poisson window stops these many half-deviations below and above its centre, which
# leaves out a chance of 1e-13.
_WINDOW = (5.2, 4)
# Hidden values up to here are the integers. Larger ones are a standard deviation apart.
_LAST_INTEGER = 8
# With fewer hidden values than this, two sparse factors are faster than one dense matrix.
_FEW_HIDDEN = 50


@dataclass(frozen=True)
class Step:
    """The product of `factors`. With none, the gain stays as it is."""

    factors: tuple[Any, ...] = ()

    def mean(self, values: Array) -> Array:
        """The expected value after the step, from each node, which is the last axis."""
        rows = values.reshape(-1, values.shape[-1])
        for matrix in reversed(self.factors):  # Each kind is fastest from its own side.
            rows = rows @ matrix.T if isinstance(matrix, np.ndarray) else (matrix @ rows.T).T
        return rows.reshape(values.shape)

    def only_from(self, nodes: Array) -> "Step":
        """A step whose `mean` is right at these nodes, and 0 elsewhere."""
        if len(self.factors) != 2:
            return self
        there, back = self.factors
        kept = there.indices.reshape(len(nodes), -1)[nodes]
        reached = np.isin(back.indices, kept, kind="table")
        return Step((_part(there, np.repeat(nodes, kept.shape[1])), _part(back, reached)))

    def dense(self) -> "Step":
        """The same step as one matrix, which is faster for few nodes and many uses."""
        if len(self.factors) != 2 or self.factors[0].shape[1] < _FEW_HIDDEN:
            return self
        there, back = self.factors
        matrix = there @ back.toarray()
        return Step((matrix * (matrix > 1e-40),))  # Subnormal products are slow.


def _part(matrix: Any, entries: Array) -> Any:
    starts = np.append(0, np.cumsum(entries.reshape(len(matrix.indptr) - 1, -1).sum(axis=1)))
    return type(matrix)((matrix.data[entries], matrix.indices[entries], starts), matrix.shape)


def fresh_step(log_chance: Array, state: Array) -> Step:
    """A correlation of 0: a new gain, within the same `state` of a shadow."""
    return _through(state[:, None], np.zeros((len(state), 1)), log_chance)


def markov_step(x: Array, log_chance: Array, m: float, correlation: float) -> Step:
    """`x` holds the nodes, rising, and `log_chance` their probabilities."""
    from scipy.special import gammaln

    rate = np.maximum(correlation * x / (1 - correlation), 1e-300)
    # A node needs the j that it leads to, and those that lead to it.
    leading_here = np.clip(x / (1 - correlation) - m, 0, rate[-1])
    low = np.maximum(np.sqrt(np.minimum(rate, leading_here)) - _WINDOW[0], 0) ** 2
    high = (np.sqrt(np.maximum(rate, leading_here)) + _WINDOW[1]) ** 2
    first = np.floor(_place(low))
    window = np.arange(int((_place(high) - first).max()) + 1)
    starts = np.cumsum(np.minimum(np.diff(first, prepend=first[0]), len(window))).astype(np.intp)
    column = starts[:, None] + window
    place = np.empty(column[-1, -1] + 1)
    place[column] = first[:, None] + window

    # A trapezoid rule, whose spacing widens smoothly.
    soft = np.logaddexp(0, place - _LAST_INTEGER)
    j, spacing = place + soft**2 / 4, 1 - soft * np.expm1(-soft) / 2
    log_poisson = j[column] * np.log(rate)[:, None] - rate[:, None]
    log_poisson += (np.log(spacing) - gammaln(j + 1))[column]
    return _through(column, log_poisson, log_chance)


def _place(j: Array) -> Array:
    return np.where(
        j < _LAST_INTEGER, j, _LAST_INTEGER - 2 + 2 * np.sqrt(np.maximum(j - _LAST_INTEGER + 1, 0))
    )


def _through(column: Array, log_weight: Array, log_chance: Array) -> Step:
    """From each node to the hidden values in its row of `column`, and back by Bayes' rule."""
    from scipy.sparse import csc_array, csr_array

    (nodes, width), hidden = column.shape, column[-1, -1] + 1
    there = np.exp(log_weight - log_weight.max(axis=1, keepdims=True))
    there /= there.sum(axis=1, keepdims=True)
    flat, joint = column.ravel(), (log_weight + log_chance[:, None]).ravel()
    peak = np.full(hidden, -np.inf)
    np.maximum.at(peak, flat, joint)
    back = np.exp(joint - peak[flat])
    back /= np.bincount(flat, back)[flat]
    layout = flat, width * np.arange(nodes + 1)
    return Step(
        (
            csr_array((there.ravel(), *layout), (nodes, hidden)),
            csc_array((back, *layout), (hidden, nodes)),
        )
    )
