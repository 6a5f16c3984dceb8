"""The local stage: Newton steps on the thresholds of many designs at once.

Each threshold has its own curvature, from how fast its two modes' worths part. The few
directions that couple thresholds are learnt from the last steps, as in L-BFGS. The price is
whatever makes the step end on the loss target.
"""

from dataclasses import dataclass, fields
from typing import NamedTuple, Self

import numpy as np

from ..plumbing.checks import Array
from .problem import TINY, Problem

_MEMORY = 4
_PRICE_STEPS = 6
_DAMPING = 0.03
_WIDEST = 1.5
_SETTLED = 1e-9


class Polished(NamedTuple):
    """`best` is the best design seen that meets the target, or the nearest to doing so.

    `rank` orders them. `promise` is the value that `latest` should have on meeting the target.
    """

    best: Array
    rank: Array
    latest: Array
    promise: Array


@dataclass
class _State:
    """The last axis is the design. `slopes` and `bends` have rows for the value and the excess."""

    edges: Array
    value: Array
    excess: Array
    slopes: Array
    bends: Array
    length: Array
    free: Array

    def take(self, other: Self, where: Array) -> None:
        for field in fields(self):
            np.copyto(getattr(self, field.name), getattr(other, field.name), where=where)

    def merit(self, price: Array) -> Array:
        return self.value - price * (self.excess + self.excess**2)


def polish(problem: Problem, designs: Array, steps: int) -> Polished:
    state = _measure(problem, designs)
    count = len(state.value)
    best, rank = state.edges.copy(), _rank(state)
    price, radius, margin = _first_price(state), np.ones(count), np.full(count, 1e-3)
    history: list[tuple[Array, Array, Array]] = []
    going = np.ones(count, bool)

    for _ in range(steps):
        step, price = _step(state, price, radius, margin, history)
        gain, change = (state.slopes * step).sum(axis=1)
        going &= (np.abs(gain) + price * margin > _SETTLED) | (state.excess > 0)
        going &= radius > 1e-4
        if not going.any():
            break
        trial = _measure(problem, _moved(state, step * going), going, state)
        better = _rank(trial) > rank
        best, rank = np.where(better, trial.edges, best), np.where(better, _rank(trial), rank)

        caution = np.maximum(
            price, _first_price(trial) * ((trial.excess > 0.1) & (state.excess < -0.1))
        )
        accept = going & (better | (trial.merit(caution) >= state.merit(caution) - 1e-12))
        accept |= (
            going & (trial.excess < state.excess / 2) & (state.excess > 0) & (trial.excess > -1)
        )
        moved = trial.edges - state.edges
        turned = np.einsum("k...,k...->...", state.slopes - trial.slopes, [np.ones(count), -price])
        curvature = (moved * turned).sum(axis=0)
        alike = accept & (trial.free == state.free).all(axis=0)
        usable = alike & (curvature > 0.02 * (moved**2 * _curvature(state, price)).sum(axis=0))
        history = [(s, y, w * alike) for s, y, w in history[1 - _MEMORY :]]
        history.append((moved, turned, usable / np.maximum(curvature, TINY)))

        surprise = np.abs(trial.excess - state.excess - change)
        margin = np.where(going, np.minimum(0.5 * surprise, 1e-2) + 1e-11, margin)
        radius = np.where(
            accept,
            np.minimum(2 * radius, _WIDEST),
            0.3 * np.minimum(radius, np.abs(step / state.length).max(axis=0)),
        )
        state.take(trial, accept)
    promise = np.minimum(state.merit(price), state.value + 0.05)
    return Polished(best.reshape(designs.shape), rank, state.edges.reshape(designs.shape), promise)


def _rank(state: _State) -> Array:
    return ranked(state.value, state.excess)


def ranked(value: Array, excess: Array) -> Array:
    """Designs that meet the target by their value, and below -1e99 the others, by their miss."""
    return np.where(excess <= 0, value, -1e100 * (1 + excess))


def _measure(
    problem: Problem, designs: Array, wanted: Array | None = None, rest: _State | None = None
) -> _State:
    """Score the designs, and find what raising each threshold would do."""
    if rest is not None and wanted is not None and not wanted.all():
        part = _measure(problem[np.flatnonzero(wanted)], designs[..., wanted])
        whole = _State(*(getattr(rest, field.name).copy() for field in fields(rest)))
        for field in fields(rest):
            getattr(whole, field.name)[..., wanted] = getattr(part, field.name)
        return whole

    modes, (_, count, batch) = problem.network.modes, designs.shape
    assessment, mode = problem.assess(designs), np.arange(count)[:, None]
    used = np.diff(designs, axis=1, append=np.inf) > 0
    below = np.maximum.accumulate(np.where(used, mode, -1), axis=1)
    below = np.concatenate([np.full((2, 1, batch), -1), below[:, :-1]], axis=1)
    slopes, length = np.zeros((2, 2, 2, count, batch)), np.ones(designs.shape)
    nudge = np.ones(designs.shape)
    for link, channel in enumerate(problem.channels[: 1 + (problem.network.retries > 0)]):
        edges, mean = designs[link], channel.mean
        length[link] = np.maximum(
            1 / modes.g[:, None], np.minimum((modes.knee[:, None] - edges) / 2, mean)
        )
        length[link] = np.maximum(length[link], problem.blur(link, edges))
        nudge[link] = 0.05 * np.minimum(length[link], mean)
        snr = np.stack([edges, edges + nudge[link]])
        # For m < 1 the density has a pole at 0.
        log_density = channel.fading.log_density(np.maximum(snr / mean, 1e-9))
        density = np.exp(np.clip(log_density - assessment.log_active[link], -300, 30)) / mean
        sides = np.stack([np.maximum(below[link], 0), mode + 0 * below[link]])
        lower, upper = assessment.worth(link, sides[:, None], snr).swapaxes(0, 1)
        slopes[:, :, link] = density * (lower * (below[link] >= 0) - upper)
    used[1] &= (problem.network.retries > 0) & ~(problem.always_on & (below[1] < 0))
    slope, bend = slopes[:, 0] * used, (slopes[:, 1] - slopes[:, 0]) / nudge * used
    flat = (x.reshape(*x.shape[:-3], 2 * count, batch) for x in (slope, bend, length, used))
    return _State(designs.reshape(-1, batch).copy(), assessment.value, assessment.excess, *flat)


def _first_price(state: _State) -> Array:
    gains, costs = np.abs(state.slopes * state.length).sum(axis=1)
    return gains / np.maximum(costs, 1e-100)


def _curvature(state: _State, price: Array) -> Array:
    pull = np.abs(state.slopes[0]) + price * np.abs(state.slopes[1])
    bend = np.abs(state.bends[0] - price * state.bends[1])
    return bend + _DAMPING * pull / state.length + 1e-200


def _step(
    state: _State,
    price: Array,
    radius: Array,
    margin: Array,
    history: list[tuple[Array, Array, Array]],
) -> tuple[Array, Array]:
    """The next step, and the price that it implies."""
    stuck = (state.edges <= 0) & (state.slopes[0] <= price * state.slopes[1])
    slopes = state.slopes * ~stuck
    inverse = (state.free & ~stuck) / _curvature(
        state, np.maximum(price, 1e-3 * _first_price(state))
    )
    directions, weights = slopes.copy(), []
    for moved, turned, weight in reversed(history):
        weights.append(weight * (moved * directions).sum(axis=1, keepdims=True))
        directions -= weights[-1] * turned
    directions *= inverse
    for (moved, turned, weight), first in zip(history, reversed(weights), strict=True):
        directions += moved * (first - weight * (turned * directions).sum(axis=1, keepdims=True))
    uphill, riskier = directions * (inverse > 0)

    costs, wanted = slopes[1], np.minimum(-state.excess - margin, 2)
    reach = radius * state.length
    least, dearest = -np.minimum(reach, state.edges), 30 * np.maximum(price, _first_price(state))
    # Newton's method on the price, kept in a bracket: clipping makes the spending piecewise linear.
    low, high = np.zeros_like(price), dearest
    for _ in range(_PRICE_STEPS):
        step = np.clip(wish := uphill - price * riskier, least, reach)
        over = (costs * step).sum(axis=0) - wanted
        low, high = np.where(over > 0, price, low), np.where(over > 0, high, price)
        newton = price + over / np.maximum((costs * riskier * (step == wish)).sum(axis=0), 1e-100)
        middle = np.where(low > 0, np.sqrt(low * high), high / 8)
        price = np.where((newton >= low) & (newton <= high), newton, middle)
    return np.clip(uphill - price * riskier, least, reach), price


def _moved(state: _State, step: Array) -> Array:
    """An unused mode keeps to the edge above it, and one that is overrun falls out of use."""
    shape = 2, -1, step.shape[-1]
    edges = state.edges.reshape(shape)
    unused = np.diff(edges, axis=1, append=np.inf) <= 0
    moved = np.where(unused, np.inf, edges + step.reshape(shape))
    return np.minimum.accumulate(moved[:, ::-1], axis=1)[:, ::-1]
