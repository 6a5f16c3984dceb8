"""From the rows of one mode, in a sheet of text cells, to its checked points."""

from itertools import compress
from typing import NamedTuple

import numpy as np

from ...plumbing.checks import Array
from ..points import MAX_SNR_DB, Points
from .headings import Column
from .meaning import as_esn0_db, take
from .mode_rows import Mode
from .numbers import number_or_nan
from .one_curve import check_one_curve
from .sheet import Reading, Row, Sheet

# A curve digitized from a plot overshoots a little. Up to here, a PER is clipped to 1.
MOST_PER = 1.05


class ModeCurves(NamedTuple):
    """The modes' rates, and in the same order their points, by name."""

    rates: list[float]
    points: dict[str, Points]


def read_curve(
    mode: Mode, sheet: Sheet, axis: Column, values: Column | None, reading: Reading, file: str = ""
) -> Points:
    """The mode's points. Those with a blank are skipped, and `reading` gets a note of it.

    Args:
        mode: its name, its rate and its rows.
        sheet: the table that the rows are from.
        axis: the column of SNRs, in any unit.
        values: the column of error rates, or of error counts. A table of thresholds has none,
            and its PER is `reading.threshold_per`.
        reading: the user's options, and the doubts to warn of.
        file: the sheet's file, if an index named it.
    """
    rows = mode.rows
    if values is None:
        snr = _numbers(rows, axis)
        per = np.full(len(rows), reading.threshold_per)
    else:
        # A curve with its own axis may end before its neighbours do.
        rows = [row for row in rows if row.cell(axis) or row.cell(values)]
        snr = _numbers(rows, axis)
        per = _error_rates(sheet, rows, values)

    is_blank = np.isnan(snr) | np.isnan(per)
    for k in np.flatnonzero(is_blank | (per > 1)):
        place = f"{file} {rows[k].place}".strip()
        if is_blank[k]:
            reading.note(place, "skipped, for a blank or NaN value")
        else:
            reading.note(place, "a PER just above 1 was clipped")
    if is_blank.all():
        raise ValueError(f"every point of mode {mode.name!r} is blank or NaN")

    rows = list(compress(rows, ~is_blank))
    per = per[~is_blank]
    snr_db = as_esn0_db(snr[~is_blank], sheet, axis, mode.rate, reading)
    _check_ranges(rows, snr_db, per)
    check_one_curve(mode.name, sheet, rows, snr_db, per)
    return Points.sorted(snr_db, np.minimum(per, 1), origin=file or rows[0].place)


def _numbers(rows: list[Row], column: Column) -> Array:
    return np.array([number_or_nan(row, column) for row in rows])


def _error_rates(sheet: Sheet, rows: list[Row], values: Column) -> Array:
    """Each row's PER, from a column of error rates or of error counts; NaN where it is blank."""
    if values.role == "errors":
        return _from_counts(rows, values, take(sheet, "packets"))
    sheet.used[values] = "a packet error rate"
    if "%" in values.heading:
        sheet.used[values] += ", in percent"
    # A column that is named after its mode has no role of its own.
    return _numbers(rows, values._replace(role="per"))


def _from_counts(rows: list[Row], errors_column: Column, packets_column: Column) -> Array:
    errors = _numbers(rows, errors_column)
    packets = _numbers(rows, packets_column)
    too_many = errors > packets
    if too_many.any():
        k = too_many.argmax()
        raise ValueError(f"{rows[k].place}: {errors[k]:g} errors in only {packets[k]:g} packets")
    return errors / np.where(packets > 0, packets, np.nan)


def _check_ranges(rows: list[Row], snr_db: Array, per: Array) -> None:
    """Refuse the first row whose PER is out of range, or else the first whose SNR is."""
    bad_per = (per < 0) | (per > MOST_PER)
    if bad_per.any():
        k = bad_per.argmax()
        raise ValueError(
            f"{rows[k].place}: per must be from 0 to 1, or a percentage as in 1.5%; got {per[k]:g}"
        )
    bad_snr = abs(snr_db) > MAX_SNR_DB
    if bad_snr.any():
        k = bad_snr.argmax()
        raise ValueError(
            f"{rows[k].place}: snr_db must be from -{MAX_SNR_DB} to {MAX_SNR_DB} dB; "
            f"got {snr_db[k]:g}"
        )
