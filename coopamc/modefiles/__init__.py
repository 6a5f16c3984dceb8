"""Mode tables from files of coefficients or of measured curves."""

import warnings
from collections import defaultdict
from collections.abc import Callable, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from ..modes import MAX_MODES, ModeTable
from ..plumbing.display import from_csv_text
from ..plumbing.files import PathLike
from .cells import NumberReader
from .fitting import POOR_FIT_DB, CannotFit, Fit, fit_curve
from .text import CURVES, Row, Sheet, read_sheet

_ALLOWED: dict[str, tuple[str, Callable[[Decimal], bool]]] = {
    "rate": ("above 0 and at most 1e6 bit/symbol", lambda x: 1e-6 <= x <= 1e6),
    "a": ("above 0 and below 1e40000", lambda x: 1e-290 < x < Decimal("1e40000")),
    "g": ("from 1e-12 to 1e12", lambda x: 1e-12 <= x <= 1e12),
    "snr_db": ("from -100 to 100 dB", lambda x: abs(x) <= 100),
    "per": ("from 0 to 1, or a percentage such as 1.5%", lambda x: 0 <= x <= 1),
}


class FittedTable(ModeTable):
    """A mode table that remembers its curves; `fits` is in the order of the modes."""

    def __init__(self, rate: list[float], fits: Mapping[str, Fit]) -> None:
        g, log_a = zip(*((fit.g, fit.log_a) for fit in fits.values()), strict=True)
        super().__init__(rate, g=g, names=list(fits), log_a=log_a)
        self.fits = tuple(fits[name] for name in self.names)

    def _columns(self) -> dict[str, Any]:
        return super()._columns() | {"fit_error_db": [round(f.error_db, 3) for f in self.fits]}


def read_modes(path: PathLike) -> ModeTable:
    """Read a CSV file of coefficients (`mode, rate, a, g`) or curves (`mode, rate, snr_db, per`).

    Curves are fitted to eq. (1), and the table then shows each fit's largest error in dB. A fit
    that is off by more than 0.5 dB gives a warning. Anything wrong or ambiguous in the file,
    or a mode that cannot be fitted, raises ValueError with the line and the cause.
    """
    path = Path(path).expanduser()
    try:
        sheet = read_sheet(path)
        modes = _rows_by_mode(sheet)
        table = _fitted(modes) if sheet.columns == CURVES else _from_coefficients(modes)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    if isinstance(table, FittedTable):
        errors = zip(table.names, (fit.error_db for fit in table.fits), strict=True)
        if poor := [f"{name} ({error:.2f} dB)" for name, error in errors if error > POOR_FIT_DB]:
            message = f"{path.name}: eq. (1) is off by over {POOR_FIT_DB} dB for {', '.join(poor)}"
            warnings.warn(message, stacklevel=2)
    return table


Record = tuple[int, list[Decimal]]


def _rows_by_mode(sheet: Sheet) -> dict[str, list[Record]]:
    """Each mode's rows, as (line, the three numbers)."""
    reader = NumberReader(sheet)

    def checked(row: Row, column: str) -> Decimal:
        value, (allowed, ok) = reader.read(row, column), _ALLOWED[column]
        if not ok(value):
            raise ValueError(
                f"line {row.line}: {column} must be {allowed}; got {row.cells[column]}"
            )
        return value

    modes: dict[str, list[Record]] = defaultdict(list)
    spellings: dict[str, str] = {}
    for row in sheet.rows:
        name = " ".join(from_csv_text(row.cells["mode"]).split())
        if not name:
            raise ValueError(f"line {row.line}: mode is empty; every row needs its mode's name")
        if name.casefold().rstrip(":") in ("total", "sum", "average", "mean"):
            raise ValueError(f"line {row.line}: {name!r} looks like a summary; remove or rename it")
        values = [checked(row, column) for column in sheet.columns[1:]]
        if sheet.columns == CURVES and spellings.setdefault(name.casefold(), name) != name:
            raise ValueError(
                f"line {row.line}: mode {name!r} differs from {spellings[name.casefold()]!r} only "
                "in letter case; spell them alike, or give them distinct names"
            )
        modes[name].append((row.line, values))
        if len(modes) > MAX_MODES:
            raise ValueError(f"line {row.line}: more than {MAX_MODES} modes, which is the limit")
    return modes


def _from_coefficients(modes: dict[str, list[Record]]) -> ModeTable:
    for name, records in modes.items():
        if len(records) > 1:
            raise ValueError(f"line {records[1][0]}: {name!r} is already on line {records[0][0]}")
    rate, a, g = zip(*(records[0][1] for records in modes.values()), strict=True)
    rates, factors, slopes = (np.array(column, dtype=float) for column in (rate, a, g))
    if np.isfinite(factors).all():
        return ModeTable(rates, factors, slopes, list(modes))
    return ModeTable(rates, g=slopes, names=list(modes), log_a=[float(x.ln()) for x in a])


def _fitted(modes: dict[str, list[Record]]) -> FittedTable:
    rates, fits, failures = [], {}, defaultdict(list)
    for name, records in modes.items():
        lines = [line for line, _ in records]
        rate, snr_db, per = np.array([values for _, values in records], dtype=float).T
        if (other := np.flatnonzero(np.abs(rate / rate[0] - 1) > 1e-6)).size:
            raise ValueError(
                f"line {lines[other[0]]}: {name!r} has rate {rate[other[0]]:g} here, "
                f"but {rate[0]:g} on line {lines[0]}"
            )
        rates.append(rate[0])
        order = np.lexsort((per, snr_db))
        try:
            fits[name] = fit_curve(snr_db[order], per[order])
        except CannotFit as cause:
            failures[str(cause)].append(f"{name} (line {lines[0]})")
    if failures:
        causes = "; ".join(f"{cause}: {', '.join(names)}" for cause, names in failures.items())
        count = len(modes) - len(fits)
        raise ValueError(f"eq. (1) cannot be fitted to {count} of {len(modes)} modes; {causes}")
    return FittedTable(rates, fits)
