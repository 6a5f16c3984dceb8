"""From the rows of one mode to its checked points."""

import numpy as np

from ..points import Points
from .headings import Column
from .meaning import as_esn0_db, take
from .numbers import number_or_nan
from .one_curve import check_one_curve
from .sheet import Reading, Row, Sheet

# A curve digitized from a plot overshoots a little.
MOST_PER = 1.05


def read_curve(
    name: str,
    rate: float,
    sheet: Sheet,
    rows: list[Row],
    axis: Column,
    values: Column | None,
    reading: Reading,
    file: str = "",
) -> Points:
    """`values` holds error rates or error counts; a threshold has neither.

    `file` names the member of an index that the points come from.
    """
    # A curve with its own axis may end before its neighbours do.
    rows = [x for x in rows if x.cells[axis.place] or not values or x.cells[values.place]]
    snr = np.array([number_or_nan(row, axis) for row in rows])
    per = _error_rates(sheet, rows, values) if values else np.full(len(rows), reading.threshold_per)
    blank = np.isnan(snr) | np.isnan(per)
    for k in np.flatnonzero(blank | (per > 1)):
        note = "skipped, for a blank or NaN value" if blank[k] else "a PER just above 1 was clipped"
        reading.notes[note].append(f"{file} {rows[k].place}".strip())
    if blank.all():
        raise ValueError(f"every point of mode {name!r} is blank or NaN")
    rows, per = [rows[k] for k in np.flatnonzero(~blank)], per[~blank]
    snr = as_esn0_db(snr[~blank], sheet, axis, rate, reading)
    for k in np.flatnonzero((per < 0) | (per > MOST_PER)):
        raise ValueError(
            f"{rows[k].place}: per must be from 0 to 1, or a percentage as in 1.5%; got {per[k]:g}"
        )
    for k in np.flatnonzero(abs(snr) > 100):
        raise ValueError(f"{rows[k].place}: snr_db must be from -100 to 100 dB; got {snr[k]:g}")
    check_one_curve(name, sheet, rows, snr, per)
    return Points.sorted(snr, np.minimum(per, 1), file or rows[0].place)


def _error_rates(sheet: Sheet, rows: list[Row], values: Column) -> np.ndarray:
    if values.role != "errors":
        sheet.used[values] = "a packet error rate" + ", in percent" * ("%" in values.heading)
        return np.array([number_or_nan(row, values._replace(role="per")) for row in rows])
    counts = values, take(sheet, "packets")
    errors, packets = (np.array([number_or_nan(row, x) for row in rows]) for x in counts)
    for k in np.flatnonzero(errors > packets):
        raise ValueError(f"{rows[k].place}: {errors[k]:g} errors in only {packets[k]:g} packets")
    return errors / np.where(packets > 0, packets, np.nan)
