"""Group a table's rows by the mode that each one names, and find each mode's rate."""

import re
from typing import NamedTuple

from ...modes import MAX_MODES
from ...plumbing.display import from_csv_text
from .code_rates import question_code_rates
from .column_choice import take
from .headings import Column
from .numbers import DATE, DATE_BY_MISTAKE, number
from .sheet import Reading, Row, Sheet

_SUMMARY_NAMES = ("total", "sum", "average", "mean")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|(REF|VALUE|DIV/0|NUM|NULL)!)")
# Two rates of one mode may differ by this part, as 2/3 and 0.6666667 do.
_RATE_TOLERANCE = 1e-6


class Mode(NamedTuple):
    """A mode's name, its rate in bits per symbol, and the rows that belong to it."""

    name: str
    rate: float
    rows: list[Row]


def modes_in(sheet: Sheet, reading: Reading, one_row_each: bool) -> list[Mode]:
    """The modes, in the order of their first rows. `one_row_each` refuses a repeated name."""
    name_column = take(sheet, "mode")
    rate_column = take(sheet, "rate")
    modes: dict[str, Mode] = {}
    first_spellings: dict[str, str] = {}
    for row in sheet.rows:
        name = _name(row, name_column)
        first_spelling = first_spellings.setdefault(name.casefold(), name)
        if name != first_spelling and not one_row_each:
            raise ValueError(
                f"{row.place}: mode {name!r} differs from {first_spelling!r} only in letter case; "
                "spell them alike, or give them distinct names"
            )
        rate = float(number(row, rate_column))
        mode = modes.setdefault(name, Mode(name, rate, []))
        mode.rows.append(row)
        first_place = mode.rows[0].place
        if one_row_each and len(mode.rows) > 1:
            raise ValueError(f"{row.place}: {name!r} is already on {first_place}")
        if abs(rate / mode.rate - 1) > _RATE_TOLERANCE:
            raise ValueError(
                f"{row.place}: {name!r} has rate {rate:g} here, but {mode.rate:g} on {first_place}"
            )
        if len(modes) > MAX_MODES:
            raise ValueError(f"{row.place}: more than {MAX_MODES} modes, which is the limit")
        if DATE.fullmatch(name):
            reading.note(first_place, f"the mode's name is a date; {DATE_BY_MISTAKE}")

    question_code_rates(sheet, rate_column, {x.name: x.rate for x in modes.values()}, reading)
    return list(modes.values())


def _name(row: Row, name_column: Column) -> str:
    """The row's mode, with single spaces, and without the apostrophe that saving may add."""
    name = " ".join(from_csv_text(row.cell(name_column)).split())
    if not name:
        raise ValueError(f"{row.place}: mode is empty; every row needs its mode's name")
    if _SPREADSHEET_ERROR.fullmatch(row.cell(name_column)):
        raise ValueError(f"{row.place}: mode is {name}, a spreadsheet's error; type its name")
    if name.casefold().rstrip(":") in _SUMMARY_NAMES:
        raise ValueError(f"{row.place}: {name!r} looks like a summary; remove or rename it")
    return name
