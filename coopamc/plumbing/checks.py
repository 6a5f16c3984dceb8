"""Argument checks whose errors name the argument, the value and what is allowed.

Throughout, `name` is the argument's name as the user knows it, and `allowed` completes the
sentence "`name` must be …". A check raises ValueError, unless it says otherwise.
"""

import math
import reprlib
from collections.abc import Callable, Sequence
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

MAX_POINTS = 1_000_000
MAX_POINTS_TIMES_MODES = 10_000_000
_SIZE_LIMIT = (
    f"the limit for a sweep is {MAX_POINTS:,} points, "
    f"and {MAX_POINTS_TIMES_MODES:,} for points times modes"
)
# NumPy's codes for signed integers, unsigned integers and floats. Booleans and text are neither.
_REAL_KINDS = "iuf"
# NumPy refuses sequences that are nested deeper.
_MOST_AXES = 64


def numbers(name: str, value: Any, allowed: str, ok: Callable[[Array], Array]) -> Array:
    """`value` as a read-only float array of its own, every element of which passes `ok`."""
    refuse_masked(name, value)
    array = _real_array(value)
    if array is None or array.size == 0:
        raise ValueError(f"{name} must be {allowed}; got {reprlib.repr(value)}")
    if array.size > MAX_POINTS_TIMES_MODES:
        raise ValueError(f"{name} has {array.size:,} values; {_SIZE_LIMIT}")
    array = array.astype(float)
    good = ok(array)
    if not good.all():
        first_bad = array[~good].flat[0]
        raise ValueError(f"{name} must be {allowed}; got {first_bad:.15g}")
    return frozen(array)


def refuse_masked(name: str, value: Any) -> None:
    """Refuse masked entries, since `np.asarray` would drop the mask and keep what it hides."""
    if _has_masked_entries(value):
        raise ValueError(
            f"{name} must have no masked entries. Leave those points out, as in x.compressed(), "
            "or give them a value, as in x.filled(value)"
        )


def _has_masked_entries(value: Any, depth: int = 0) -> bool:
    """Whether `value`, or an array nested in it, has any. `depth` counts the levels entered."""
    if isinstance(value, np.ndarray):
        return np.ma.is_masked(value)
    if not isinstance(value, Sequence) or isinstance(value, str) or depth > _MOST_AXES:
        return False
    # One look at the types spares a long list of plain numbers a call for each.
    if all(issubclass(kind, Real) for kind in set(map(type, value))):
        return False
    return any(_has_masked_entries(item, depth + 1) for item in value)


def _real_array(value: Any) -> Array | None:
    """`value` as an array of real numbers, or None if it is something else."""
    try:
        array = np.asarray(value)
    except ValueError:  # Rows of unequal length.
        return None
    # A row of a data frame with mixed columns holds its numbers as Python objects.
    if array.dtype == object and all(map(_is_real, array.flat)):
        try:
            return array.astype(float)
        except OverflowError:  # A whole number of over 308 digits.
            return None
    return array if array.dtype.kind in _REAL_KINDS else None


def _is_real(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def number(name: str, value: Any, allowed: str, ok: Callable[[Array], Array]) -> float:
    """`value` as one float that passes `ok`."""
    array = numbers(name, value, allowed, ok)
    if array.ndim > 0:
        raise ValueError(f"{name} must be one number, {allowed}; got {reprlib.repr(value)}")
    return float(array)


def within(name: str, value: Any, low: float, high: float) -> float:
    """`value` as one float from `low` to `high`, both included."""
    return number(name, value, f"from {low:g} to {high:g}", lambda x: (x >= low) & (x <= high))


def is_probability(value: Array) -> Array:
    """Which elements lie strictly between 0 and 1."""
    return (value > 0) & (value < 1)


def is_positive(value: Array) -> Array:
    """Which elements are above 0 and finite."""
    return (value > 0) & (value < np.inf)


def probabilities(name: str, value: Any) -> Array:
    """`value` as a read-only array whose elements lie strictly between 0 and 1."""
    return numbers(name, value, "above 0 and below 1", is_probability)


def whole_number(name: str, value: Any, low: int, high: int) -> int:
    """`value` as an int from `low` to `high`. A float such as 1e6 will do, but not a boolean."""
    if not (_is_real(value) and low <= value <= high and value == int(value)):
        raise ValueError(f"{name} must be a whole number from {low:,} to {high:,}; got {value!r}")
    return int(value)


def one_of(name: str, value: Any, *choices: str) -> None:
    """Refuse anything but one of two or more words."""
    if isinstance(value, str) and value in choices:
        return
    *others, last = [f'"{choice}"' for choice in choices]
    raise ValueError(f"{name} must be {', '.join(others)} or {last}; got {value!r}")


def instance(name: str, value: Any, kind: type, example: str) -> None:
    """Raise TypeError unless `value` is a `kind`. The `example` shows how to get one."""
    if not isinstance(value, kind):
        raise TypeError(
            f"{name} must be a {kind.__name__}, such as {example}; got {reprlib.repr(value)}"
        )


def sweep_shape(mode_count: int, **shapes: tuple[int, ...]) -> tuple[int, ...]:
    """The shape that the named arguments broadcast to, if it is within the size limit."""
    listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
    try:
        shape = np.broadcast_shapes(*shapes.values())
    except ValueError:
        raise ValueError(f"these shapes must broadcast together and do not: {listed}") from None
    points = math.prod(shape)
    if points > MAX_POINTS or points * mode_count > MAX_POINTS_TIMES_MODES:
        raise ValueError(f"{listed}: {points:,} points with {mode_count} modes; {_SIZE_LIMIT}")
    return shape


def packet_bits(name: str, value: Any, multiple: int = 1) -> Array:
    """Zeros and ones as uint8, shape (bits, packets), where `multiple` divides the bits."""
    array = _packet_columns(name, value, multiple)
    is_bit = (array == 0) | (array == 1)
    if not is_bit.all():
        raise ValueError(f"{name} must be 0 or 1; got {array[~is_bit][0]}")
    return array.astype(np.uint8, copy=False)


def packet_values(name: str, value: Any, multiple: int = 1) -> Array:
    """Finite numbers as float32, shape (bits, packets), where `multiple` divides the bits."""
    array = _packet_columns(name, value, multiple)
    is_finite = np.isfinite(array)
    if not is_finite.all():
        raise ValueError(f"{name} must be finite; got {array[~is_finite][0]}")
    return array.astype(np.float32, copy=False)


def _packet_columns(name: str, value: Any, multiple: int) -> Array:
    """`value` as a 2-D array with a packet in each column, and a `multiple` of rows."""
    refuse_masked(name, value)
    array = np.asarray(value)
    if array.ndim != 2 or array.size == 0 or len(array) % multiple != 0:
        rows = f", and a multiple of {multiple} rows" if multiple > 1 else ""
        raise ValueError(f"{name} must have a packet per column{rows}; got shape {array.shape}")
    return array


def frozen(array: Array) -> Array:
    """Make `array` itself read-only, and return it."""
    array.flags.writeable = False
    return array
