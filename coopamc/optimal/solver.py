"""Survey, polish the starts that promise most, and do both again around the leader."""

import numpy as np

from ..design import SLACK
from ..plumbing.checks import Array
from .forecast import DEAREST, OVERSHOOT, forecasts
from .polish import polish
from .problem import Problem
from .survey import survey

# So many starts of a survey get a forecast. Twice as many found nothing better in random trials.
_SHORTLIST = 10
# A start is moved down that list by this much, in ln(objective), for each better one that uses
# the same modes. The list then holds different kinds of design.
_REPEAT = 0.004
# A start that promises less than this gain, in ln(objective), is not worth a polish.
_WORTH_IT = 3e-5
# The polish aims this far under the target, in ln(loss rate), so that it ends on the safe side.
_MARGIN = 1e-6
# If the exact loss rate differs from the search's, it is corrected so many times at most,
_CORRECTIONS = 7
# until it is this close under the target. The allowance doubles each time.
_CLOSE = 2e-3


def solve(problem: Problem, rivals: Array) -> tuple[Array, bool]:
    """The best design, and whether it meets the target. It is no worse than any of `rivals`."""
    tried, scores = [rivals], [problem.exactly(rivals)]
    best, bias = _search(problem, problem.on_grid(rivals[..., _ranking(scores[0])[:1]])), _MARGIN
    for attempt in range(_CORRECTIONS):
        tried.append(best)
        scores.append(problem.exactly(best))
        error = (excess := scores[-1][1, 0]) - problem.assess(best)[1, 0]
        out_of_reach = attempt and excess - error + bias > OVERSHOOT
        if out_of_reach or (excess <= 0 and error > bias - _CLOSE * 2**attempt):
            break
        bias = error + (_CLOSE / 4 * 2**attempt if error else 10 * bias)
        best = polish(problem, forecasts(problem, best)[0], bias)
    winner = _ranking(every := np.hstack(scores))[0]
    return np.dstack(tried)[..., winner], every[1, winner] <= np.log(SLACK)


def _search(problem: Problem, best: Array) -> Array:
    reached, polished = -np.inf, list[Array]()
    for wide in (True, False):
        starts = _shortlist(problem, survey(problem, best, wide))
        for start in forecasts(problem, np.dstack([starts, best]) if wide else starts):
            if start.promise >= reached + _WORTH_IT and not any(map(start.is_near, polished)):
                value, excess = problem.assess(found := polish(problem, start, _MARGIN))[:, 0]
                polished += [start.design, found]
                # A polish that ends far over the target is only better than one that ends further.
                merit = value - start.price * max(excess, 0) - DEAREST * max(excess - _CLOSE, 0)
                if merit > reached:
                    best, reached = found, merit
    return best


def _ranking(scores: Array, allowed: float = 0) -> Array:
    """The designs that meet the target, best first; then the others, nearest first."""
    return np.lexsort((-scores[0], scores[1].clip(allowed)))


def _shortlist(problem: Problem, designs: Array) -> Array:
    scores = problem.assess(designs)
    order = _ranking(scores, OVERSHOOT)
    order = order[np.diff(scores[:, order], prepend=np.inf).any(axis=0)]  # Pins often agree.
    scores, designs = scores[:, order], designs[..., order]
    used = problem.in_use(designs).reshape(-1, len(order))
    scores[0] -= _REPEAT * np.triu((used[:, None] == used[..., None]).all(axis=0), 1).sum(axis=0)
    return designs[..., _ranking(scores, OVERSHOOT)[:_SHORTLIST]]
