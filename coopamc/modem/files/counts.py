"""Packet error rates from a table's counts of errors and packets, or checked against them.

`sheet.having(role)` gives the columns whose headings say that they hold that, such as "packets".
Of several, that with the lowest rank is preferred.
"""

from decimal import Decimal

import numpy as np

from ...plumbing.checks import Array
from .column_choice import take
from .headings import Column
from .numbers import number, number_if_any, number_or_nan
from .sheet import Reading, Row, Sheet

# Beyond its rounding, a PER may differ from its counts by this part.
_TOLERANCE = 0.05
# A PER that is typed as 0 or 1 is not taken to be rounded by more than this.
_MOST_ROUNDING = 0.05


def per_from_counts(sheet: Sheet, rows: list[Row], errors_column: Column) -> Array:
    """Errors over packets in each row; NaN where a count is blank, or no packet was sent."""
    packets_column = take(sheet, "packets")
    errors = np.array([number_or_nan(row, errors_column) for row in rows])
    packets = np.array([number_or_nan(row, packets_column) for row in rows])
    too_many = errors > packets
    if too_many.any():
        k = too_many.argmax()
        raise ValueError(f"{rows[k].place}: {errors[k]:g} errors in only {packets[k]:g} packets")
    return errors / np.where(packets > 0, packets, np.nan)


def packets_sent(sheet: Sheet, rows: list[Row], values: Column | None) -> Array:
    """The packets behind each row's PER or error count in `values`; NaN where that is not known."""
    if values is None or not sheet.has("packets"):
        return np.full(len(rows), np.nan)
    as_good = [column for column in sheet.having("per") if column.rank == values.rank]
    if values.role == "errors":
        return _counts(rows, take(sheet, "packets"))
    if as_good != [values]:  # Beside several curves, the counts could belong to any of them.
        return np.full(len(rows), np.nan)
    return _counts(rows, sheet.having("packets")[0])


def checked_against_counts(
    per: Array, sheet: Sheet, rows: list[Row], per_column: Column, reading: Reading
) -> Array:
    """The PERs that were read from `per_column`, with NaN for a 0 or 1 from no packets.

    If the counts give other PERs, `reading` gets a note. They may count something else, such as
    bit errors, so they do not overrule the column.
    """
    packets = packets_sent(sheet, rows, per_column)
    never_run = (packets == 0) & ((per == 0) | (per == 1))
    per = np.where(never_run, np.nan, per)
    if not sheet.has("errors", "packets"):
        return per

    packets_column = sheet.having("packets")[0]
    errors_column = sheet.having("errors")[0]
    packets = np.where(packets > 0, packets, np.nan)
    counted_per = _counts(rows, errors_column) / packets
    # One error's worth is allowed too, since some write 1/packets where they saw no error.
    excess = abs(per - counted_per) - _TOLERANCE * counted_per - 1 / packets
    for k in np.flatnonzero(excess > 0):
        if excess[k] > _rounding(number(rows[k], per_column)):
            reading.note(
                rows[k].place,
                f"{errors_column.name!r} over {packets_column.name!r} is not the PER in "
                f"{per_column.name!r}, which was used. If the counts are right, remove that column",
            )
    return per


def _counts(rows: list[Row], column: Column) -> Array:
    return np.array([number_if_any(row, column) for row in rows])


def _rounding(typed: Decimal) -> float:
    """Half a unit of the last digit."""
    last_digit = min(int(typed.as_tuple().exponent), 0)
    return min(10.0**last_digit / 2, _MOST_ROUNDING)
