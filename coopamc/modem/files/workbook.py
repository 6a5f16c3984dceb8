"""From an Excel workbook (.xlsx) to a `Sheet`, a table of text cells.

One worksheet is written out as lines of text, a line for each row, and those are read like any
text file. So line 7 in a message is row 7 of the worksheet. No formula or macro is ever run.
"""

from __future__ import annotations

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

from .cells import DELIMITERS
from .decoding import parts_of_archive
from .header import NoTableError, find_header
from .header_rows import Grid
from .numbers import is_number
from .sheet import Sheet
from .text import read_text

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet

# The most cells from A1 to the last one in use, and the most in merged or linked ranges.
MAX_CELLS = 1_000_000
_DELIMITER = ";"
# In a worksheet's XML, a range such as A2:A9 that openpyxl will fill cell by cell.
_FILLED_RANGE = re.compile(rb"""(?:mergeCell|hyperlink)\s[^<>]{0,999}?ref=["']([^"'<>]+)""")
# In a number format, text in quotes or after a backslash is shown as it is.
_LITERAL = re.compile(r'"[^"]*"|\\.')
# The character after _ or * only sets the width of a blank, or fills the cell.
_SPACING = re.compile(r"[_*].")
_WORKBOOK_PART = re.compile(r"xl/(workbook|worksheets/)[^/]*\.xml")
_STRICT_NAMESPACE = b"http://purl.oclc.org/ooxml/spreadsheetml/main"
# A script cannot compute the formulas that it writes, so it asks the next program to do so.
_ASKS_FOR_CALCULATION = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
# The XML tag that opens a formula, <f>, which may have a prefix or attributes.
_FORMULA = re.compile(rb"<(\w+:)?f[\s>/]")


class _Text(NamedTuple):
    """A worksheet's rows as lines, and the delimiters that may stand between their cells."""

    lines: list[str]
    delimiters: tuple[str, ...]


def is_workbook(data: bytes) -> bool:
    return any(_WORKBOOK_PART.fullmatch(part.filename) for part in parts_of_archive(data))


def unpacked_size(data: bytes) -> int:
    """The bytes that the workbook's parts declare. `zipfile` never unpacks more than that."""
    return sum(part.file_size for part in parts_of_archive(data))


class Workbook:
    """The worksheets of one file, with the values that a spreadsheet program stored in them."""

    def __init__(self, data: bytes) -> None:
        with _refusing_damage():
            content = _unpack(data)
            filled_cells = _cells_in_filled_ranges(content)
        if _STRICT_NAMESPACE in content:
            raise ValueError("this is Strict Open XML; save it as an ordinary workbook, or as CSV")
        if filled_cells > MAX_CELLS:
            raise ValueError(
                f"it merges or links {filled_cells:,} cells; the limit is {MAX_CELLS:,}"
            )
        self._asks_for_calculation = bool(_ASKS_FOR_CALCULATION.search(content))
        # openpyxl gives either the stored results or the formulas. Without any, the two are alike.
        self._values = _worksheets(data, stored_results=True)
        self._formulas = self._values
        if _FORMULA.search(content):
            self._formulas = _worksheets(data, stored_results=False)

    def choose(self, title: str | None) -> str:
        """`title` if there is such a worksheet, or for None, the one that can be meant."""
        if title is not None:
            if title not in self._values:
                raise ValueError(f"it has no sheet {title!r}; it has {_listed(list(self._values))}")
            return title
        return self._only_table

    @cached_property
    def _only_table(self) -> str:
        """The title of the one visible worksheet that holds a table."""
        visible = [name for name, x in self._values.items() if x.sheet_state == "visible"]
        meant = visible
        if len(self._values) > 1:
            meant = [name for name in visible if self._has_a_table(name)]
        if len(meant) == 1:
            return meant[0]
        if meant:
            problem = f"several sheets hold a table: {_listed(meant)}"
        else:
            problem = f"no visible sheet holds a table; it has {_listed(list(self._values))}"
        raise ValueError(
            f"{problem}. Choose one as sheet (--sheet), or in an index in a column headed sheet"
        )

    def read(self, title: str) -> Sheet:
        """The table on the worksheet with this title."""
        try:
            sheet = read_text(*self._as_text(title))
        except ValueError as error:
            raise ValueError(f"sheet {title!r}: {error}") from None
        sheet.lines_above.append(f"the sheet {title}")
        if _has_a_boxed_header(self._values[title]):
            sheet.columns = [x._replace(name=x.heading or x.name) for x in sheet.columns]
        return sheet

    def _has_a_table(self, title: str) -> bool:
        """Whether it has a header or a row of numbers, or could have, for all that is known."""
        try:
            find_header(*self._as_text(title))
        except NoTableError:
            return False
        except ValueError:  # It has a fault, which may hide a table.
            return True
        return True

    def _as_text(self, title: str) -> _Text:
        worksheet = self._values[title]
        _check_formulas(worksheet, self._formulas[title], self._asks_for_calculation)
        return _write_out(_grid(worksheet))


def _listed(titles: list[str]) -> str:
    return ", ".join(repr(title) for title in titles)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except ImportError:
        raise
    except Exception:  # A damaged file fails in zipfile, zlib, the XML parser or openpyxl.
        raise ValueError(
            "this workbook is damaged; open it in a spreadsheet program and save it again"
        ) from None


def _unpack(data: bytes) -> bytes:
    """All the workbook's parts, one after the other."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return b"".join(archive.read(part) for part in archive.infolist())


def _cells_in_filled_ranges(content: bytes) -> int:
    """A range takes a few bytes however large it is, so the limit on bytes does not bound this."""
    from openpyxl.worksheet.cell_range import CellRange  # Slow to import.

    sizes = [CellRange(cells.decode()).size for cells in _FILLED_RANGE.findall(content)]
    return sum(size["rows"] * size["columns"] for size in sizes)


def _worksheets(data: bytes, stored_results: bool) -> dict[str, Worksheet]:
    """The worksheets, by title."""
    from openpyxl import load_workbook  # Slow to import.

    # openpyxl warns of features that it drops, such as sparklines.
    with _refusing_damage(), warnings.catch_warnings(action="ignore"):
        workbook = load_workbook(io.BytesIO(data), data_only=stored_results, keep_links=False)
    return {worksheet.title: worksheet for worksheet in workbook.worksheets}


def _cells_in_use(worksheet: Worksheet) -> list[Any]:
    """The cells with a value. `iter_rows` would create all others, up to the last formatted one."""
    return [cell for cell in worksheet._cells.values() if cell.value is not None]


def _check_formulas(values: Worksheet, formulas: Worksheet, asks_for_calculation: bool) -> None:
    """Refuse formulas that were never computed. A script that writes them stores nothing, or 0."""
    cells = [values[cell.coordinate] for cell in _cells_in_use(formulas) if cell.data_type == "f"]
    # A formula that gave an empty text has no value either, but is not typed as a number.
    never_computed = [cell for cell in cells if cell.value is None and cell.data_type == "n"]
    problem = "has no stored result"
    if asks_for_calculation and cells and all(cell.value == 0 for cell in cells):
        never_computed = cells
        problem += " but 0, like all others, and the workbook is marked as not yet calculated"
    if never_computed:
        raise ValueError(
            f"the formula in {never_computed[0].coordinate} {problem}; recalculate the workbook "
            "in a spreadsheet program and save it, or type the values"
        )


def _grid(worksheet: Worksheet) -> Grid:
    """The text of each cell, up to the last one with a value."""
    texts = {(cell.row, cell.column): _text(cell) for cell in _cells_in_use(worksheet)}
    # A merged range stores its text in its top left cell, and that holds for all of its cells.
    # Text with nothing to its left is not repeated across, so that a title still looks like one.
    for merged in worksheet.merged_cells.ranges:
        if text := texts.get((merged.min_row, merged.min_col)):
            is_first = (merged.min_row, merged.min_col - 1) not in texts
            last_column = merged.min_col if is_first and not is_number(text) else merged.max_col
            rows = range(merged.min_row, merged.max_row + 1)
            texts |= dict.fromkeys(product(rows, range(merged.min_col, last_column + 1)), text)

    height = max((row for row, _ in texts), default=0)
    width = max((column for _, column in texts), default=0)
    if height * width > MAX_CELLS:
        raise ValueError(
            f"its cells span {worksheet.dimensions}; the limit is {MAX_CELLS:,} cells. Copy the "
            "table to a new workbook"
        )
    return [[texts.get((y + 1, x + 1), "") for x in range(width)] for y in range(height)]


def _has_a_boxed_header(worksheet: Worksheet) -> bool:
    """Whether one row has cells merged across and cells merged down over two rows.

    Since 0.4.0, such a header calls its curves by their whole headings, and programs rely on that.
    """
    ranges = worksheet.merged_cells.ranges
    across, down = ({x.min_row for x in ranges if x.size["rows"] == rows} for rows in (1, 2))
    return bool(across & down)


def _write_out(grid: Grid) -> _Text:
    """A line for each row, without the columns that are empty throughout."""
    columns = [column for column in zip(*grid, strict=True) if any(column)]
    if len(columns) == 1:  # Text that was pasted in, and never split into cells.
        return _Text([cell + "\n" for cell in columns[0]], DELIMITERS)

    text = io.StringIO()
    writer = csv.writer(text, delimiter=_DELIMITER, lineterminator="\n")
    writer.writerows(zip(*columns, strict=True))
    return _Text(text.getvalue().splitlines(keepends=True), (_DELIMITER,))


def _text(cell: Any) -> str:
    """The cell on one line: a number with all its digits, and with the % sign that it shows."""
    value = cell.value
    shown_as = _SPACING.sub("", cell.number_format)
    if cell.data_type != "n" or "%" not in shown_as:
        text = unicodedata.normalize("NFC", str(value))  # One spelling for each accented letter.
        return " ".join(text.split())
    # The percent format shows 0.009 as 0.9%, but a literal % is only put behind the number.
    if "%" in _LITERAL.sub("", shown_as):
        value = Decimal(str(value)).scaleb(2)
    return f"{value}%"
