"""The name that `average_per` had in release 0.1.0."""

from .average_per import ModeInterval as UpTo

__all__ = ["UpTo"]
