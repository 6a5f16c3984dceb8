"""Tables that are all numbers: an SNR, then one column of PERs or one for each mode."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..measured.curve import Points
from ..plumbing import checks
from .headers import Column, column, is_units_row
from .points import RawPoint, Reading, checked_points, raw_points
from .text import MAX_HEADER_LINE, Row, Sheet, split

Rates = Sequence[float] | Mapping[str, float]
_NUMBER = re.compile(r"[+−-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?\s*%?|nan|", re.IGNORECASE)
# A comma comes last, since it may be a decimal mark.
_DELIMITERS = ";\t| ,"


class Block(NamedTuple):
    """`names` has one entry for each column after the first."""

    axis: Column
    names: list[str]
    rows: list[tuple[int, list[str]]]

    def curve(self, k: int, reading: Reading) -> list[RawPoint]:
        per = Column("per", 0, self.names[k], "per")
        sheet = Sheet(("snr_db", "per"), {"snr_db": self.axis, "per": per}, [], 0)
        rows = (Row(n, {"snr_db": cells[0], "per": cells[k + 1]}) for n, cells in self.rows)
        return raw_points(sheet, rows, reading)


def find_block(lines: list[str]) -> Block | None:
    for place, line in enumerate(lines[:MAX_HEADER_LINE]):
        for delimiter in _DELIMITERS:
            cells = split(line, delimiter)
            numbers = all(_NUMBER.fullmatch(x) for x in cells) and not any(
                x.endswith(",") for x in cells
            )
            if numbers and sum(map(bool, cells)) > 1 and cells[0]:
                return _block(lines, place, delimiter)
    return None


def curves_by_column(
    block: Block, rates: Rates | None, reading: Reading
) -> tuple[list[float], dict[str, Points]]:
    listed = ", ".join(block.names)
    if rates is None and len(block.names) == 1:
        raise ValueError(
            "this is one curve, with no rate; name it in an index with the columns mode, rate, "
            "file, or give its rate as rates (--rates)"
        )
    if rates is None:
        power = ", and the noise power as noise_dbm (--noise-dbm)" * block.axis.key.startswith(
            "rssi"
        )
        raise ValueError(
            f"this table has a column per mode ({listed}) and no rates; give them in bits per "
            f"symbol as rates (--rates), in order or by name{power}"
        )
    given: Any = list(rates.values()) if isinstance(rates, Mapping) else rates
    values = checks.numbers("rates", given, "bits per symbol, above 0", checks.is_positive)
    names = list(map(str, rates)) if isinstance(rates, Mapping) else block.names
    if values.shape != (len(names),):
        raise ValueError(
            f"rates needs one rate for each of {listed}, or a name for each; got {rates}"
        )
    curves = {}
    for name, rate in zip(names, values, strict=True):
        if block.names.count(name) != 1:
            raise ValueError(
                f"{block.names.count(name)} columns are called {name!r}; there are {listed}"
            )
        raw = block.curve(block.names.index(name), reading)
        curves[name] = checked_points(raw, block.axis, rate, reading)
    return values.tolist(), curves


def _block(lines: list[str], first: int, delimiter: str) -> Block:
    rows = [(n + 1, split(lines[n], delimiter)) for n in range(first, len(lines))]
    rows = [(n, cells) for n, cells in rows if any(cells) and not cells[0].startswith(("#", "%"))]
    width = max(max(k for k, cell in enumerate(cells) if cell) + 1 for _, cells in rows)
    for n, cells in rows:
        if delimiter == " " and 1 < len(cells) < width:
            raise ValueError(
                f"line {n}: {len(cells)} of {width} columns; write NaN for a missing point"
            )

    above = (split(x.lstrip("#% "), delimiter) for x in lines[max(first - 4, 0) : first])
    if delimiter == " ":
        above = (
            split(re.sub(r" +(?=[(\[])", "", x.lstrip("#% ")), " ") for x in lines[:first][-4:]
        )
    headers = [
        x[:width] for x in above if len(x) >= width and not any(x[width:]) and not is_units_row(x)
    ]
    axes = [x for x in (column(header[0]) for header in headers) if x.role == "snr_db"]
    if headers and not axes and (width > 2 or any(column(x).role for x in headers[-1])):
        raise ValueError(
            f"the first column must be the SNR, such as snr_db; got {headers[-1][0]!r}"
        )
    named = [x[1:] for x in headers if not all(map(_NUMBER.fullmatch, x[1:]))] or [
        x[1:] for x in headers
    ]
    names = named[0] if named and axes else [f"column {k}" for k in range(2, width + 1)]
    if wrong := [
        x for x in names if column(x).role == "ber" or re.search(r"\blog", x, re.IGNORECASE)
    ]:
        raise ValueError(f"{wrong[0]!r} is not a packet error rate; a curve needs PER, BLER or FER")
    padded = [(n, cells + [""] * (width - len(cells))) for n, cells in rows]
    return Block(axes[0] if axes else column("snr_db"), names, padded)
