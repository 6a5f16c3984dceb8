"""Fading models. The paper uses Rayleigh fading alone."""

from .interface import Fading
from .rayleigh import Rayleigh

__all__ = ["Fading", "Rayleigh"]
