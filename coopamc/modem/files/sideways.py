"""Tell a table that lies on its side, or lacks its header, from one whose first column is the SNR.

On its side, a table has its SNRs across the first row, and a row of error rates for each mode.
Its first row is mostly numbers, so it arrives here as bare columns, which have no headings, or
with numbers for headings.
"""

import math
from itertools import pairwise

from .decoding import NOT_A_LAYOUT
from .headings import role_of
from .numbers import MOST_PER, is_number, number_if_any
from .sheet import Row, Sheet

# This many numbers across the top of a table may be a sweep of SNRs.
_LEAST_SNRS = 3


def check_upright(sheet: Sheet) -> None:
    """Refuse a sheet that has its SNRs across the top, or names and no header."""
    if _has_snrs_across(sheet):
        raise ValueError(
            f"{sheet.place}: the table has a row per mode, with the SNRs across its top; transpose "
            f"it, so that they run down a column headed snr_db. {NOT_A_LAYOUT}"
        )
    first_column = sheet.columns[0]
    if not first_column.heading and first_column.role == "snr_db":
        first_cells = sheet.cells(first_column)
        if not any(is_number(cell) for cell in first_cells):
            raise ValueError(
                f"{sheet.rows[0].place}: the rows start with names, such as {first_cells[0]!r}, "
                "and have no header; add one, such as mode, rate, snr_db, per or mode, rate, a, g"
            )


def _has_snrs_across(sheet: Sheet) -> bool:
    """Whether the top row has a sweep of SNRs, and the rows below have no SNR, but PERs."""
    headings = Row(sheet.place, [column.heading for column in sheet.columns])
    top, *below = [headings, *sheet.rows] if sheet.has_headings() else sheet.rows
    numbered = [x._replace(role="snr_db") for x in sheet.columns if is_number(top.cell(x))]
    snrs = [number_if_any(top, column) for column in numbered]
    is_a_sweep = len(snrs) >= _LEAST_SNRS and all(a < b for a, b in pairwise(snrs))
    if not below or not is_a_sweep or all(_could_be_a_per(snr) for snr in snrs[1:]):
        return False
    # Under "snr_db, 1, 2, 3", numbers in the first column are SNRs.
    if role_of(top.cells[0]) == "snr_db" and any(is_number(row.cells[0]) for row in below):
        return False
    return all(_could_be_a_per(number_if_any(row, x)) for row in below for x in numbered)


def _could_be_a_per(value: float) -> bool:
    return math.isnan(value) or 0 <= value <= MOST_PER
