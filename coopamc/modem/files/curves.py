"""From the rows of one mode, in a sheet of text cells, to its checked points.

A stray point is a PER of 0 or 1 that the rest of its curve rules out. Padding is rows of zeros
at the end of a table.
"""

from itertools import compress
from typing import NamedTuple

import numpy as np

from ...plumbing.checks import Array
from ..implausible_points import SKIPPED, describe_steep_rise, is_padding, is_stray
from ..points import MAX_SNR_DB, Points
from .column_choice import take_as_per
from .counts import checked_against_counts, packets_sent, per_from_counts
from .headings import Column
from .mode_rows import Mode
from .numbers import MOST_PER, number_or_nan
from .one_curve import check_falls, check_one_curve
from .sheet import Reading, Row, Sheet
from .snr_units import as_esn0_db

# A step of SNR that is this many times the next is no part of the same sweep.
_UNEVEN_STEP = 1.5


class ModeCurves(NamedTuple):
    """The modes' rates, and in the same order their points, by name."""

    rates: list[float]
    points: dict[str, Points]


class _Curve(NamedTuple):
    """A mode's rows, and the SNR and PER of each. The SNR is as typed, until it is converted."""

    rows: list[Row]
    snr: Array
    per: Array


def read_curve(
    mode: Mode, sheet: Sheet, axis: Column, values: Column | None, reading: Reading, file: str = ""
) -> Points:
    """The mode's points. Blanks, padding and stray points are skipped, and noted in `reading`.

    Args:
        mode: its name, its rate and its rows.
        sheet: the table that the rows are from.
        axis: the column of SNRs, in any unit.
        values: the column of error rates, or of error counts. A table of thresholds has none,
            and its PER is `reading.threshold_per`.
        reading: the user's options, and the doubts to warn of.
        file: the sheet's file, if an index named it.
    """
    rows = _without_numbered_header(mode.rows, sheet, reading, file)
    if values is None:
        per = np.full(len(rows), reading.threshold_per)
        curve = _Curve(rows, _numbers(rows, axis), per)
    else:
        # A curve with its own axis may end before its neighbours do.
        rows = [row for row in rows if row.cell(axis) or row.cell(values)]
        curve = _Curve(rows, _numbers(rows, axis), _error_rates(sheet, rows, values, reading))

    def skip(curve: _Curve, is_skipped: Array, reason: str) -> _Curve:
        for row in compress(curve.rows, is_skipped):
            reading.note(_place(row, file), reason)
        kept = ~is_skipped
        return _Curve(list(compress(curve.rows, kept)), curve.snr[kept], curve.per[kept])

    is_blank = np.isnan(curve.snr) | np.isnan(curve.per)
    if is_blank.all():
        raise ValueError(f"every point of mode {mode.name!r} is blank or NaN")
    curve = skip(curve, is_blank, "skipped, for a blank or NaN value")
    # Padding is known by its zeros, so it goes before the SNRs change their unit.
    curve = skip(curve, is_padding(curve.snr, curve.per), SKIPPED)
    curve = curve._replace(snr=as_esn0_db(curve.snr, sheet, axis, mode.rate, reading))

    _check_ranges(*curve)
    for row in compress(curve.rows, curve.per > 1):
        reading.note(_place(row, file), "a PER just above 1 was clipped")
    curve = curve._replace(per=np.minimum(curve.per, 1))
    # Of two curves under one name, each would make the other's zeros and ones look stray.
    check_one_curve(mode.name, sheet, *curve)
    packets = packets_sent(sheet, curve.rows, values)
    curve = skip(curve, is_stray(curve.snr, curve.per, packets), SKIPPED)
    check_falls(mode.name, *curve)

    is_flat = np.ptp(curve.snr) > 0 and np.ptp(curve.per) == 0 and 0 < curve.per[0] < 1
    if values is not None and is_flat:
        doubt = f"{values.name!r} is the same at every SNR; is it a target, and no measured PER?"
        reading.note(f"mode {mode.name!r}", doubt)
    steep_rise = describe_steep_rise(curve.snr, curve.per)
    if steep_rise:
        reading.note(f"mode {mode.name!r}", steep_rise)
    return Points.sorted(curve.snr, curve.per, origin=file or curve.rows[0].place)


def _place(row: Row, file: str) -> str:
    return f"{file} {row.place}".strip()


def _without_numbered_header(
    rows: list[Row], sheet: Sheet, reading: Reading, file: str
) -> list[Row]:
    """Without a first row that numbers columns which have no headings, as pandas writes 0,1.

    0,1 may also be a PER of 1 at 0 dB. It stays if the sweep goes on upwards from it, and is
    noted as a doubt if it does so by a longer step than the next.
    """
    if len(rows) < 3 or sheet.has_headings():
        return rows
    first_cells = rows[0].cells
    numbers = [str(k) for k in range(len(first_cells) + 1)]
    if first_cells not in (numbers[:-1], numbers[1:]):
        return rows

    place = _place(rows[0], file)
    if first_cells == ["0", "1"]:
        second_snr, third_snr = _numbers(rows[1:3], sheet.columns[0])
        starts_again = second_snr <= 0 or third_snr < second_snr
        if not starts_again:
            if second_snr > _UNEVEN_STEP * (third_snr - second_snr):
                doubt = "read as a PER of 1 at 0 dB; if it only numbers the columns, remove it"
                reading.note(place, doubt)
            return rows
    reading.note(place, "skipped, since it only numbers the columns")
    return rows[1:]


def _numbers(rows: list[Row], column: Column) -> Array:
    return np.array([number_or_nan(row, column) for row in rows])


def _error_rates(sheet: Sheet, rows: list[Row], values: Column, reading: Reading) -> Array:
    """Each row's PER, from a column of error rates or of error counts; NaN where it is blank."""
    if values.role == "errors":
        return per_from_counts(sheet, rows, values)
    take_as_per(sheet, values)
    # A column that is named after its mode has no role of its own.
    per = _numbers(rows, values._replace(role="per"))
    return checked_against_counts(per, sheet, rows, values, reading)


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
