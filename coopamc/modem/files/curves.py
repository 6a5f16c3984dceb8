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
from .error_rates import error_rates
from .headings import Column
from .mode_rows import Mode
from .numbers import MOST_PER, numbers_in
from .one_curve import check_falls, check_one_curve
from .sheet import Reading, Row, Sheet
from .snr_units import as_esn0_db

# A step of SNR that is this many times the next is no part of the same sweep.
_UNEVEN_STEP = 1.5


class ModeCurves(NamedTuple):
    """The modes' rates, and in the same order their points, by name."""

    rates: list[float]
    points: dict[str, Points]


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
        packets = np.full(len(rows), np.nan)
    else:
        # A curve with its own axis may end before its neighbours do.
        rows = [row for row in rows if row.cell(axis) or row.cell(values)]
        per, packets = error_rates(sheet, rows, values, reading)
    snr = numbers_in(rows, axis)

    def skip(is_skipped: Array, reason: str) -> None:
        """Note these points, and go on without them."""
        nonlocal rows, snr, per, packets
        for row in compress(rows, is_skipped):
            reading.note(_place(row, file), reason)
        kept = ~is_skipped
        rows = list(compress(rows, kept))
        snr, per, packets = snr[kept], per[kept], packets[kept]

    skip(np.isnan(snr) | np.isnan(per), "skipped, for a blank or NaN value")
    if not rows:
        raise ValueError(f"every point of mode {mode.name!r} is blank or NaN")
    # Padding is known by its zeros, so it goes before the SNRs change their unit.
    skip(is_padding(snr, per), SKIPPED)
    snr = as_esn0_db(snr, sheet, axis, mode.rate, reading)

    for row, its_snr, its_per in zip(rows, snr, per, strict=True):
        _check_ranges(row, its_snr, its_per)
        if its_per > 1:
            reading.note(_place(row, file), "a PER just above 1 was clipped")
    per = np.minimum(per, 1)
    # Of two curves under one name, each would make the other's zeros and ones look stray.
    check_one_curve(mode.name, sheet, rows, snr, per)
    skip(is_stray(snr, per, packets), SKIPPED)
    check_falls(mode.name, rows, snr, per)

    is_flat = np.ptp(snr) > 0 and np.ptp(per) == 0 and 0 < per[0] < 1
    if values is not None and is_flat:
        doubt = f"{values.name!r} is the same at every SNR; is it a target, and no measured PER?"
        reading.note(f"mode {mode.name!r}", doubt)
    steep_rise = describe_steep_rise(snr, per)
    if steep_rise:
        reading.note(f"mode {mode.name!r}", steep_rise)
    return Points.sorted(snr, per, origin=file or rows[0].place)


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
        second_snr, third_snr = numbers_in(rows[1:3], sheet.columns[0])
        starts_again = second_snr <= 0 or third_snr < second_snr
        if not starts_again:
            if second_snr > _UNEVEN_STEP * (third_snr - second_snr):
                doubt = "read as a PER of 1 at 0 dB; if it only numbers the columns, remove it"
                reading.note(place, doubt)
            return rows
    reading.note(place, "skipped, since it only numbers the columns")
    return rows[1:]


def _check_ranges(row: Row, snr_db: float, per: float) -> None:
    if not 0 <= per <= MOST_PER:
        raise ValueError(
            f"{row.place}: per must be from 0 to 1, or a percentage as in 1.5%; got {per:g}"
        )
    if abs(snr_db) > MAX_SNR_DB:
        raise ValueError(
            f"{row.place}: snr_db must be from -{MAX_SNR_DB} to {MAX_SNR_DB} dB; got {snr_db:g}"
        )
