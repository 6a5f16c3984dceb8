"""Channels that remember: stale reports, and retries into the same fade."""

from .doppler import clarke_gains
from .model import Memory

__all__ = ["Memory", "clarke_gains"]
