"""The layouts: a row per mode or per point, a column per mode, and a file per mode.

A sheet is a file's table of text cells. Each of its columns has a role, which is what its
heading says that it holds, such as "mode", "rate", "snr_db" or "per"; it is "" for an unknown
heading. An index is a sheet whose rows each name the file of one mode's curve.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from ...modes import ModeTable
from ...plumbing import checks
from ..points import Points
from .column_choice import axis_of, curve_columns, role_of_values, take
from .curves import ModeCurves, read_curve
from .headings import POWER, Column
from .mode_rows import Mode, modes_in
from .numbers import AMBIGUOUS, decimal_marks_in, number
from .opening import Files
from .sheet import Reading, Sheet
from .sideways import check_upright

# Bits per symbol: one for each curve from left to right, or for some of them by name.
Rates = Sequence[float] | Mapping[str, float]


def by_row(sheet: Sheet, folder: Path, files: Files, reading: Reading) -> ModeTable | ModeCurves:
    """Coefficients, an index, curves or thresholds: each row names its mode and rate.

    The files of an index are looked for in `folder`.
    """
    # The columns are found before the rows are read, so that a missing one is named as the cause.
    take(sheet, "mode")
    take(sheet, "rate")
    # With only one of `a` and `g`, and no other layout that fits, the refusal names the other.
    fits_another = sheet.having("per", "errors", "file") or reading.threshold_per is not None
    if sheet.has("a", "g") or (sheet.having("a", "g") and not fits_another):
        return _coefficients(sheet, reading)

    has_curves = sheet.has("snr_db", "per") or sheet.has("snr_db", "errors", "packets")
    if sheet.has("file") and not has_curves and reading.threshold_per is None:
        modes = modes_in(sheet, reading, one_row_each=not sheet.has("snr_db"))
        points = {x.name: _from_index(x, sheet, folder, files, reading) for x in modes}
    else:
        axis = take(sheet, "snr_db")
        modes = modes_in(sheet, reading, one_row_each=False)
        values = _values_beside_modes(sheet, len(modes), reading)
        points = {mode.name: read_curve(mode, sheet, axis, values, reading) for mode in modes}
    return ModeCurves([mode.rate for mode in modes], points)


def _values_beside_modes(sheet: Sheet, mode_count: int, reading: Reading) -> Column | None:
    """The column of error rates or of error counts, or None for a table of thresholds."""
    one_row_each = len(sheet.rows) == mode_count
    could_be_thresholds = one_row_each and not sheet.having("per", "not a PER", "errors")
    if not could_be_thresholds:
        return take(sheet, role_of_values(sheet))
    if reading.threshold_per is None:
        raise ValueError(
            f"{sheet.place}: the header lacks per. If these are thresholds, give their PER as "
            "threshold_per (--threshold-per), such as 0.1, and a slope_db (--slope-db)"
        )
    return None


def by_column(sheet: Sheet, rates: Rates | None, reading: Reading) -> ModeCurves:
    """An SNR, and a column of error rates for each mode, whose `rates` the user must give."""
    check_upright(sheet)
    curves = curve_columns(sheet)
    first_axis = axis_of(sheet, curves[0], curves)
    listed = ", ".join(column.name for column in curves)
    if rates is None:
        if len(curves) > 1:
            message = f"this table has a column per mode ({listed}) and no rates; give them"
        else:
            message = (
                "this is one curve, with no rate; name it in an index with a rate, or give one"
            )
        message += " in bits per symbol as rates (--rates), in order or by name"
        if first_axis.says(POWER):
            message += ", and the noise power as noise_dbm (--noise-dbm)"
        raise ValueError(message)

    names = [column.name for column in curves]
    if isinstance(rates, Mapping):
        names = [str(name) for name in rates]
        rates = list(rates.values())
    checked_rates = checks.numbers("rates", rates, "bits per symbol, above 0", checks.is_positive)
    if checked_rates.shape != (len(names),):
        raise ValueError(
            f"rates needs one rate for each of {listed}, or a name for each; got {rates}"
        )

    points = {}
    for name, rate in zip(names, checked_rates, strict=True):
        values = _curve_called(sheet, name)
        axis = axis_of(sheet, values, curves)
        points[name] = read_curve(Mode(name, rate, sheet.rows), sheet, axis, values, reading)
    return ModeCurves(checked_rates.tolist(), points)


def _curve_called(sheet: Sheet, name: str) -> Column:
    """The one column with this name, if it can hold packet error rates."""
    found = [column for column in sheet.columns if column.name == name]
    found = [column for column in found if column.role == "per"] or found
    if len(found) != 1:
        listed = ", ".join(column.name for column in sheet.columns)
        remedy = ". Give each curve a heading of its own" if found else ""
        raise ValueError(f"{len(found)} columns are called {name!r}; there are {listed}{remedy}")
    column = found[0]
    # A mode may be called A or G, which otherwise head the coefficients.
    if column.role not in ("", "a", "g", "per") and column not in curve_columns(sheet):
        raise ValueError(f"{name!r} is not a packet error rate; a curve needs PER, BLER or FER")
    return column


def _from_index(mode: Mode, index: Sheet, folder: Path, files: Files, reading: Reading) -> Points:
    """The curve in the file that the mode's row of an index names, and on the worksheet, if any."""
    row = mode.rows[0]
    file = row.cell(take(index, "file"))
    worksheet = row.cell(take(index, "sheet")) if index.has("sheet") else ""
    if not file:
        raise ValueError(f"{row.place}: file is empty; name the file of this mode's curve")
    try:
        path = folder / file
        if not path.exists():  # The index may have been written on Windows.
            path = folder / file.replace("\\", "/")
        sheet = files.open(path, worksheet or None)
        return _curve_in(sheet, mode, f"{file} {worksheet}".strip(), reading)
    except (ValueError, OSError) as error:
        kind = FileNotFoundError if isinstance(error, FileNotFoundError) else ValueError
        raise kind(f"{row.place} names {file!r}: {error}") from None


def _curve_in(sheet: Sheet, mode: Mode, file: str, reading: Reading) -> Points:
    """The one curve in a file of an index or, of several, the one that has the mode's name."""
    if not sheet.has("snr_db") and (sheet.has("mode", "rate", "file") or sheet.has("a", "g")):
        raise ValueError("that is an index too, or holds coefficients; an index must name curves")
    check_upright(sheet)
    curves = curve_columns(sheet)

    rows = sheet.rows
    if sheet.has("mode"):
        name_column = take(sheet, "mode")
        names = set(sheet.cells(name_column))
        if len(names - {""}) > 1:
            rows = [row for row in rows if row.cell(name_column) == mode.name]
            if not rows:
                raise ValueError(_none_is_called(mode.name, list(names)))

    columns = [column for column in curves if column.name == mode.name] or curves
    if len(columns) > 1:
        raise ValueError(_none_is_called(mode.name, [column.name for column in columns]))
    values = columns[0]
    has_unknown_heading = values.heading and not values.role
    if has_unknown_heading and values.name != mode.name:
        doubt = "this was taken for the packet error rate; if it is one, head it PER"
        reading.note(f"column {values.name!r}", doubt)
    axis = axis_of(sheet, values, curves)
    return read_curve(mode._replace(rows=rows), sheet, axis, values, reading, file)


def _none_is_called(name: str, names_of_curves: list[str]) -> str:
    return (
        f"it holds several curves ({', '.join(sorted(names_of_curves))}), and none is called "
        f"{name!r}; call one so, or head the right column PER"
    )


def _coefficients(sheet: Sheet, reading: Reading) -> ModeTable:
    """The table of a sheet with a row of `a` and `g` for each mode."""
    headings = {column.heading.casefold() for column in sheet.columns}
    if "snr_db" in headings and "per" in headings:
        raise ValueError(
            f"{sheet.place}: both coefficients (a, g) and curves (snr_db, per); keep one"
        )
    a_column = take(sheet, "a")
    g_column = take(sheet, "g")
    modes = modes_in(sheet, reading, one_row_each=True)
    # Only `a` can reach a thousand, so only there can a mark set off thousands, as in 1,274.
    clear_cells = [cell for cell in sheet.cells(a_column) if not AMBIGUOUS.fullmatch(cell)]
    clear_cells += sheet.cells(g_column) + sheet.cells(take(sheet, "rate"))
    decimal_marks = decimal_marks_in(clear_cells)

    exact_a = [number(row, a_column, decimal_marks) for row in sheet.rows]
    a = np.array(exact_a, dtype=float)
    g = np.array([number(row, g_column) for row in sheet.rows], dtype=float)
    rates = [mode.rate for mode in modes]
    names = [mode.name for mode in modes]
    if np.isfinite(a).all():
        return ModeTable(rates, a, g, names)
    log_a = [float(value.ln()) for value in exact_a]  # Some `a` is too large for a float.
    return ModeTable(rates, g=g, names=names, log_a=log_a)
