"""Fading models. The paper uses Rayleigh fading alone."""

from .interface import Fading
from .lutz import Lutz
from .rayleigh import Rayleigh
from .rice import Rice

__all__ = ["Fading", "Lutz", "Rayleigh", "Rice"]
