"""What the key holds for one exercise."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

Answer = Callable[..., Any]

# The paper's loss target.
TARGET = 1e-3


class Exercise(NamedTuple):
    """What is needed to mark one exercise.

    Attributes:
        right: Returns the right answer.
        usual_mistake: Returns the answer of a student who makes the usual mistake.
        hint: What a student with a wrong answer is told.
        trials: If the exercise asks for a function, the arguments of each call that tests it.
            If it asks for a value, there are none, and the two functions above take no arguments.
        tolerance: How far off an answer may be, as a fraction of the right one, or in dB.
        in_db: Whether the answer is in dB, as the tolerance then is.
    """

    right: Answer
    usual_mistake: Answer
    hint: str
    trials: Sequence[tuple[Any, ...]] = ()
    tolerance: float = 1e-3
    in_db: bool = False
