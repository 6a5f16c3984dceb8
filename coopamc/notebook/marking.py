"""Tell a student whether an answer is right, without giving it away."""

import io
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Any, NamedTuple

import numpy as np

from ..plumbing import checks
from ..plumbing.checks import Array
from .key import KEY, RETIRED
from .key.exercise import Answer, Exercise

# An answer is called close within this fraction of the right one, or within this many dB.
_CLOSE = 0.15
_CLOSE_DB = 0.5
# A slip is recognized even if the student rounded by this fraction.
_ROUNDING = 0.01


class _Tolerance(NamedTuple):
    relative: float = 0.0
    absolute: float = 0.0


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
    >>> check("11.1", 2)  # doctest: +ELLIPSIS
    Exercise 11.1: nearly: that is a ratio, and the question asks for dB. SNR is a ratio of ...
    """
    known = KEY | RETIRED
    checks.one_of("exercise", exercise, *known)
    print(f"Exercise {exercise}: {_feedback(known[exercise], answer)}")


def _feedback(exercise: Exercise, answer: Any) -> str:
    """What to tell the student about an answer of any form."""
    if answer is None:
        return "not answered yet."
    if not exercise.trials:
        if callable(answer):
            return "pass its value."
        return _verdict(exercise, [answer])
    if not callable(answer):
        return "pass the function itself, without calling it."

    printed = io.StringIO()
    try:
        with redirect_stdout(printed):
            given = _results(exercise, answer)
    except Exception as error:  # A student's mistake must not stop "Run All".
        return f"your function raised {type(error).__name__}: {error}"
    finally:
        print(printed.getvalue(), end="")
    if any(result is not None for result in given):
        return _verdict(exercise, given)
    if printed.getvalue():
        return "your function prints its result, and returns nothing. End it with return."
    return "not answered yet."


def _verdict(exercise: Exercise, given: list[Any]) -> str:
    """Judge the student's results, of which there is one for each trial, or just one."""
    right = [np.ravel(result) for result in _results(exercise, exercise.right)]
    if _matches(given, right, _tolerance(exercise)):
        return "correct."
    return f"{_diagnosis(exercise, given, right)} {exercise.hint}"


def _diagnosis(exercise: Exercise, given: list[Any], right: list[Array]) -> str:
    """What can be told about a wrong answer from its numbers."""
    tolerance = _tolerance(exercise)
    if _matches(given, _results(exercise, exercise.usual_mistake), tolerance):
        return "not yet, and it is the usual mistake."

    slips_of_unit = _SLIPS_FROM_DB if exercise.in_db else _SLIPS_FROM_LINEAR
    with_rounding = tolerance._replace(relative=max(tolerance.relative, _ROUNDING))
    for slip in _SLIPS_IN_ANY_UNIT + slips_of_unit:
        slipped = [slip.effect(result) for result in right]
        shows = not _matches(slipped, right, tolerance)  # A lost sign does not, if there was none.
        if shows and _matches(given, slipped, with_rounding):
            return f"nearly: {slip.advice}"

    if exercise.in_db:
        close, within = _Tolerance(absolute=_CLOSE_DB), f"{_CLOSE_DB:g} dB"
    else:
        close, within = _Tolerance(relative=_CLOSE), f"{_CLOSE:.0%}"
    if _matches(given, right, close):
        return f"not yet. It is within {within}, which can come from rounding or from a wrong idea."
    return "not yet."


def _tolerance(exercise: Exercise) -> _Tolerance:
    """Decibels are judged by their difference, since they are a ratio already."""
    if exercise.in_db:
        return _Tolerance(absolute=exercise.tolerance)
    return _Tolerance(relative=exercise.tolerance)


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


def _matches(given: list[Any], expected: list[Any], tolerance: _Tolerance) -> bool:
    """Whether each result has the expected numbers in their order, in whatever shape."""
    for result, wanted in zip(given, expected, strict=True):
        try:
            numbers = np.ravel(np.asarray(result, float))
        except (TypeError, ValueError):
            return False
        if numbers.size != np.size(wanted):
            return False
        if not np.allclose(numbers, np.ravel(wanted), tolerance.relative, tolerance.absolute):
            return False
    return True
