"""The local stage: a pattern search, which needs no derivatives, from several starts at once.

In each round, every threshold in use is probed a step down and a step up, and `move_plans.py`
combines the moves. A step grows while its threshold keeps going one way, and shrinks as it
settles. So the corners of measured curves do no harm, and nor do scales that differ by many powers
of ten.

A design's value is ln(objective), and its excess is ln(loss rate / target).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..network import RELAY
from ..plumbing.checks import Array
from .move_plans import Probes, best_plan
from .problem import GridLink, Problem, Scores

# The first step is the grid's mean spacing over this many edges on each side of the threshold.
_NEIGHBOURS = 2
# A threshold far below its mode's waterfall starts with a longer step: this fraction of the
# distance to the knee, or of the mean SNR if that is less.
_FAR_BELOW_KNEE = 0.25
# The factors by which a step changes.
_GROW = 2
_SHRINK = 0.4
# A move counts as a whole step from the first of these fractions, and as none below the second.
# Otherwise rounding would decide what the next step is.
_WHOLE = 0.999
_NO_MOVE = 1e-3
# Relative effects below this are rounding, and must not move a threshold.
_NOISE = 1e-12
# A change of a logarithm is cut off here, so that its exponential stays finite.
_HUGE = 50
# A plan adds up relative changes, which could come to -100%. Its gain is cut off here.
_WORST_GAIN = -0.9
# A plan aims under the target, by this fraction of how far the last plan misjudged its excess.
_CAUTION = 0.3
_LEAST_MARGIN = 1e-7
_MOST_MARGIN = 0.02
# A climb has arrived when no probe changes the objective by more than this fraction,
_SMALL_GAIN = 1e-4
# or the loss rate by more than this one,
_SMALL_COST = 1e-2
# and the plan gains less than this.
_NOTHING_LEFT = 1e-6


class Climbs(NamedTuple):
    """The state of each climb, along the last axis.

    Attributes:
        designs: where it stands; (link, mode, climb).
        step: how far each threshold is probed next.
        last_move: how far each threshold moved in the last round.
        value: its value there, as the last round predicts it.
        excess: its excess, likewise.
        pace: by how much the next round may raise the value, going by the last one.
        price: about how much ln(objective) a unit of excess is worth there.
        rounds: how many rounds it has had.
        arrived: whether it has nothing left to gain.
    """

    designs: Array
    step: Array
    last_move: Array
    value: Array
    excess: Array
    pace: Array
    price: Array
    rounds: Array
    arrived: Array

    def of(self, climbs: Array) -> "Climbs":
        """Some of the climbs."""
        return Climbs(*(field[..., climbs] for field in self))

    def joined(self, others: "Climbs") -> "Climbs":
        fields = zip(self, others, strict=True)
        return Climbs(*(np.concatenate(both, axis=-1) for both in fields))


def start(problem: Problem, designs: Array, scores: Scores, stride: float = 1) -> Climbs:
    """A climb from each design. A `stride` under 1 shortens the first steps, near an optimum."""
    links = zip(problem.links, designs, strict=True)
    step = stride * np.array([_first_steps(link, thresholds) for link, thresholds in links])
    # A mode that falls out of use does not return, so no first probe may close one. Lowering the
    # lowest threshold closes none.
    floor, ceiling = _neighbours(designs, problem.in_use(designs))
    room_below = np.where(designs > designs[:, :1], designs - floor, np.inf)
    room = np.minimum(room_below, ceiling - designs)
    count = designs.shape[-1]
    return Climbs(
        designs,
        step=np.minimum(step, room / 2),
        last_move=np.zeros(designs.shape),
        value=scores.value,
        excess=scores.excess,
        pace=np.zeros(count),
        price=np.zeros(count),
        rounds=np.zeros(count, int),
        arrived=np.zeros(count, bool),
    )


def advance(problem: Problem, climbs: Climbs, assess: Callable[[Array], Scores]) -> Climbs:
    """One round: score the probes with `assess`, and move to their best combination."""
    used = problem.in_use(climbs.designs)
    here, probes = _probe(climbs, used, assess)
    last_error = np.abs(here.excess - climbs.excess)
    margin = _LEAST_MARGIN + np.minimum(_CAUTION * last_error, _MOST_MARGIN)
    allowed_factor = np.exp(np.minimum(-here.excess - margin, _HUGE))
    plan = best_plan(climbs.designs, probes, allowed_factor)

    move = plan.designs - climbs.designs
    move[np.abs(move) < _NO_MOVE * climbs.step] = 0
    rise = np.log1p(np.maximum(plan.gain, _WORST_GAIN))
    value = here.value + rise
    excess = here.excess + np.log(plan.loss_factor)
    # Steps that are too long, as across a corner, cost value that shorter ones may win back.
    # That hope ends for a climb that stays over the target after its first round.
    stays_over = (climbs.rounds > 0) & (climbs.excess > 0) & (excess > 0)
    setback = np.where(stays_over, 0, climbs.value - value)
    has_small_gains = np.abs(probes.gain).max(axis=(0, 1, 2)) < _SMALL_GAIN
    has_small_costs = np.abs(probes.cost).max(axis=(0, 1, 2)) < _SMALL_COST
    is_still = np.abs(rise) < _NOTHING_LEFT
    return Climbs(
        _in_order(plan.designs, used),
        step=_next_steps(climbs.step, move, climbs.last_move),
        last_move=move,
        value=value,
        excess=excess,
        pace=np.maximum(np.maximum(rise, setback), 0),
        price=probes.mean_price,
        rounds=climbs.rounds + 1,
        arrived=has_small_gains & has_small_costs & is_still & (here.excess <= 0),
    )


def _probe(climbs: Climbs, used: Array, assess: Callable[[Array], Scores]) -> tuple[Scores, Probes]:
    """Score the designs, and each with one threshold moved, all in one batch."""
    designs = climbs.designs
    floor, ceiling = _neighbours(designs, used)
    down = np.maximum(designs - climbs.step, floor)
    up = np.minimum(designs + climbs.step, ceiling)
    snr = np.array([down, up])  # (way, link, mode, climb)

    probed = np.nonzero(used & (snr != designs))
    _, link, mode, climb = probed
    moved = designs[..., climb]
    moved[link, mode, np.arange(len(climb))] = snr[probed]
    scores = assess(np.concatenate([designs, _in_order(moved, used[..., climb])], axis=-1))
    count = designs.shape[-1]
    here = scores.of(slice(count))
    there = scores.of(slice(count, None))

    gain = np.zeros(snr.shape)
    cost = np.zeros(snr.shape)
    gain[probed] = _relative_change(there.value - here.value[climb]) - _NOISE  # A tie stays put.
    cost[probed] = _relative_change(there.excess - here.excess[climb])
    return here, Probes(snr, gain, cost)


def _relative_change(log_ratio: Array) -> Array:
    change = np.expm1(np.minimum(log_ratio, _HUGE))
    return np.where(np.abs(change) < _NOISE, 0, change)


def _neighbours(designs: Array, used: Array) -> tuple[Array, Array]:
    """For each threshold in use, the one in use below it, or 0, and the one above it, or inf."""
    floor = np.zeros(designs.shape)
    floor[:, 1:] = np.maximum.accumulate(np.where(used, designs, 0), axis=1)[:, :-1]
    ceiling = np.full(designs.shape, np.inf)
    ceiling[:, :-1] = designs[:, 1:]  # An unused mode has the threshold of the next one in use.
    return floor, ceiling


def _in_order(designs: Array, used: Array) -> Array:
    """Give each mode that is unused, or that the next one has passed, the threshold above it."""
    thresholds = np.where(used, designs, np.inf)
    thresholds[RELAY, -1] = designs[RELAY, -1]  # With N_r = 0, none of its modes is `used`.
    return np.minimum.accumulate(thresholds[:, ::-1], axis=1)[:, ::-1]


def _first_steps(link: GridLink, thresholds: Array) -> Array:
    place = link.grid.searchsorted(thresholds)
    above = link.grid.take(place + _NEIGHBOURS, mode="clip")
    below = link.grid.take(place - _NEIGHBOURS, mode="clip")
    spacing = (above - below) / (2 * _NEIGHBOURS)
    # Below its knee a mode always fails, so there nothing changes faster than the fading does.
    way_to_knee = np.minimum(link.knee[:, None] - thresholds, link.link.mean)
    return np.maximum(spacing, _FAR_BELOW_KNEE * way_to_knee)


def _next_steps(step: Array, move: Array, last_move: Array) -> Array:
    # After a partial move the step is twice that move, but no longer than before, nor much shorter.
    next_step = np.minimum(np.maximum(_GROW * np.abs(move), _SHRINK * step), step)
    keeps_going = (move * last_move > 0) & (np.abs(move) >= _WHOLE * step)
    next_step[keeps_going] = _GROW * step[keeps_going]
    turned_back = move * last_move < 0
    next_step[turned_back] = _SHRINK * step[turned_back]
    return next_step
