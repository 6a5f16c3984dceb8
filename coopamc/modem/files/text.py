"""From lines of text, however they were saved, to a `Sheet`: a table of text cells."""

import re
from collections.abc import Iterator

from .cells import (
    DELIMITERS,
    Record,
    count_numbers,
    is_comment,
    is_only_units,
    is_spaced,
    records,
    split,
)
from .decoding import NOT_A_LAYOUT
from .header import Header, find_header
from .numbers import MISSING, is_number
from .sheet import Row, Sheet

# A mode that is called by a number: #3 or # 3.
_NUMBERED = re.compile(r"# ?\d+")
# A comment for certain, unless it is such a name.
_SURE_COMMENT = re.compile(r"[#%]( |$)")


def read_text(lines: list[str], delimiters: tuple[str, ...] = DELIMITERS) -> Sheet:
    """The table under the header that fits best, or else bare columns with the SNR first."""
    header = find_header(lines, delimiters)
    # Lines are counted from 1. Bare columns have the line above their first row for a place.
    place = f"line {max(min(header.line + 1, header.first_row), 1)}"
    rows = list(_rows(lines, header))
    if not rows:
        raise ValueError(f"{place}: there is a header, but no row below it")
    return Sheet(place, header.columns, rows, lines_above=lines[: header.line])


def _rows(lines: list[str], header: Header) -> Iterator[Row]:
    """The rows of data, each with a cell for every column. Units and comments are skipped."""
    # Joined files repeat their header.
    header_lines = lines[header.line : header.first_row]
    header_rows = [_in_lower_case(split(line, header.delimiter)) for line in header_lines]
    found = [
        record
        for record in records(lines, header.first_row, header.delimiter)
        if _in_lower_case(record.cells) not in header_rows and not is_only_units(record.cells)
    ]
    has_numbers_for_names = any(record.cells[0].isdigit() for record in found)
    found = [x for x in found if not _is_a_comment(x, header, has_numbers_for_names)]
    if found:
        _check_delimiter(found[0], lines[found[0].line_number - 1], header)

    for record in found:
        _check_width(record, header)
        missing = len(header.columns) - len(record.cells)
        yield Row(f"line {record.line_number}", record.cells + [""] * missing)


def _in_lower_case(cells: list[str]) -> list[str]:
    return [cell.casefold() for cell in cells]


def _check_delimiter(record: Record, line: str, header: Header) -> None:
    """Refuse a row that fits the header only if it is split in another way."""
    width = len(header.columns)
    for cells in (split(line, delimiter) for delimiter in DELIMITERS):
        has_more_numbers = count_numbers(cells) > count_numbers(record.cells)
        if has_more_numbers and len(record.cells) < len(cells) == width:
            raise ValueError(
                f"line {record.line_number}: the header and the rows have different separators; "
                "put the same one, such as a comma, between the cells of both"
            )


def _check_width(record: Record, header: Header) -> None:
    """Refuse a row whose cells cannot be matched to the columns."""
    *others, last = record.cells
    is_under_an_snr = any(x.position == len(others) for x in header.columns if x.role == "snr_db")
    if is_under_an_snr and not (any(others) or is_number(last) or MISSING.fullmatch(last)):
        raise ValueError(
            f"line {record.line_number}: {last[:40]!r} stands alone among the rows, as the title "
            f"of another table would. {NOT_A_LAYOUT}. If it is only a note, put # before it"
        )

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


def _is_a_comment(record: Record, header: Header, has_numbers_for_names: bool) -> bool:
    """Whether the row is a comment, and not a mode with a name such as #3 or # 3.

    Among modes that are called 1 and 2, though, "# 3" is a row that was commented out.
    """
    first_cell = record.cells[0]
    if not is_comment(first_cell):
        return False
    has_a_rate = any(
        column.role == "rate" and is_number(cell)
        for column, cell in zip(header.columns, record.cells, strict=False)
    )
    if not has_a_rate:
        return True
    if _SURE_COMMENT.match(first_cell):
        could_be_a_name = header.columns[0].role == "mode" and not has_numbers_for_names
        return not (could_be_a_name and _NUMBERED.fullmatch(first_cell))
    if first_cell.startswith("#") and not _NUMBERED.fullmatch(first_cell):
        raise ValueError(
            f"line {record.line_number}: {first_cell!r} could be a comment or a mode; put a space "
            "after the # for a comment, or an apostrophe before it for a name"
        )
    return False
