"""The layouts: a row per mode or per point, a column per mode, and a file per mode."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from ...modes import MAX_MODES, ModeTable
from ...plumbing import checks
from ...plumbing.display import from_csv_text
from ..points import Points
from .curves import read_curve
from .headings import POWER, Column
from .meaning import axis_of, curve_columns, take
from .numbers import DECIMAL, TWO_WAYS, number
from .opening import Files
from .sheet import Reading, Row, Sheet

Rates = Sequence[float] | Mapping[str, float]
Curves = tuple[list[float], dict[str, Points]]


def by_row(sheet: Sheet, folder: Path, files: Files, reading: Reading) -> ModeTable | Curves:
    """Coefficients, curves, thresholds or an index: each row names its mode and rate."""
    has_curves = sheet.has("snr_db", "per") or sheet.has("snr_db", "errors", "packets")
    modes, rates = _modes(sheet, one_each=not sheet.has("snr_db") or sheet.has("a", "g"))
    if sheet.has("a", "g"):
        return _coefficients(sheet, modes, rates)
    each = list(zip(modes.items(), rates, strict=True))
    if sheet.has("file") and not has_curves:
        place = take(sheet, "file").place
        return rates, {
            name: _member(name, rate, rows[0], place, folder, files, reading)
            for (name, rows), rate in each
        }
    axis, values = take(sheet, "snr_db"), None
    if has_curves or len(modes) < len(sheet.rows) or sheet.having("not a PER", "errors"):
        values = take(sheet, "errors" if has_curves and not sheet.has("per") else "per")
    elif reading.threshold_per is None:
        raise ValueError(
            f"{sheet.place}: the header lacks per. If these are thresholds, give their PER as "
            "threshold_per (--threshold-per), such as 0.1, and a slope_db (--slope-db)"
        )
    return rates, {
        name: read_curve(name, rate, sheet, rows, axis, values, reading)
        for (name, rows), rate in each
    }


def by_column(sheet: Sheet, rates: Rates | None, reading: Reading) -> Curves:
    """An SNR, and a column of error rates for each mode."""
    columns = curve_columns(sheet)
    axis, listed = axis_of(sheet, columns[0]), ", ".join(x.name for x in columns)
    if rates is None:
        what = (
            f"this table has a column per mode ({listed}) and no rates; give them"
            if columns[1:]
            else "this is one curve, with no rate; name it in an index with a rate, or give one"
        )
        power = ", and the noise power as noise_dbm (--noise-dbm)" * axis.says(POWER)
        raise ValueError(
            f"{what} in bits per symbol as rates (--rates), in order or by name{power}"
        )
    if isinstance(rates, Mapping):
        columns, rates = [_called(sheet, str(name)) for name in rates], list(rates.values())
    values = checks.numbers("rates", rates, "bits per symbol, above 0", checks.is_positive)
    if values.shape != (len(columns),):
        raise ValueError(
            f"rates needs one rate for each of {listed}, or a name for each; got {rates}"
        )
    return values.tolist(), {
        x.name: read_curve(
            x.name, rate, sheet, sheet.rows, axis_of(sheet, x), _called(sheet, x.name), reading
        )
        for x, rate in zip(columns, values, strict=True)
    }


def _called(sheet: Sheet, name: str) -> Column:
    if len(found := [x for x in sheet.columns if x.name == name]) != 1:
        listed = ", ".join(x.name for x in sheet.columns)
        raise ValueError(f"{len(found)} columns are called {name!r}; there are {listed}")
    if found[0].role not in ("", "a", "g", "per") and found[0] not in curve_columns(sheet):
        raise ValueError(f"{name!r} is not a packet error rate; a curve needs PER, BLER or FER")
    return found[0]


def _member(
    name: str, rate: float, row: Row, place: int, folder: Path, files: Files, reading: Reading
) -> Points:
    """The curve in the file that one row of an index names."""
    if not (file := row.cells[place]):
        raise ValueError(f"{row.place}: file is empty; name the file of this mode's curve")
    try:
        sheet = files.open(folder / (file if (folder / file).exists() else file.replace("\\", "/")))
        if sheet.has("mode", "rate", "file") and not sheet.has("snr_db"):
            raise ValueError("that is an index too, and an index must name curves")
        rows, columns = sheet.rows, curve_columns(sheet)
        if sheet.has("mode") and len(set(names := sheet.cells(take(sheet, "mode"))) - {""}) > 1:
            rows = [x for x, own in zip(rows, names, strict=True) if own == name]
        columns = [x for x in columns if x.name == name] or columns
        if not rows or len(columns) > 1:
            held = {*names} if not rows else [x.name for x in columns]
            raise ValueError(
                f"it holds several curves ({', '.join(sorted(held))}), and none is called "
                f"{name!r}; call one so, or head the right column PER"
            )
        if columns[0].heading and not columns[0].role and columns[0].name != name:
            note = "this was taken for the packet error rate; if it is one, head it PER"
            reading.notes[note].append(f"column {columns[0].name!r}")
        axis = axis_of(sheet, columns[0])
        return read_curve(name, rate, sheet, rows, axis, columns[0], reading, file)
    except (ValueError, OSError) as error:
        kind = FileNotFoundError if isinstance(error, FileNotFoundError) else ValueError
        raise kind(f"{row.place} names {file!r}: {error}") from None


def _modes(sheet: Sheet, one_each: bool) -> tuple[dict[str, list[Row]], list[float]]:
    """Each mode's rows, and its rate."""
    mode, rate = take(sheet, "mode"), take(sheet, "rate")
    modes: dict[str, list[Row]] = defaultdict(list)
    spellings: dict[str, str] = {}
    for row in sheet.rows:
        name = " ".join(from_csv_text(row.cells[mode.place]).split())
        if not name:
            raise ValueError(f"{row.place}: mode is empty; every row needs its mode's name")
        if name.casefold().rstrip(":") in ("total", "sum", "average", "mean"):
            raise ValueError(f"{row.place}: {name!r} looks like a summary; remove or rename it")
        if one_each and name in modes:
            raise ValueError(f"{row.place}: {name!r} is already on {modes[name][0].place}")
        if not one_each and spellings.setdefault(name.casefold(), name) != name:
            raise ValueError(
                f"{row.place}: mode {name!r} differs from {spellings[name.casefold()]!r} only "
                "in letter case; spell them alike, or give them distinct names"
            )
        modes[name].append(row)
        if len(modes) > MAX_MODES:
            raise ValueError(f"{row.place}: more than {MAX_MODES} modes, which is the limit")
        if row.cells[rate.place] != (first := modes[name][0]).cells[rate.place]:
            here, before = (float(number(x, rate)) for x in (row, first))
            if abs(here / before - 1) > 1e-6:
                raise ValueError(
                    f"{row.place}: {name!r} has rate {here:g} here, but {before:g} on {first.place}"
                )
    return modes, [float(number(rows[0], rate)) for rows in modes.values()]


def _coefficients(sheet: Sheet, modes: dict[str, list[Row]], rates: list[float]) -> ModeTable:
    if {"snr_db", "per"} <= {x.heading.casefold() for x in sheet.columns}:
        raise ValueError(
            f"{sheet.place}: both coefficients (a, g) and curves (snr_db, per); keep one"
        )
    columns = take(sheet, "a"), take(sheet, "g")
    # Only `a` can reach a thousand, so only there can a mark group digits.
    plain = [x for x in sheet.cells(columns[0]) if not TWO_WAYS.fullmatch(x)]
    plain += sheet.cells(columns[1]) + sheet.cells(take(sheet, "rate"))
    marks = {mark for x in plain if re.fullmatch(DECIMAL, x) for mark in x if mark in ".,"}
    a, g = ([number(row, x, marks) for row in sheet.rows] for x in columns)
    factors, slopes = np.array(a, dtype=float), np.array(g, dtype=float)
    if np.isfinite(factors).all():
        return ModeTable(rates, factors, slopes, list(modes))
    return ModeTable(rates, g=slopes, names=list(modes), log_a=[float(x.ln()) for x in a])
