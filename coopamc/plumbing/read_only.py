"""Objects that cannot be changed once they are made, and that say what to do instead."""

import functools
from collections.abc import Callable
from dataclasses import FrozenInstanceError
from typing import Any, TypeVar

Class = TypeVar("Class", bound=type)


class SetOnce:
    """A base for classes that set each attribute once, in `__init__`, after checking it.

    Once the object is made, it refuses every assignment and deletion. A new name is refused too,
    since nothing would read it. A subclass may add attributes in its own `__init__`.
    """

    # What a refusal tells the user to do.
    _how_to_change = "Make a new one"
    _finished = False

    def __init_subclass__(cls, **options: Any) -> None:
        """Make the subclass's `__init__` mark the object as finished when it returns."""
        super().__init_subclass__(**options)
        if "__init__" not in vars(cls):
            return
        initialize = cls.__init__

        @functools.wraps(initialize)
        def initialize_and_finish(self: SetOnce, *args: Any, **kwargs: Any) -> None:
            initialize(self, *args, **kwargs)
            # Reached through super(), it returns to an `__init__` that may have more to set.
            if type(self).__init__ is initialize_and_finish:
                vars(self)["_finished"] = True

        cls.__init__ = initialize_and_finish  # type: ignore[method-assign, assignment]

    def __setattr__(self, name: str, value: Any) -> None:
        if self._finished or name in vars(self):
            raise _refusal(self, name, self._how_to_change)
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        raise _refusal(self, name, self._how_to_change)


def how_to_change(advice: str) -> Callable[[Class], Class]:
    """Decorate a frozen dataclass, so that it adds `advice` when it refuses a change."""

    def with_advice(method: Callable[..., None]) -> Callable[..., None]:
        def advising(self: object, name: str, *value: Any) -> None:
            try:
                method(self, name, *value)
            except FrozenInstanceError:
                raise _refusal(self, name, advice) from None

        return advising

    def decorate(cls: Class) -> Class:
        for method_name in ("__setattr__", "__delattr__"):
            setattr(cls, method_name, with_advice(getattr(cls, method_name)))
        return cls

    return decorate


def _refusal(thing: object, name: str, advice: str) -> FrozenInstanceError:
    """The error for an attempt to change `name`. It is a kind of AttributeError."""
    return FrozenInstanceError(
        f"{name} cannot be changed, since this {type(thing).__name__} is read-only. {advice}"
    )
