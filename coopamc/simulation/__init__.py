"""A Monte Carlo run of the protocol. It uses none of the averaged formulas that it checks."""

from .estimates import Estimate
from .result import Simulation
from .run import simulate

__all__ = ["Estimate", "Simulation", "simulate"]
