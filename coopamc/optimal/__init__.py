"""Problem (5) itself: the best ordered thresholds. docs/methods.md explains the search."""

from .arq import optimal_arq

__all__ = ["optimal_arq"]
