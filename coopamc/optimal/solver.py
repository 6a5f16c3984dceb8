"""The whole search at one operating point: survey and race, twice, and then check the winner."""

import numpy as np

from ..design import SLACK
from ..plumbing.checks import Array
from .multistart import Race
from .problem import Problem, Scores
from .survey import narrow_survey, wide_survey, without_slowest_modes

# The rounds of the race before the narrow survey, and the most after it.
_FIRST_ROUNDS = 7
_MOST_ROUNDS = 30
# The search aims this far under the target, in ln(loss rate), so that it ends on the safe side.
_MARGIN = 1e-6
# If the exact loss rate differs from the search's, it is corrected this many times at most,
_CORRECTIONS = 7
# until it is this close under the target. The tolerance doubles each time.
_CLOSE = 2e-3
# A correction starts with steps of this part of the grid's spacing.
_SHORT_STRIDE = 0.1
# A lead over the first rival that is smaller than this, in ln(objective), may be rounding.
_TIE = 1e-12


def solve(problem: Problem, rivals: Array) -> tuple[Array, bool]:
    """The best design, and whether it meets the target.

    It is no worse than any of `rivals`, and a tie goes to the first of them.
    """
    rival_scores = problem.exactly(rivals)
    best_rival = rivals[..., rival_scores.ranking()[:1]]
    found = _search(problem, problem.on_grid(best_rival))
    designs, scores = _corrected(problem, found)

    designs = np.concatenate([rivals, designs], axis=-1)
    scores = Scores.joined([rival_scores, scores])
    winner = scores.ranking()[0]
    if scores.excess[0] <= 0 and scores.value[winner] < scores.value[0] + _TIE:
        winner = 0
    return designs[..., winner], scores.excess[winner] <= np.log(SLACK)


def _search(problem: Problem, start: Array) -> Array:
    race = Race(problem, start, bias=_MARGIN)
    race.enter_best(wide_survey(problem, race.best))
    race.run(_FIRST_ROUNDS)
    leader = race.best
    race.enter_best(narrow_survey(problem, leader))
    race.enter(without_slowest_modes(leader))
    race.run(_MOST_ROUNDS)
    return race.best


def _corrected(problem: Problem, design: Array) -> tuple[Array, Scores]:
    """A batch of the design and its corrections, and their exact scores.

    Under a memory the search's loss rates are a few percent off. So the design climbs again, with
    that error added to them, until its exact loss rate is just under the target.
    """
    designs = [design]
    scores = [problem.exactly(design)]
    bias = _MARGIN
    for attempt in range(_CORRECTIONS):
        tolerance = _CLOSE * 2**attempt
        exact = scores[-1].excess[0]
        error = exact - problem.assess(design).excess[0]
        if exact <= 0:
            settled = error > bias - tolerance  # The search held back no more than was needed.
        else:
            settled = error <= bias  # The search knew of the miss, and could not mend it.
        if settled:
            break
        bias = error + tolerance / 4
        race = Race(problem, design, bias, _SHORT_STRIDE)
        race.run(_MOST_ROUNDS)
        design = race.best
        designs.append(design)
        scores.append(problem.exactly(design))
    return np.concatenate(designs, axis=-1), Scores.joined(scores)
