"""Tell a student whether an answer is right, without giving it away."""

from typing import Any

import numpy as np

from .key import KEY, Answer, Exercise


def check(exercise: str, answer: Any) -> None:
    """Print whether `answer`, a number, a list or a function, solves an exercise such as "2.1"."""
    if exercise not in KEY:
        raise ValueError(f"exercise must be one of {', '.join(KEY)}; got {exercise!r}")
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
    if _matches(given, _results(exercise, exercise.right), exercise.tolerance):
        return "correct."
    if _matches(given, _results(exercise, exercise.usual_mistake), exercise.tolerance):
        return f"not yet, and it is the usual mistake. {exercise.hint}"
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
