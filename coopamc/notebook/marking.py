"""Tell a student whether an answer is right, without giving it away."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..plumbing import checks
from ..plumbing.checks import Array
from .key import KEY, RETIRED
from .key.exercise import Answer, Exercise

# Relative tolerances: the least one for recognizing a slip, and the one for "nearly".
_SLIP_TOLERANCE = 0.01
_NEAR_TOLERANCE = 0.15


class _Slip(NamedTuple):
    """What a slip does to the right answer, and what to tell a student who had the right idea."""

    effect: Callable[[Array], Array]
    advice: str


_SLIPS_IN_ANY_UNIT = (
    _Slip(np.negative, "the size is right, but the sign is not."),
    _Slip(np.abs, "the sizes are right, but a sign is not."),
    _Slip(np.flip, "the numbers are right, but their order is not."),
)
_SLIPS_FROM_DB = (
    _Slip(lambda db: 10 ** (db / 10), "that is a ratio, and the question asks for dB."),
)
_SLIPS_FROM_LINEAR = (
    _Slip(lambda linear: 100 * linear, "that is in percent. Give a plain number."),
    _Slip(lambda linear: 10 * np.log10(linear), "that is in dB. Give the linear value."),
)


def check(exercise: str, answer: Any) -> None:
    """Print whether an answer is right, and a hint if it is not. A wrong answer raises no error.

    Args:
        exercise: The exercise's number, such as "2.1".
        answer: A number, a list or a function, as the exercise asks. `None` is no answer yet.

    >>> check("11.1", None)
    Exercise 11.1: not answered yet.
    >>> check("11.1", 2)
    Exercise 11.1: nearly: that is a ratio, and the question asks for dB.
    """
    known = KEY | RETIRED
    checks.one_of("exercise", exercise, *known)
    print(f"Exercise {exercise}: {_feedback(known[exercise], answer)}")


def _feedback(exercise: Exercise, answer: Any) -> str:
    """What to tell the student about an answer of any form."""
    if answer is None:
        return "not answered yet."
    if exercise.trials:
        if not callable(answer):
            return "pass the function itself, without calling it."
        try:
            given = _results(exercise, answer)
        except Exception as error:  # A student's mistake must not stop "Run All".
            return f"your function raised {type(error).__name__}: {error}"
    else:
        if callable(answer):
            return "pass its value."
        given = [answer]
    if all(result is None for result in given):
        return "not answered yet."
    return _verdict(exercise, given)


def _verdict(exercise: Exercise, given: list[Any]) -> str:
    """Judge the student's results, of which there is one for each trial, or just one."""
    right = [np.ravel(result) for result in _results(exercise, exercise.right)]
    if _matches(given, right, exercise.tolerance):
        return "correct."
    if _matches(given, _results(exercise, exercise.usual_mistake), exercise.tolerance):
        return f"not yet, and it is the usual mistake. {exercise.hint}"

    slips_of_unit = _SLIPS_FROM_DB if exercise.in_db else _SLIPS_FROM_LINEAR
    for slip in _SLIPS_IN_ANY_UNIT + slips_of_unit:
        slipped = [slip.effect(result) for result in right]
        if _matches(given, slipped, max(exercise.tolerance, _SLIP_TOLERANCE)):
            return f"nearly: {slip.advice}"
    if _matches(given, right, _NEAR_TOLERANCE):
        return (
            f"nearly: it is within {_NEAR_TOLERANCE:.0%}. "
            "Keep more digits, and look for an approximation."
        )
    return f"not yet. {exercise.hint}"


def _results(exercise: Exercise, function: Answer) -> list[Any]:
    """What `function` returns in each trial, or in one call without arguments if there are none."""
    if not exercise.trials:
        return [function()]
    results = []
    for trial in exercise.trials:
        # A student's function may write into its arguments.
        arguments = [value.copy() if isinstance(value, np.ndarray) else value for value in trial]
        results.append(function(*arguments))
    return results


def _matches(given: list[Any], expected: list[Any], tolerance: float) -> bool:
    """Whether each result has the expected numbers in their order, in whatever shape."""
    for result, wanted in zip(given, expected, strict=True):
        try:
            numbers = np.ravel(np.asarray(result, float))
        except (TypeError, ValueError):
            return False
        if numbers.size != np.size(wanted):
            return False
        if not np.allclose(numbers, np.ravel(wanted), rtol=tolerance, atol=0):
            return False
    return True
