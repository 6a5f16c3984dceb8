"""Argument checks whose errors name the argument, the value and what is allowed."""

import math
import reprlib
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

MAX_POINTS = 1_000_000
MAX_POINTS_TIMES_MODES = 10_000_000


def numbers(name: str, value: Any, allowed: str, ok: Callable[[Array], Array]) -> Array:
    """`value` as a read-only float array of its own, every element of which passes `ok`."""
    try:
        array = np.asarray(value)
    except ValueError:
        array = np.asarray(None)
    if array.dtype.kind not in "iuf" or array.size == 0:
        raise ValueError(f"{name} must be {allowed}; got {reprlib.repr(value)}")
    if array.size > MAX_POINTS_TIMES_MODES:
        raise ValueError(f"{name} has {array.size:,} values; {_SIZE_LIMIT}")
    array = array.astype(float)
    good = ok(array)
    if not good.all():
        raise ValueError(f"{name} must be {allowed}; got {array[~good].flat[0]:.15g}")
    return frozen(array)


def number(name: str, value: Any, allowed: str, ok: Callable[[Array], Array]) -> float:
    array = numbers(name, value, allowed, ok)
    if array.ndim:
        raise ValueError(f"{name} must be one number, {allowed}; got {reprlib.repr(value)}")
    return float(array)


def within(name: str, value: Any, low: float, high: float) -> float:
    return number(name, value, f"from {low:g} to {high:g}", lambda x: (x >= low) & (x <= high))


def is_probability(value: Array) -> Array:
    return (value > 0) & (value < 1)


def probabilities(name: str, value: Any) -> Array:
    return numbers(name, value, "above 0 and below 1", is_probability)


def one_of(name: str, value: Any, *choices: str) -> None:
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(f'"{x}"' for x in choices[:-1]) + f' or "{choices[-1]}"'
        raise ValueError(f"{name} must be {listed}; got {value!r}")


def is_positive(value: Array) -> Array:
    return (value > 0) & (value < np.inf)


def whole_number(name: str, value: Any, low: int, high: int) -> int:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and low <= value <= high and value == int(value)):
        raise ValueError(f"{name} must be a whole number from {low:,} to {high:,}; got {value!r}")
    return int(value)


def sweep_shape(mode_count: int, **shapes: tuple[int, ...]) -> tuple[int, ...]:
    """The shape that the named arguments broadcast to, if it is within the size limit."""
    listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
    try:
        shape = np.broadcast_shapes(*shapes.values())
    except ValueError:
        raise ValueError(f"these shapes must broadcast together and do not: {listed}") from None
    size = math.prod(shape)
    if size > MAX_POINTS or size * mode_count > MAX_POINTS_TIMES_MODES:
        raise ValueError(f"{listed}: {size:,} points with {mode_count} modes; {_SIZE_LIMIT}")
    return shape


def instance(name: str, value: Any, kind: type, example: str) -> None:
    if not isinstance(value, kind):
        raise TypeError(
            f"{name} must be a {kind.__name__}, such as {example}; got {reprlib.repr(value)}"
        )


class SetOnce:
    """Keeps checked attributes from being replaced by unchecked ones."""

    def __setattr__(self, name: str, value: Any) -> None:
        if name in vars(self):
            raise AttributeError(f"{name} cannot be changed; make a new {type(self).__name__}")
        super().__setattr__(name, value)


def packet_columns(name: str, value: Any, multiple: int, bits: bool) -> Array:
    """A 2-D array of bits or finite numbers, whose length is a multiple of `multiple`."""
    array = np.asarray(value)
    if array.ndim != 2 or array.size == 0 or len(array) % multiple:
        rows = f", and a multiple of {multiple} rows" if multiple > 1 else ""
        raise ValueError(f"{name} must have a packet per column{rows}; got shape {array.shape}")
    good = (array == 0) | (array == 1) if bits else np.isfinite(array)
    if not good.all():
        raise ValueError(f"{name} must be {'0 or 1' if bits else 'finite'}; got {array[~good][0]}")
    return array.astype(np.uint8 if bits else np.float32, copy=False)


def frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array


_SIZE_LIMIT = (
    f"the limit for a sweep is {MAX_POINTS:,} points, "
    f"and {MAX_POINTS_TIMES_MODES:,} for points times modes"
)
