"""Climbs side by side, of which the hopeless and the redundant drop out."""

import numpy as np

from ..plumbing.checks import Array
from . import climbs
from .problem import TINY, Problem, Scores

# At most so many starts of a survey join the race.
_STARTS = 11
# A start may overshoot the target by this much, in ln(loss rate). A climb can take that back.
_OVERSHOOT = 0.3
# A climb drops out if it trails the best design by more than it may still gain. In ln(objective),
# that is an allowance which halves in each round, plus so many rounds at its present pace.
_ALLOWANCE = 0.03
_ROUNDS_AT_PACE = 3
# It also drops out if it is still over the target after so many rounds.
_PATIENCE = 6
# Two designs are twins if they agree to within these: in each mode's share of the frames, and in
# the logarithm of the relay's error rate.
_TWIN_SHARES = 0.01
_TWIN_ERRORS = 0.5


class Race:
    """It keeps the `best` design that it has scored, so a climb that goes astray loses nothing.

    `best` is a batch of 1. A design counts as meeting the target if its excess plus `bias` is 0
    or less. `stride` scales the first steps of the climb from `start`.
    """

    def __init__(self, problem: Problem, start: Array, bias: float, stride: float = 1) -> None:
        self.problem = problem
        self.bias = bias
        self.best = start
        self._price = 0.0  # That of the leading climb, once there is one.
        self._best_scores = Scores(value=np.array([-np.inf]), excess=np.array([np.inf]))
        self._climbs = climbs.start(problem, start, self._assess(start), stride)

    def enter(self, starts: Array) -> None:
        """Let all of these join."""
        newcomers = climbs.start(self.problem, starts, self._assess(starts))
        self._climbs = self._climbs.joined(newcomers)

    def enter_best(self, starts: Array) -> None:
        """Let the best of these join, but no twin of a better design, new or old."""
        known = np.concatenate([self.best, self._climbs.designs], axis=-1)
        designs = np.concatenate([known, starts], axis=-1)
        scores = self._assess(designs)
        # A start that leaves some of the target unspent is better than it looks.
        priced = scores.value - self._price * np.maximum(scores.excess, -_OVERSHOOT)
        order = Scores(priced, scores.excess).ranking(_OVERSHOOT)
        if self._has_met_target:
            order = order[scores.excess[order] <= _OVERSHOOT]
        distinct = _without_twins(self.problem, designs, order, _STARTS)
        newcomers = distinct[distinct >= known.shape[-1]]
        started = climbs.start(self.problem, designs[..., newcomers], scores.of(newcomers))
        self._climbs = self._climbs.joined(started)

    def run(self, most_rounds: int) -> None:
        for _ in range(most_rounds):
            # One that has arrived goes on with the others, so that its twins still drop out.
            if self._climbs.arrived.all():
                return
            self._climbs = climbs.advance(self.problem, self._climbs, self._assess)
            self._drop_out()

    @property
    def _has_met_target(self) -> bool:
        return self._best_scores.excess[0] <= 0

    def _assess(self, designs: Array) -> Scores:
        """Score a batch, and remember its best design if that is the best so far."""
        value, excess = self.problem.assess(designs)
        scores = Scores(value, excess + self.bias)
        winner = scores.ranking()[:1]
        record_first = Scores.joined([self._best_scores, scores.of(winner)])
        is_new_record = record_first.ranking()[0] == 1
        if is_new_record:
            self.best = designs[..., winner]
            self._best_scores = scores.of(winner)
        return scores

    def _drop_out(self) -> None:
        field = self._climbs
        order = Scores(field.value, field.excess).ranking()
        self._price = field.price[order[0]]
        if self._has_met_target:
            may_gain = _ALLOWANCE / 2.0**field.rounds + _ROUNDS_AT_PACE * field.pace
            may_win = field.value + may_gain >= self._best_scores.value[0]
            may_meet_target = (field.excess <= 0) | (field.rounds <= _PATIENCE)
            hopeful = may_win & may_meet_target
            order = order[hopeful[order]]
        if len(order) > 1:
            order = _without_twins(self.problem, field.designs, order, len(order))
        self._climbs = field.of(order)


def _without_twins(problem: Problem, designs: Array, order: Array, count: int) -> Array:
    """The first `count` places in `order` whose designs are no twins of earlier ones."""
    source, relay = problem.usage(designs)
    # The relay's modes matter only for the frames that the source fails to deliver.
    relay_share = source.per * relay.active * relay.share
    shares = np.vstack([source.log_active, source.share, relay_share])
    fails_or_silent = 1 - relay.active * (1 - relay.per)
    errors = np.log(np.maximum([relay.per, fails_or_silent], TINY))
    traits = np.vstack([shares / _TWIN_SHARES, errors / _TWIN_ERRORS])

    kept: list[int] = []
    while order.size and len(kept) < count:
        first = order[0]
        kept.append(first)
        distance = np.abs(traits[:, order] - traits[:, first, None]).max(axis=0)
        order = order[distance > 1]
    return np.array(kept)
