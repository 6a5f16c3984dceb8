"""Find the header of a table in text: its line, the delimiter between cells, and the columns.

Each of the first lines is tried with each delimiter, and the most convincing pair wins. A
column's role is what its heading says that it holds, such as "snr_db" or "per"; it is "" if the
heading is not known. A line's width is its number of cells.
"""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from .cells import (
    ANY_SPACE,
    count_numbers,
    is_comment,
    is_mostly_numbers,
    is_spaced,
    records,
    split,
)
from .decoding import NOT_A_LAYOUT
from .header_rows import Grid, columns_under, rows_below
from .headings import LINEAR, PER_BIT, POWER, UNIT, Column, column, is_known_name, role_of
from .numbers import is_number

MAX_HEADER_LINE = 200
# A header is judged by how it fits this many lines below it.
_JUDGED_LINES = 60
# A line that does not fit the rows below it is still a header if it names this many roles.
_ROLES_OF_A_SURE_HEADER = 3
# Mode, rate, SNR and PER make a whole table, so further roles are no further merit.
_ROLES_OF_A_WHOLE_TABLE = 4
_COMMENT_MARKS = re.compile(r"^\s*[#%]+ *")
_IN_BRACKETS = re.compile(r"[(\[].*?[)\]]")


class NoTableError(ValueError):
    """The lines hold neither a header nor a row of numbers."""


class Header(NamedTuple):
    """How to read a table. It was found at `lines[line]`; its rows start at `lines[first_row]`."""

    line: int
    first_row: int
    delimiter: str
    columns: list[Column]


class _Merit(NamedTuple):
    """How convincing a header is. Two are compared field by field, so the first matters most."""

    fits_a_row_below: bool
    role_count: int
    is_no_comment: bool
    share_of_rows_as_wide: float
    has_data_right_below: bool


def find_header(lines: list[str], delimiters: tuple[str, ...]) -> Header:
    """The header that fits best. Without one, the columns are bare, and the first is the SNR."""
    top = lines[: MAX_HEADER_LINE + _JUDGED_LINES]
    grids = {delimiter: [split(line, delimiter) for line in top] for delimiter in delimiters}
    candidates: list[tuple[_Merit, Header]] = []
    for delimiter, grid in grids.items():
        candidates += _candidates(top, grid, delimiter)
    if not candidates:
        return _bare_columns(lines, grids)

    # Of equals, `max` takes the first: the preferred delimiter, and then the highest line.
    _merit, header = max(candidates, key=lambda candidate: candidate[0])
    return header


def _candidates(lines: list[str], grid: Grid, delimiter: str) -> Iterator[tuple[_Merit, Header]]:
    """Each line that could be the header under this delimiter, with its merit."""
    # Any line with a number may be data, and a line of mostly numbers surely is. Others get 0.
    data_widths = [len(cells) if count_numbers(cells) else 0 for cells in grid]
    sure_data_widths = [len(cells) if is_mostly_numbers(cells) else 0 for cells in grid]

    for here, line in enumerate(lines[:MAX_HEADER_LINE]):
        if is_spaced(delimiter) and _has_a_plainer_delimiter(line):
            continue
        headings = _headings(line, delimiter)
        roles = {role_of(heading) for heading in headings} - {""}
        is_data = sure_data_widths[here] or (data_widths[here] and "snr_db" not in roles)
        if is_data or not roles:
            continue
        rows = [headings, *rows_below(headings, grid[here + 1 :], delimiter)]
        below = here + len(rows)
        width = max(map(len, rows))
        lies_below_its_rows = width in sure_data_widths[:here]
        row_widths = [x for x in data_widths[below : below + _JUDGED_LINES] if x]
        fits = any(_fits(width, row_width, delimiter, roles) for row_width in row_widths)
        before_the_data = takewhile(lambda cells: not any(map(is_number, cells)), grid[below:])
        if any(_is_another_header(cells, grid[here]) for cells in before_the_data):
            continue
        if lies_below_its_rows or not (fits or len(roles) >= _ROLES_OF_A_SURE_HEADER):
            continue

        merit = _Merit(
            fits_a_row_below=fits,
            role_count=min(len(roles), _ROLES_OF_A_WHOLE_TABLE),
            is_no_comment=not is_comment(line.strip()),
            share_of_rows_as_wide=row_widths.count(width) / max(len(row_widths), 1),
            has_data_right_below=below < len(grid) and data_widths[below] > 0,
        )
        yield merit, Header(here, below, delimiter, columns_under(rows, grid[:here], delimiter))


def _is_another_header(cells: list[str], cells_above: list[str]) -> bool:
    """Whether a line starts with the heading of an SNR, so that the words above it are a title."""
    if not cells or cells == cells_above or is_comment(cells[0]):
        return False
    return role_of(cells[0]) == "snr_db"


def _has_a_plainer_delimiter(line: str) -> bool:
    """Whether a comma, semicolon or bar stands outside of brackets."""
    outside_brackets = _IN_BRACKETS.sub("", line)
    return any(mark in outside_brackets for mark in ",;|")


def _fits(header_width: int, row_width: int, delimiter: str, roles: set[str]) -> bool:
    """Whether a row of this width could stand under such a header."""
    if header_width < 2:
        return False
    if "note" in roles:  # Free text may split into any number of cells.
        return True
    if is_spaced(delimiter):
        return row_width == header_width
    return 1 < row_width <= header_width


def _headings(line: str, delimiter: str) -> list[str]:
    """The line's cell above each column."""
    headings = split(_COMMENT_MARKS.sub("", line), delimiter)
    if delimiter == ANY_SPACE:
        headings = _join_words(headings)

    # A spreadsheet's last columns may have cells, and no heading.
    text = line.rstrip()
    delimiters_at_the_end = len(text) - len(text.rstrip(delimiter))
    return headings + [""] * delimiters_at_the_end


def _join_words(words: list[str]) -> list[str]:
    """Headings from single words: "Frame error rate" is one heading, and so is "SNR dB"."""
    headings: list[str] = []
    for word in words:
        headings.append(word)
        last_three = " ".join(headings[-3:])
        last_two = " ".join(headings[-2:])
        if is_known_name(last_three):
            headings[-3:] = [last_three]
        elif is_known_name(last_two) or UNIT.fullmatch(word):
            headings[-2:] = [last_two]
    return headings


def _bare_columns(lines: list[str], grids: dict[str, Grid]) -> Header:
    """Columns without headings, of which the first is the SNR."""
    first_row, delimiter = _first_row_of_numbers(grids)
    width = len(split(lines[first_row], delimiter))
    line_above = next((line for line in reversed(lines[:first_row]) if line.strip()), "")
    cells_above = split(line_above, delimiter)
    if len(cells_above) == width and count_numbers(cells_above):
        first_row -= 1  # A first row with a bad cell is an error to report, not a title to skip.
    elif _may_describe_the_columns(line_above, width, delimiter):
        raise ValueError(
            f"line {first_row}: {line_above.strip()[:60]!r} is not one heading for each of the "
            f"{width} columns, with an SNR such as snr_db among them; put commas between the "
            f"cells, in the header and the rows alike. {NOT_A_LAYOUT}"
        )

    rows = records(lines, first_row, delimiter)
    widest = max(len(row.cells) for row in rows if count_numbers(row.cells))
    columns = [column(k, "")._replace(name=f"column {k + 1}") for k in range(widest)]
    columns[0] = columns[0]._replace(role="snr_db")
    return Header(first_row, first_row, delimiter, columns)


def _first_row_of_numbers(grids: dict[str, Grid]) -> tuple[int, str]:
    """The index of the first line that some delimiter splits into numbers, and that delimiter."""
    for index, splits in enumerate(zip(*grids.values(), strict=True)):
        for delimiter, cells in zip(grids, splits, strict=True):
            if is_mostly_numbers(cells):
                return index, delimiter
    raise NoTableError(
        f"no header or row of numbers in {MAX_HEADER_LINE} lines, as in JSON, XML or source code. "
        + NOT_A_LAYOUT
    )


def _may_describe_the_columns(line: str, width: int, delimiter: str) -> bool:
    """Whether the line above bare columns may say that they are not an SNR in dB and a PER."""
    has_a_word_per_column = width > 2 and len(_headings(line, delimiter)) == width
    as_one_heading = column(0, line)
    names_another_snr = as_one_heading.says(f"{PER_BIT}|{LINEAR}|{POWER}")
    names_another_rate = any(role_of(x) == "not a PER" for x in as_one_heading.words.split())
    return has_a_word_per_column or names_another_snr or names_another_rate
