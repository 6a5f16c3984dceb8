"""Channels with memory: outdated CSI, and retransmissions in time-correlated fading."""

from .doppler import clarke_gains
from .model import Memory

__all__ = ["Memory", "clarke_gains"]
