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
            if _numbers_in(cells) > max(1, len(cells) / 2):
                # A first row with a bad cell is an error to report, not a title to skip.
                above = split(lines[place - 1], delimiter) if place else []
                damaged = len(above) == len(cells) and _numbers_in(above)
                return _block(lines, place - bool(damaged), delimiter)
    return None


def _numbers_in(cells: list[str]) -> int:
    """0 for a comment or a header, in which modes may have numbers for names."""
    if not cells or _is_comment(cells[0]) or any(column(x).role == "snr_db" for x in cells):
        return 0
    return sum(bool(x and _NUMBER.fullmatch(x)) and not x.endswith(",") for x in cells)


def _is_comment(cell: str) -> bool:
    return cell.startswith(("#", "%")) and not re.match(r"#[A-Z/0]+[!?]|#N/A", cell)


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
    rows = [(n, cells) for n, cells in rows if any(cells) and not _is_comment(cells[0])]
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
    axes = [
        (k, x)
        for header in headers
        for k, x in enumerate(map(column, header))
        if x.role == "snr_db"
    ]
    if headers and not axes and (width > 2 or any(column(x).role for x in headers[-1])):
        raise ValueError(
            f"one column must be the SNR, such as snr_db; got {', '.join(headers[-1])}"
        )
    at, axis = axes[0] if axes else (0, column("snr_db"))
    others = [k for k in range(width) if k != at]
    headers = [[header[k] for k in others] for header in headers]
    named = [x for x in headers if not all(map(_NUMBER.fullmatch, x))] or headers
    names = named[0] if named and axes else [f"column {k + 1}" for k in others]
    if wrong := [
        x for x in names if column(x).role == "ber" or re.search(r"\blog", x, re.IGNORECASE)
    ]:
        raise ValueError(f"{wrong[0]!r} is not a packet error rate; a curve needs PER, BLER or FER")
    padded = [(n, cells + [""] * width) for n, cells in rows]
    return Block(axis, names, [(n, [cells[k] for k in (at, *others)]) for n, cells in padded])
