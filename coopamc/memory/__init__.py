"""Channels that remember: stale CSI reports, and retransmissions into the same fade."""

from .doppler import clarke_gains
from .model import Memory

__all__ = ["Memory", "clarke_gains"]
