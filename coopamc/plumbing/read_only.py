"""Objects that cannot be changed once they are made, and that say what to do instead."""

import inspect
from collections.abc import Callable, Collection
from dataclasses import FrozenInstanceError, is_dataclass
from typing import Any, TypeVar

Class = TypeVar("Class", bound=type)


def read_only(advice: str, arguments: Collection[str] = ()) -> Callable[[Class], Class]:
    """Decorate a class, so that each attribute that it declares can be set only once.

    Other names are the user's to assign, as in `scenario.label = "mine"`. A frozen dataclass
    takes none.

    Args:
        advice: what a refusal tells the user to do.
        arguments: names that the object is made from and does not keep. Assigning to one would
            change nothing, so that is refused too, unless a subclass may have a use for it.
    """

    def decorate(cls: Class) -> Class:
        def refuse_if_fixed(self: object, name: str) -> None:
            is_set = name in vars(self) and name in _declared(type(self))
            is_argument = type(self) is cls and name in arguments
            is_frozen = is_dataclass(cls) and (type(self) is cls or name in _declared(cls))
            if is_set or is_argument or is_frozen:
                kind = type(self).__name__
                raise FrozenInstanceError(
                    f"{name} cannot be changed, since this {kind} is read-only. {advice}"
                )

        def assign(self: object, name: str, value: Any) -> None:
            refuse_if_fixed(self, name)
            object.__setattr__(self, name, value)

        def delete(self: object, name: str) -> None:
            refuse_if_fixed(self, name)
            object.__delattr__(self, name)

        cls.__setattr__ = assign  # type: ignore[method-assign, assignment]
        cls.__delattr__ = delete  # type: ignore[method-assign, assignment]
        return cls

    return decorate


def _declared(cls: type) -> set[str]:
    return {name for base in cls.__mro__ for name in inspect.get_annotations(base)}
