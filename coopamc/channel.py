"""Release 0.1.0 had `average_per.ModeInterval` as `channel.UpTo`, and that must keep working."""

from .average_per import ModeInterval as UpTo

__all__ = ["UpTo"]
