"""Read a parameter's value strictly, in whatever form a reader or papermill delivers it."""

import ast
import math
import os
from typing import Any

from ..modem.arrays import MODELS
from ..plumbing import checks

# Up to here, a float holds every whole number exactly.
_LARGEST_EXACT_INTEGER = 2**53
_CHOICES = {"model": MODELS, "reading": ("A", "B")}
_RANGES_OF_COUNTS = {"packets": (1000, 10**9), "seed": (0, _LARGEST_EXACT_INTEGER)}


def read_value(name: str, value: Any) -> Any:
    """The value of the parameter `name` as text, a number or a tuple of numbers.

    A value of the wrong form raises a `ValueError`. The ranges of the model's own numbers are
    checked later, by the `Scenario` that is made from them.

    >>> read_value("p_loss", "1e-3"), read_value("d_compare", "[0.5, 0.8]")
    (0.001, (0.5, 0.8))
    """
    value = _as_plain_python(value)
    if name in ("modes", "published", "out_dir"):
        return _name_or_path(name, value)
    if name in _CHOICES:
        checks.one_of(name, value, *_CHOICES[name])
        return value

    if isinstance(value, str) and value.strip().startswith(("[", "(")):
        value = _list_from_text(name, value)
    if isinstance(value, list | tuple | range):
        return _numbers(name, value)

    number = _number(name, value)
    if name == "d_compare":
        return (number,)
    if name in _RANGES_OF_COUNTS:
        least, most = _RANGES_OF_COUNTS[name]
        return checks.whole_number(name, number, least, most)
    return number


def _as_plain_python(value: Any) -> Any:
    """An array or a pandas column as a list, and a NumPy scalar as Python's own."""
    if hasattr(value, "tolist"):
        return value.tolist()
    return value


def _name_or_path(name: str, value: Any) -> str:
    # Papermill delivers a folder called 2024 as a number.
    if isinstance(value, bool) or not isinstance(value, str | int | os.PathLike):
        raise ValueError(f"{name} must be a name or a path; got {value!r}")
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return str(value)


def _list_from_text(name: str, text: str) -> Any:
    """The list or tuple that `text` spells, in Python's way or as NumPy prints an array."""
    source = text.strip()
    if "," not in source:  # Papermill delivers an array as "[0.3 0.5]".
        source = source[0] + ",".join(source[1:-1].split()) + source[-1]
    try:
        return ast.literal_eval(source)
    except (ValueError, SyntaxError, TypeError):
        raise ValueError(f"{name}: a list looks like [0.5, 0.8]; got {text!r}") from None


def _numbers(name: str, values: Any) -> tuple[float, ...]:
    """Several numbers, for the two parameters that take them."""
    if name not in ("d_compare", "fading_m"):
        hint = "; d_compare takes more positions for Fig. 2" if name == "d" else ""
        raise ValueError(f"{name} must be one number; got {values!r}{hint}")
    return tuple(_number(name, _as_plain_python(value)) for value in values)


def _number(name: str, value: Any) -> float:
    """One finite number, as an `int` if it is whole. True and False are not numbers."""
    refusal = f"{name} must be a finite number such as 0.2 or 1e-3; got {value!r}"
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(refusal) from None
    if isinstance(value, bool) or not math.isfinite(number):
        raise ValueError(refusal)
    if number.is_integer() and abs(number) <= _LARGEST_EXACT_INTEGER:
        return int(number)
    return number
