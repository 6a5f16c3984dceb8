"""Split lines of text into cells, and tell what kind of line they make."""

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from .headings import UNIT, role_of
from .numbers import is_number

# As a delimiter, this stands for any run of spaces and tabs.
ANY_SPACE = " "
# This stands for a tab, or for two blanks or more, so that a cell may hold single spaces.
WIDE_GAP = "  "
# In order of preference. A comma comes last, since it may be a decimal mark.
DELIMITERS = (";", "\t", "|", WIDE_GAP, ANY_SPACE, ",")
# A comment starts with % or #, but a spreadsheet's error, such as #DIV/0! or #N/A, is none.
_COMMENT = re.compile(r"%|#(?![A-Z/0]+[!?]|N/A)")
# `split` looks at this many characters of a line.
_LONGEST_LINE = 20_000


class Record(NamedTuple):
    """A row's cells, without the empty ones at its end, and the line it starts on, from 1."""

    line_number: int
    cells: list[str]


def records(lines: list[str], start: int, delimiter: str) -> Iterator[Record]:
    """The rows from `lines[start]` on, read as CSV. A quoted cell may span several lines."""
    separator = delimiter
    if delimiter == ANY_SPACE:
        lines = [line.strip().replace("\t", " ") + "\n" for line in lines]
    elif delimiter == WIDE_GAP:
        lines = [re.sub(r"\s\s+", "\t", line.strip()) + "\n" for line in lines]
        separator = "\t"

    reader = csv.reader(lines[start:], delimiter=separator, skipinitialspace=True)
    line_number = start + 1
    try:
        for raw_cells in reader:
            if any("\n" in cell[:-1] and separator in cell for cell in raw_cells):
                raise csv.Error("a quotation mark opens here and takes in later rows")
            cells = [cell.strip() for cell in raw_cells]
            while cells and not cells[-1]:
                cells.pop()
            yield Record(line_number, cells)
            line_number = start + reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"line {line_number}: {error}") from None


def split(line: str, delimiter: str) -> list[str]:
    """The cells of one line, without the empty ones at its end."""
    return next(records([line[:_LONGEST_LINE]], 0, delimiter)).cells


def is_spaced(delimiter: str) -> bool:
    """Whether cells are set apart by runs of blanks, between which no empty cell can show."""
    return delimiter in (ANY_SPACE, WIDE_GAP)


def is_comment(text: str) -> bool:
    return bool(_COMMENT.match(text))


def count_numbers(cells: list[str]) -> int:
    """How many cells are numbers, or 0 if the line cannot be data.

    A comment is not data. Nor is a line that starts with the heading of an SNR, in which the
    numbers are the names of modes.
    """
    count = len([cell for cell in cells if is_number(cell)])
    if count == 0 or is_comment(cells[0]) or role_of(cells[0]) == "snr_db":
        return 0
    return count


def is_mostly_numbers(cells: list[str]) -> bool:
    """Whether over half of the cells are numbers, and at least two."""
    return count_numbers(cells) > max(1, len(cells) / 2)


def is_only_units(cells: list[str]) -> bool:
    """Whether it holds only units such as (dB), rules such as --- or ```, and blanks."""
    contents = (cell.strip("#-=` ") for cell in cells)
    return all(UNIT.fullmatch(content) for content in contents if content)
