"""From lines of text, however they were saved, to a `Sheet`: a table of text cells."""

import re
from collections.abc import Iterator

from .cells import DELIMITERS, Record, is_comment, is_only_units, is_spaced, records, split
from .header import Header, find_header
from .headings import Column
from .numbers import is_number
from .sheet import Row, Sheet

# A line that starts with # or % and a space, perhaps in quotes.
_SURE_COMMENT = re.compile(r'\s*"?[#%] ')
# A cell such as #3, or any cell that starts with %.
_SURE_NAME = re.compile(r"#\d+|%.*")


def read_text(lines: list[str], delimiters: tuple[str, ...] = DELIMITERS) -> Sheet:
    """The table under the header that fits best, or else bare columns with the SNR first."""
    header = find_header(lines, delimiters)
    # Lines are counted from 1, so the index of the first row is the number of the line above it.
    place = f"line {max(header.first_row, 1)}"
    rows = list(_rows(lines, header))
    if not rows:
        raise ValueError(f"{place}: there is a header, but no row below it")
    has_a_header = any(column.heading for column in header.columns)
    top_line = header.first_row - 1 if has_a_header else header.first_row
    return Sheet(place, header.columns, rows, lines_above=lines[:top_line])


def _rows(lines: list[str], header: Header) -> Iterator[Row]:
    """The rows of data, each with a cell for every column. Units and comments are skipped."""
    header_cells = []
    if header.columns[0].heading:
        header_cells = _in_lower_case(split(lines[header.first_row - 1], header.delimiter))

    for record in records(lines, header.first_row, header.delimiter):
        repeats_the_header = _in_lower_case(record.cells) == header_cells  # In joined files.
        if repeats_the_header or is_only_units(record.cells):
            continue
        if is_comment(record.cells[0]):
            line = lines[record.line_number - 1]
            if not _is_a_mode(record, line, header.columns):
                continue
        _check_width(record, header)
        missing = len(header.columns) - len(record.cells)
        yield Row(f"line {record.line_number}", record.cells + [""] * missing)


def _in_lower_case(cells: list[str]) -> list[str]:
    return [cell.casefold() for cell in cells]


def _check_width(record: Record, header: Header) -> None:
    """Refuse a row whose cells cannot be matched to the columns."""
    cell_count = len(record.cells)
    width = len(header.columns)
    if is_spaced(header.delimiter):
        # Between spaces an empty cell cannot be seen, so only a last column of notes may be
        # missing, or longer. A lone cell can only belong to the first column.
        if header.columns[-1].role == "note":
            fits = cell_count == 1 or cell_count >= width - 1
        else:
            fits = cell_count in (1, width)
        cure = "put a name or heading that has spaces in quotes, and NaN for a missing point"
    else:
        fits = cell_count <= width
        cure = "put a number with a decimal comma in quotes, or use semicolons between cells"
    if not fits:
        raise ValueError(
            f"line {record.line_number}: {cell_count} cells, but {width} columns; {cure}"
        )


def _is_a_mode(record: Record, line: str, columns: list[Column]) -> bool:
    """Whether a row that starts like a comment is a mode with a name such as #3."""
    has_a_rate = any(
        column.role == "rate" and is_number(cell)
        for column, cell in zip(columns, record.cells, strict=False)
    )
    if _SURE_COMMENT.match(line) or not has_a_rate:
        return False
    first_cell = record.cells[0]
    if not _SURE_NAME.fullmatch(first_cell):
        raise ValueError(
            f"line {record.line_number}: {first_cell!r} could be a comment or a mode; put a space "
            "after the # for a comment, or an apostrophe before it for a name"
        )
    return True
