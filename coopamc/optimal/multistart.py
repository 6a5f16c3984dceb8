"""Climbs side by side, of which the hopeless and the redundant drop out.

A design's value is ln(objective), and its excess is ln(loss rate / target).
"""

import numpy as np

from ..plumbing.checks import Array
from . import pattern_search
from .problem import TINY, Problem, Scores

# A climb can make up an excess of this size, or spend a margin of this size.
_OVERSHOOT = 0.3
# Once some design has met the target, a climb drops out if it trails that design by more than it
# may still gain. That is this allowance, which halves in each round,
_ALLOWANCE = 0.03
# plus this many rounds at its present pace.
_ROUNDS_AT_PACE = 3
# It also drops out if it is still over the target after this many rounds.
_PATIENCE = 6
# Two designs are twins if each mode's share of the frames agrees to within this, and the source's
# probability of sending to within this fraction,
_TWIN_SHARES = 0.01
# and if the logarithms of the relay's error rates, with and without outages, agree to within this.
_TWIN_ERRORS = 0.5


class Race:
    """Climbs from several starts, and the `best` design that any of them has scored.

    So a climb that goes astray loses nothing. `start` and `best` are batches of 1. `bias` is added
    to every excess, as a margin or to correct a known error.
    `stride` is as in `pattern_search.start`.
    """

    def __init__(self, problem: Problem, start: Array, bias: float, stride: float = 1) -> None:
        self.problem = problem
        self.bias = bias
        self.best = start
        self._price = 0.0  # That of the leading climb, once there is one.
        self._best_scores = Scores(value=np.array([-np.inf]), excess=np.array([np.inf]))
        self._climbs = pattern_search.start(problem, start, self._assess(start), stride)

    def enter(self, starts: Array) -> None:
        """Let all of these join."""
        newcomers = pattern_search.start(self.problem, starts, self._assess(starts))
        self._climbs = self._climbs.joined(newcomers)

    def enter_best(self, starts: Array) -> None:
        """Let the best of these join, but no twin of a better design, new or old."""
        known = np.concatenate([self.best, self._climbs.designs], axis=-1)
        designs = np.concatenate([known, starts], axis=-1)
        scores = self._assess(designs)
        # A start under the target is better than it looks, and one over it is worse.
        priced = scores.value - self._price * np.maximum(scores.excess, -_OVERSHOOT)
        order = Scores(priced, scores.excess).ranking(_OVERSHOOT)
        if self._has_met_target:
            order = order[scores.excess[order] <= _OVERSHOOT]
        distinct = _without_twins(self.problem, designs, order, self.problem.most_climbs)
        newcomers = distinct[distinct >= known.shape[-1]]
        started = pattern_search.start(self.problem, designs[..., newcomers], scores.of(newcomers))
        self._climbs = self._climbs.joined(started)

    def run(self, most_rounds: int) -> None:
        for _ in range(most_rounds):
            if self._climbs.arrived.all():
                return
            # One that has arrived goes on with the others, so that its twins still drop out.
            self._climbs = pattern_search.advance(self.problem, self._climbs, self._assess)
            self._drop_out()

    @property
    def _has_met_target(self) -> bool:
        return self._best_scores.excess[0] <= 0

    def _assess(self, designs: Array) -> Scores:
        """Score a batch, and remember its best design if that is the best so far."""
        value, excess = self.problem.assess(designs)
        scores = Scores(value, excess + self.bias)
        winner = scores.ranking()[:1]
        old_and_new = Scores.joined([self._best_scores, scores.of(winner)])
        is_new_record = old_and_new.ranking()[0] == 1  # A tie goes to the old one.
        if is_new_record:
            self.best = designs[..., winner]
            self._best_scores = scores.of(winner)
        return scores

    def _drop_out(self) -> None:
        running = self._climbs
        order = Scores(running.value, running.excess).ranking()
        self._price = running.price[order[0]]
        if self._has_met_target:
            may_gain = _ALLOWANCE / 2.0**running.rounds + _ROUNDS_AT_PACE * running.pace
            may_win = running.value + may_gain >= self._best_scores.value[0]
            may_meet_target = (running.excess <= 0) | (running.rounds <= _PATIENCE)
            hopeful = may_win & may_meet_target
            order = order[hopeful[order]]
        if len(order) > 1:
            order = _without_twins(self.problem, running.designs, order, len(order))
        self._climbs = running.of(order)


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
    return np.array(kept, dtype=int)
