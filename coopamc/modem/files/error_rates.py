"""Packet error rates from a column of them, or from counts of errors and packets.

`sheet.having(role)` gives the columns whose headings say that they hold that, such as "packets".
Of several, that with the lowest rank is preferred.
"""

from decimal import Decimal

import numpy as np

from ...plumbing.checks import Array
from .column_choice import PER_AS_A_FRACTION, take
from .headings import OTHER_SCALE, Column
from .numbers import number, number_if_any, numbers_in
from .sheet import Reading, Row, Sheet

# Beyond its rounding, a PER may differ from its counts by this part.
_TOLERANCE = 0.05
# A PER that is typed as 0 or 1 is not taken to be rounded by more than this.
_MOST_ROUNDING = 0.05


def error_rates(
    sheet: Sheet, rows: list[Row], values: Column, reading: Reading
) -> tuple[Array, Array]:
    """Each row's PER and the packets behind it, where `values` holds error rates or error counts.

    A PER is NaN if it is blank, or is a 0 or 1 from no packets. Packets are NaN if not known.
    """
    if values.role == "errors":
        return _from_counts(rows, values, take(sheet, "packets"))
    if OTHER_SCALE.search(values.heading):
        raise ValueError(
            f"{sheet.place}: {values.heading!r} is scaled; give the PER as a fraction or in percent"
        )
    sheet.used[values] = PER_AS_A_FRACTION
    if values.is_in_percent():
        sheet.used[values] += ", in percent"
    # A column that is named after its mode has no role of its own.
    per = numbers_in(rows, values._replace(role="per"))

    # Beside several curves, the counts could belong to any of them.
    as_good = [column for column in sheet.having("per") if column.rank == values.rank]
    if as_good != [values] or not sheet.has("packets"):
        return per, np.full(len(rows), np.nan)
    packets = _counts(rows, sheet.having("packets")[0])
    per[(packets == 0) & ((per == 0) | (per == 1))] = np.nan
    if sheet.has("errors"):
        _compare_with_counts(per, packets, sheet, rows, values, reading)
    return per, packets


def _from_counts(
    rows: list[Row], errors_column: Column, packets_column: Column
) -> tuple[Array, Array]:
    errors = numbers_in(rows, errors_column)
    packets = numbers_in(rows, packets_column)
    too_many = errors > packets
    if too_many.any():
        k = too_many.argmax()
        raise ValueError(f"{rows[k].place}: {errors[k]:g} errors in only {packets[k]:g} packets")
    return errors / np.where(packets > 0, packets, np.nan), packets


def _compare_with_counts(
    per: Array, packets: Array, sheet: Sheet, rows: list[Row], per_column: Column, reading: Reading
) -> None:
    """Note where the counts give other PERs. They may count bit errors, so they do not overrule."""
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


def _counts(rows: list[Row], column: Column) -> Array:
    return np.array([number_if_any(row, column) for row in rows])


def _rounding(typed: Decimal) -> float:
    """Half a unit of the last digit."""
    last_digit = min(int(typed.as_tuple().exponent), 0)
    return min(10.0**last_digit / 2, _MOST_ROUNDING)
