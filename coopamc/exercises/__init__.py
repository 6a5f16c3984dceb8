"""Checks for the notebooks' exercises."""

from .marking import check

__all__ = ["check"]
