"""Tell a student whether an answer is right, without giving it away."""

from typing import Any

import numpy as np

from ..plumbing import checks
from .key import KEY, Answer, Exercise

_ROUNDING, _NEAR = 0.01, 0.15
# What a slip does to the right answer, and what to tell a student who had the right idea.
_SLIPS: Any = (
    (np.negative, "the size is right, but the sign is not."),
    (np.abs, "the sizes are right, but a sign is not."),
    (np.flip, "the numbers are right, but their order is not."),
)
_SLIPS_FROM_DB: Any = (
    (lambda x: 10 ** (x / 10), "that is a ratio, and the question asks for dB."),
)
_SLIPS_FROM_LINEAR: Any = (
    (lambda x: 100 * x, "that is in percent. Give a plain number."),
    (lambda x: 10 * np.log10(x), "that is in dB. Give the linear value."),
)


def check(exercise: str, answer: Any) -> None:
    """Print whether `answer`, a number, a list or a function, solves an exercise such as "2.1"."""
    checks.one_of("exercise", exercise, *KEY)
    print(f"Exercise {exercise}: {_feedback(KEY[exercise], answer)}")


def _feedback(exercise: Exercise, answer: Any) -> str:
    if answer is None:
        return "not answered yet."
    if callable(answer) != bool(exercise.trials):
        wanted = "the function itself, without calling it" if exercise.trials else "its value"
        return f"pass {wanted}."
    try:
        given = _results(exercise, answer) if exercise.trials else [answer]
    except Exception as error:  # A student's mistake must not stop "Run All".
        return f"your function raised {type(error).__name__}: {error}"
    if all(result is None for result in given):
        return "not answered yet."
    right = [np.ravel(x) for x in _results(exercise, exercise.right)]
    if _matches(given, right, exercise.tolerance):
        return "correct."
    if _matches(given, _results(exercise, exercise.usual_mistake), exercise.tolerance):
        return f"not yet, and it is the usual mistake. {exercise.hint}"
    for slip, advice in (*_SLIPS, *(_SLIPS_FROM_DB if exercise.in_db else _SLIPS_FROM_LINEAR)):
        if _matches(given, [slip(x) for x in right], max(exercise.tolerance, _ROUNDING)):
            return f"nearly: {advice}"
    if _matches(given, right, _NEAR):
        return f"nearly: it is within {_NEAR:.0%}. Keep more digits, and look for an approximation."
    return f"not yet. {exercise.hint}"


def _results(exercise: Exercise, answer: Answer) -> list[Any]:
    trials = exercise.trials or [()]
    return [answer(*(x.copy() if isinstance(x, np.ndarray) else x for x in t)) for t in trials]


def _matches(given: list[Any], expected: list[Any], tolerance: float) -> bool:
    try:
        return all(
            np.size(a) == np.size(b)
            and np.allclose(np.ravel(np.asarray(a, float)), np.ravel(b), tolerance, 0)
            for a, b in zip(given, expected, strict=True)
        )
    except (TypeError, ValueError):
        return False
