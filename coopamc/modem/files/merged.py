"""Give the merged cells of a worksheet the text that a reader takes them to have.

A workbook stores a merged range's text in its top left cell alone.
"""

from collections.abc import Collection
from itertools import product
from typing import Any

from .numbers import is_number

# The text of each cell, row by row.
Grid = list[list[str]]


def fill_merged_cells(grid: Grid, ranges: Collection[Any]) -> None:
    """Change the grid in place. `ranges` are openpyxl's, and count rows and columns from 1.

    A number fills its range. Text, such as a mode's name, is repeated down its first column. In
    a header of two rows, "PER" above "QPSK" and "16QAM" gives "PER QPSK" and "PER 16QAM".
    """
    upper_rows = _upper_rows_of_headers(grid, ranges)
    for merged in ranges:
        rows = range(merged.min_row - 1, merged.max_row)
        columns = range(merged.min_col - 1, merged.max_col)
        top = rows[0]
        text = grid[top][columns[0]]
        if is_number(text):
            for row, column in product(rows, columns):
                grid[row][column] = text
        elif len(rows) == 1 and top in upper_rows:
            for column in columns:
                grid[top][column] = text
        else:
            for row in rows:
                grid[row][columns[0]] = text

    for top in upper_rows:
        pairs = zip(grid[top], grid[top + 1], strict=True)
        grid[top + 1] = [_join(upper, lower) for upper, lower in pairs]
        grid[top] = [""] * len(grid[top])


def _upper_rows_of_headers(grid: Grid, ranges: Collection[Any]) -> set[int]:
    """The indices of rows without numbers in which one range spans two rows, and another, one."""
    spanning_one = {merged.min_row - 1 for merged in ranges if merged.size["rows"] == 1}
    spanning_two = {merged.min_row - 1 for merged in ranges if merged.size["rows"] == 2}
    return {row for row in spanning_one & spanning_two if not any(map(is_number, grid[row]))}


def _join(upper: str, lower: str) -> str:
    return upper if upper == lower else f"{upper} {lower}".strip()
