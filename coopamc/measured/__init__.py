"""Mode tables from measured error curves: following the points, or fitting eq. (1) to them."""

from ..modes import ModeTable
from .arrays import table_from_arrays

ModeTable.curve_reader = table_from_arrays
