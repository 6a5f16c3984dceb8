"""Tell a table that lies on its side, or lacks its header, from one whose first column is the SNR.

On its side, a table has its SNRs across the first row, and a row of error rates for each mode.
Its first row is mostly numbers, so it arrives here as bare columns, which have no headings, or
with numbers for headings.
"""

import math
from itertools import pairwise

from .decoding import NOT_A_LAYOUT
from .headings import column, role_of
from .numbers import MOST_PER, is_number, number_if_any
from .sheet import Row, Sheet

# This many numbers across the top of a table may be a sweep of SNRs.
_LEAST_SNRS = 3
_AS_AN_SNR = column(0, "snr_db")


def check_upright(sheet: Sheet) -> None:
    """Refuse a sheet that has its SNRs across the top, or names and no header."""
    if sheet.has_headings():
        top = [column.heading for column in sheet.columns]
        below = [row.cells for row in sheet.rows]
    else:
        top, *below = (row.cells for row in sheet.rows)

    if below and _has_snrs_across(top, below):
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


def _has_snrs_across(top: list[str], below: list[list[str]]) -> bool:
    """Whether the top row has a sweep of SNRs, and the rows below have no SNR, but PERs."""
    numbered = [k for k, cell in enumerate(top) if is_number(cell)]
    snrs = [_value(top[k]) for k in numbered]
    is_a_sweep = len(snrs) >= _LEAST_SNRS and all(a < b for a, b in pairwise(snrs))
    if not is_a_sweep or all(_could_be_a_per(snr) for snr in snrs[1:]):
        return False
    starts_with_a_label = numbered[0] > 0
    if starts_with_a_label:  # Under "snr_db, 1, 2, 3", numbers in the first column are SNRs.
        is_an_snr_heading = role_of(top[0]) == "snr_db"
        if is_an_snr_heading and any(is_number(cells[0]) for cells in below):
            return False
    return all(_could_be_a_per(_value(cells[k])) for cells in below for k in numbered)


def _value(cell: str) -> float:
    """The cell's number, with or without a unit of dB, or NaN if it has none."""
    return number_if_any(Row("", [cell]), _AS_AN_SNR)


def _could_be_a_per(value: float) -> bool:
    return math.isnan(value) or 0 <= value <= MOST_PER
