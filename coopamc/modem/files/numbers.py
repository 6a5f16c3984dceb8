"""Numbers as people type them: 1.5, 1,5, 3/2, 1.5% and 1.2e400.

What a cell may hold depends on its column's role, which is what the heading says that it holds:
"rate", "snr_db", "per", a count ("errors" or "packets"), or a coefficient ("a" or "g").
"""

import math
import re
from collections.abc import Callable, Collection, Iterable
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ...plumbing.checks import Array
from .headings import PERCENT_WORD, Column
from .sheet import Row

# A curve digitized from a plot overshoots a little. Up to here, a PER is clipped to 1.
MOST_PER = 1.05
DATE_BY_MISTAKE = (
    "a spreadsheet makes a date of 1/2, and in some languages of 1.2. Format the cell as text, "
    "and type it again"
)
DIVIDE_BY_SYMBOL_RATE = (
    "a rate must be in bits per symbol, so divide Mbit/s by the symbol rate in Mbaud"
)

# The lengths are bounded so that no cell takes long to match or to convert.
_DECIMAL = re.compile(
    r"[+−-]?"  # A sign, which may be a typeset minus.
    r"(?:\d{1,400}[.,]?\d{0,400}|[.,]\d{1,400})"  # 1, 1.5, 1,5 or .5
    r"(?:[eE][+−-]?\d{1,5})?"  # An exponent.
)
# 3/2 or 1 1/2.
_FRACTION = re.compile(r"(?:(?P<whole>\d{1,9}) +)?(?P<top>\d{1,9}) ?/ ?(?P<bottom>[1-9]\d{0,8})")
_PERCENT = rf"(?:[%％]|{PERCENT_WORD})"
_ANY_NUMBER = re.compile(
    r"'?"  # A spreadsheet's mark for text.
    rf"(?:{_DECIMAL.pattern}|{_FRACTION.pattern})"
    r"(?<!,)"  # A comma at the end is a delimiter.
    rf"\s*(?:{_PERCENT}|db)?"
    r"|nan",
    re.IGNORECASE,
)
# A number with a mark between its thousands, such as 1,274.5 or 12 000.
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}"
    r"(?P<mark>[., '’\u00a0\u202f])\d{3}"  # The last two marks are spaces that do not break.
    r"(?:(?P=mark)\d{3})*"
    r"(?:(?!(?P=mark))[.,]\d+)?"  # Decimals, after another mark.
)
# In 1,274 or 1.274, the mark may set off either decimals or thousands.
AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
# An empty cell, or NaN, NA, N/A, #N/A, null, none or dashes.
MISSING = re.compile(r"|[+-]?nan|n/?a|#n/a|null|none|-+|–", re.IGNORECASE)
# kbps, Mb/s, Gbit/s and the like, but not Mbit/s/Hz or kbit/sym.
PER_SECOND = re.compile(r"[kmg]b(its?)?(ps|/s)(?!/hz|ym)", re.IGNORECASE)
# A date as a workbook gives it, or as Excel writes 1/2 to a CSV file: 2-Jan.
DATE = re.compile(r"\d{4}-\d\d-\d\d( [\d:]+)?|\d\d?-[A-Z][a-z]{2}")
# The unit that may follow a number, by role.
_UNIT_AT_THE_END = {
    "per": re.compile(rf"\s*{_PERCENT}$", re.IGNORECASE),
    "snr_db": re.compile(r"\s*db$", re.IGNORECASE),
}


class _Range(NamedTuple):
    description: str
    contains: Callable[[Decimal], bool]


_RANGES = {
    "rate": _Range("above 0 and at most 1e6 bit/symbol", lambda x: 1e-6 <= x <= 1e6),
    "a": _Range("above 0 and below 1e40000", lambda x: 1e-290 < x < Decimal("1e40000")),
    "g": _Range("from 1e-12 to 1e12", lambda x: 1e-12 <= x <= 1e12),
    "errors": _Range("0 or more", lambda x: x >= 0),
    "packets": _Range("0 or more", lambda x: x >= 0),
}


def is_number(cell: str) -> bool:
    """Whether the cell looks like a number of any role. NaN counts as one."""
    return bool(_ANY_NUMBER.fullmatch(cell))


def decimal_marks_in(cells: Iterable[str]) -> set[str]:
    """Which of "." and "," occur in those cells that are plain decimal numbers."""
    decimals = "".join(cell for cell in cells if _DECIMAL.fullmatch(cell))
    return {mark for mark in ".," if mark in decimals}


def number(row: Row, column: Column, decimal_marks: Collection[str] = ()) -> Decimal:
    """The value of the row's cell in this column. A PER in percent becomes a fraction.

    It is a Decimal, since `a` may be too large for a float. `decimal_marks` are those that the
    rest of the table uses, and settle an `a` such as 1,274.
    """
    cell = row.cell(column)
    role = column.role
    subject = f"{row.place}: {role}"

    text = cell.replace("−", "-").removeprefix("'")
    unit = _UNIT_AT_THE_END[role].search(text) if role in _UNIT_AT_THE_END else None
    if unit:
        text = text[: unit.start()]
    if role in ("a", "errors", "packets"):  # Only these reach a thousand.
        text = _without_thousands_marks(text, role, decimal_marks, subject)

    fraction = _FRACTION.fullmatch(text) if role == "rate" else None
    if fraction:
        value = int(fraction["whole"] or 0) + Decimal(fraction["top"]) / int(fraction["bottom"])
    elif _DECIMAL.fullmatch(text):
        value = Decimal(text.replace(",", "."))
    elif not text:
        raise ValueError(f"{subject} is empty; fill it in or remove the row")
    else:
        message = f"{subject} must be a number such as 1.5; got {cell[:40]!r}"
        if role == "rate" and PER_SECOND.search(text):
            message += f"; {DIVIDE_BY_SYMBOL_RATE}"
        elif DATE.fullmatch(text):
            message += f"; {DATE_BY_MISTAKE}"
        raise ValueError(message)

    if role in _RANGES and not _RANGES[role].contains(value):
        raise ValueError(f"{subject} must be {_RANGES[role].description}; got {cell}")
    if role == "per" and (unit or column.is_in_percent()):
        return value / 100
    return value


def numbers_in(rows: list[Row], column: Column) -> Array:
    """Each row's `number` as a float, and NaN for a cell that is empty or marked as missing."""
    values = [
        math.nan if MISSING.fullmatch(row.cell(column)) else number(row, column) for row in rows
    ]
    return np.array(values, dtype=float)


def number_if_any(row: Row, column: Column) -> float:
    """As `number`, but NaN for a missing or bad cell. This is for cells that are only consulted."""
    try:
        return float(number(row, column))
    except ValueError:
        return math.nan


def _without_thousands_marks(
    text: str, role: str, decimal_marks: Collection[str], subject: str
) -> str:
    """1,274.5 becomes 1274.5. A number such as 1,274 is refused, unless its mark is settled."""
    grouped = _GROUPED.fullmatch(text)
    if not grouped:
        return text
    mark = grouped["mark"]
    ungrouped = text.replace(mark, "")
    if not AMBIGUOUS.fullmatch(text):
        return ungrouped

    if role == "a":
        # A table that shows no decimal mark elsewhere is taken to use the point.
        is_the_only_decimal_mark = set(decimal_marks or ".") == {mark}
        if is_the_only_decimal_mark:
            return text
    elif mark == ",":  # A count has no decimals.
        return ungrouped
    raise ValueError(
        f"{subject} is {text!r}, which could be {text.replace(',', '.')} or {ungrouped}; "
        "use one decimal mark and no thousands separator"
    )
