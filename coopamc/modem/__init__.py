"""Bringing in a modem: mode tables from measured error curves, in arrays or in files."""

from .files.reader import read_modes

__all__ = ["read_modes"]
