"""Tables whose rows each name their mode: coefficients, curves, thresholds and indexes."""

from collections import defaultdict

import numpy as np

from ..modes import MAX_MODES, ModeTable
from ..plumbing.display import from_csv_text
from .cells import PER_SECOND, NumberReader
from .text import Row, Sheet

Modes = dict[str, list[Row]]


def rows_by_mode(sheet: Sheet, one_each: bool) -> Modes:
    modes: Modes = defaultdict(list)
    spellings: dict[str, str] = {}
    for row in sheet.rows:
        name = " ".join(from_csv_text(row.cells["mode"]).split())
        if not name:
            raise ValueError(f"line {row.line}: mode is empty; every row needs its mode's name")
        if name.casefold().rstrip(":") in ("total", "sum", "average", "mean"):
            raise ValueError(f"line {row.line}: {name!r} looks like a summary; remove or rename it")
        if one_each and name in modes:
            raise ValueError(f"line {row.line}: {name!r} is already on line {modes[name][0].line}")
        if not one_each and spellings.setdefault(name.casefold(), name) != name:
            raise ValueError(
                f"line {row.line}: mode {name!r} differs from {spellings[name.casefold()]!r} only "
                "in letter case; spell them alike, or give them distinct names"
            )
        modes[name].append(row)
        if len(modes) > MAX_MODES:
            raise ValueError(f"line {row.line}: more than {MAX_MODES} modes, which is the limit")
    return modes


def rates_of(sheet: Sheet, modes: Modes) -> list[float]:
    if (heading := sheet.columns["rate"]).is_per_second:
        raise ValueError(f"line {sheet.line}: the rate is headed {heading.heading!r}; {PER_SECOND}")
    reader, rates = NumberReader(sheet), []
    for name, (first, *others) in modes.items():
        rates.append(rate := float(reader.read(first, "rate")))
        for row in (row for row in others if row.cells["rate"] != first.cells["rate"]):
            if abs((other := float(reader.read(row, "rate"))) / rate - 1) > 1e-6:
                raise ValueError(
                    f"line {row.line}: {name!r} has rate {other:g} here, "
                    f"but {rate:g} on line {first.line}"
                )
    return rates


def from_coefficients(sheet: Sheet, modes: Modes, rates: list[float]) -> ModeTable:
    reader = NumberReader(sheet)
    a, g = ([reader.read(rows[0], role) for rows in modes.values()] for role in "ag")
    factors, slopes = np.array(a, dtype=float), np.array(g, dtype=float)
    if np.isfinite(factors).all():
        return ModeTable(rates, factors, slopes, list(modes))
    return ModeTable(rates, g=slopes, names=list(modes), log_a=[float(x.ln()) for x in a])
