"""One Gauss-Markov step of a link's gain, as a stochastic matrix on quadrature nodes.

Under Nakagami-m fading, x = m × gain is a gamma variable of shape m and rate 1. A step with the
correlation ρ takes it to x' through a hidden count j:

    j  given x  is Poisson with the mean ρx/(1-ρ),
    x' given j  is gamma with the shape m + j and the scale 1-ρ.

The chain is reversible, so the second line also follows from the first by Bayes' rule, which is
how it is found here. That gives two sparse factors with no negative entry, so small probabilities
keep their relative precision, and the entries per node do not grow as ρ nears 1.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..plumbing.checks import Array

# A Poisson sum stops this far below and above its centre, in √j, whose standard deviation is 1/2.
# That leaves out a probability of 1e-13.
_WINDOW_BELOW = 5.2
_WINDOW_ABOVE = 4
# Hidden values up to about here are the integers. Larger ones are a standard deviation apart.
_LAST_INTEGER = 8
# With fewer hidden values than this, two sparse factors are faster than one dense matrix.
_FEW_HIDDEN = 50
# A dense matrix drops smaller entries, since subnormal products are slow.
_NEGLIGIBLE = 1e-40


@dataclass(frozen=True)
class Step:
    """A matrix whose entry [a, b] is the probability of going from node a to node b.

    It is the product of `factors`, which take one of three forms:

    - none: the gain stays as it is;
    - two sparse arrays, `there` (nodes, hidden values) and `back` (hidden values, nodes);
    - one dense array (nodes, nodes).
    """

    factors: tuple[Any, ...] = ()

    def mean(self, values: Array) -> Array:
        """The expectation of `values` after the step, from each node. The node is the last axis."""
        rows = values.reshape(-1, values.shape[-1])
        for matrix in reversed(self.factors):
            # The two products are equal, but each kind of matrix is fastest from its own side.
            is_dense = isinstance(matrix, np.ndarray)
            rows = rows @ matrix.T if is_dense else (matrix @ rows.T).T
        return rows.reshape(values.shape)

    def only_from(self, wanted: Array) -> "Step":
        """A cheaper step, whose `mean` need only be right at the nodes where `wanted` is true."""
        if len(self.factors) != 2:
            return self
        there, back = self.factors
        hidden = there.indices.reshape(len(wanted), -1)  # Both factors store these, node by node.
        from_wanted = np.broadcast_to(wanted[:, None], hidden.shape)
        reached = np.isin(hidden, hidden[wanted], kind="table")
        return Step((_keep_entries(there, from_wanted), _keep_entries(back, reached)))

    def dense(self) -> "Step":
        """The same step as one matrix, where that is faster for few nodes and many uses."""
        if len(self.factors) != 2:
            return self
        there, back = self.factors
        if there.shape[1] < _FEW_HIDDEN:
            return self
        matrix = there @ back.toarray()
        matrix[matrix <= _NEGLIGIBLE] = 0
        return Step((matrix,))


def _keep_entries(factor: Any, keep: Array) -> Any:
    """A sparse factor with the stored entries that `keep` marks; its shape is (nodes, window)."""
    node_starts = np.append(0, np.cumsum(keep.sum(axis=1)))
    kept = keep.ravel()
    return type(factor)((factor.data[kept], factor.indices[kept], node_starts), factor.shape)


def independent_step(log_probability: Array, state: Array) -> Step:
    """A correlation of 0: a new gain, within the same state of a shadow.

    Each node has the probability exp(`log_probability`) and a `state`, which rises from 0 and
    serves as its one hidden value.
    """
    return _through_hidden(state[:, None], np.zeros((len(state), 1)), log_probability)


def markov_step(x: Array, log_probability: Array, m: float, correlation: float) -> Step:
    """The step for 0 < ρ < 1, on rising nodes `x` with probabilities exp(`log_probability`)."""
    from scipy.special import gammaln

    poisson_mean = np.maximum(correlation * x / (1 - correlation), 1e-300)
    # A node needs the j that it leads to, and those that lead to it.
    leading_here = np.clip(x / (1 - correlation) - m, 0, poisson_mean[-1])
    lowest_root = np.sqrt(np.minimum(poisson_mean, leading_here)) - _WINDOW_BELOW
    highest_root = np.sqrt(np.maximum(poisson_mean, leading_here)) + _WINDOW_ABOVE
    hidden, place = _windows(np.maximum(lowest_root, 0) ** 2, highest_root**2)
    j, spacing = _count_at(place)

    # ln(spacing × mean^j exp(-mean) / j!), in place because the array is large.
    log_weight = j[hidden]
    log_weight *= np.log(poisson_mean)[:, None]
    log_weight -= poisson_mean[:, None]
    log_weight += (np.log(spacing) - gammaln(j + 1))[hidden]
    return _through_hidden(hidden, log_weight, log_probability)


def _count_at(place: Array) -> tuple[Array, Array]:
    """The count j at each whole `place` of its grid, and the grid's spacing, dj/dplace.

    A sum over j becomes the trapezoid rule in the place. At first j equals the place. Past
    `_LAST_INTEGER` it bends smoothly into a parabola, on which the spacing is about √j.
    """
    past = np.logaddexp(0, place - _LAST_INTEGER)  # A smooth max(place - _LAST_INTEGER, 0).
    past_slope = -np.expm1(-past)
    return place + past**2 / 4, 1 + past * past_slope / 2


def _place_of(j: Array) -> Array:
    """The inverse of `_count_at`, but for its smoothing."""
    on_parabola = _LAST_INTEGER - 2 + 2 * np.sqrt(np.maximum(j - _LAST_INTEGER + 1, 0))
    return np.where(j < _LAST_INTEGER, j, on_parabola)


def _windows(lowest: Array, highest: Array) -> tuple[Array, Array]:
    """For each node, a window of places that covers the counts from `lowest` to `highest`.

    All windows have one width. The places in any window are the hidden values, numbered from 0.

    Returns:
        The numbers in each window, (nodes, window), and the place that each number stands for.
    """
    first_place = np.floor(_place_of(lowest))
    width = int((_place_of(highest) - first_place).max()) + 1
    offsets = np.arange(width)
    # Where two neighbouring windows do not meet, the places between them get no number.
    advance = np.minimum(np.diff(first_place, prepend=first_place[0]), width)
    hidden = np.cumsum(advance).astype(np.intp)[:, None] + offsets
    place = np.empty(hidden[-1, -1] + 1)
    place[hidden] = first_place[:, None] + offsets
    return hidden, place


def _through_hidden(hidden: Array, log_weight: Array, log_probability: Array) -> Step:
    """The step that goes from a node to a hidden value, and back to a node by Bayes' rule.

    Args:
        hidden: the numbers of the hidden values that each node can reach, (nodes, window). The
            last is the largest.
        log_weight: ln Pr(hidden value | node), of the same shape.
        log_probability: ln Pr(node).
    """
    from scipy.sparse import csc_array, csr_array

    node_count, width = hidden.shape
    hidden_count = hidden[-1, -1] + 1
    there = np.exp(log_weight - log_weight.max(axis=1, keepdims=True))
    there /= there.sum(axis=1, keepdims=True)

    # Pr(node | hidden value) is their joint probability over its sum. Scaling by the largest term
    # of each sum keeps a rare hidden value from 0/0.
    numbers = hidden.ravel()
    log_joint = (log_weight + log_probability[:, None]).ravel()
    log_largest = np.full(hidden_count, -np.inf)
    np.maximum.at(log_largest, numbers, log_joint)
    back = np.exp(log_joint - log_largest[numbers])
    back /= np.bincount(numbers, weights=back)[numbers]

    node_starts = width * np.arange(node_count + 1)
    to_hidden = csr_array((there.ravel(), numbers, node_starts), (node_count, hidden_count))
    from_hidden = csc_array((back, numbers, node_starts), (hidden_count, node_count))
    return Step((to_hidden, from_hidden))
