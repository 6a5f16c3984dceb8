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
from collections.abc import Callable
from decimal import Decimal
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Any

from .decoding import NUMPY_FILE, refusing_damage
from .header import NoTableError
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
# What else a zip archive may be, by how the name of one of its parts ends.
_OTHER_ARCHIVES = {
    ".npy": NUMPY_FILE,
    "content.xml": "an OpenDocument file, such as .ods; save the table as .xlsx or CSV",
    "workbook.bin": "a binary workbook (.xlsb); save it as .xlsx or CSV",
    "word/document.xml": "a Word document; copy the table into a workbook or a CSV file",
}
_DAMAGED = (
    "this workbook or archive is damaged; copy it again, or open it in a spreadsheet program and "
    "save the table as CSV"
)
_STRICT_NAMESPACE = b"http://purl.oclc.org/ooxml/spreadsheetml/main"
# A script cannot compute the formulas that it writes, so it asks the next program to do so.
_ASKS_FOR_CALCULATION = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
# The XML tag that opens a formula, <f>, which may have a prefix or attributes.
_FORMULA = re.compile(rb"<(\w+:)?f[\s>/]")


class Workbook:
    """The worksheets of one file, with the values that a spreadsheet program stored in them.

    Before anything is unpacked, `count_bytes` is told how much that will be, and may refuse.
    """

    def __init__(self, data: bytes, count_bytes: Callable[[int], None]) -> None:
        content = _unpack(data, count_bytes)
        if _STRICT_NAMESPACE in content:
            raise ValueError("this is Strict Open XML; save it as an ordinary workbook, or as CSV")
        _check_filled_ranges(content)
        self._asks_for_calculation = bool(_ASKS_FOR_CALCULATION.search(content))
        # openpyxl gives either the stored results or the formulas. Without any, the two are alike.
        self._values = _worksheets(data, stored_results=True)
        self._formulas = self._values
        if _FORMULA.search(content):
            self._formulas = _worksheets(data, stored_results=False)

    def choose(self, title: str | None) -> str:
        """`title` if there is such a worksheet, or for None, the one that can be meant."""
        if title is None:
            return self._only_table
        if title not in self._values:
            raise ValueError(f"it has no sheet {title!r}; it has {_listed(list(self._values))}")
        return title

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
            _check_formulas(self._values[title], self._formulas[title], self._asks_for_calculation)
            sheet = _read_grid(_grid(self._values[title]))
        except ValueError as error:
            raise type(error)(f"sheet {title!r}: {error}") from None
        sheet.lines_above.append(f"the sheet {title}")
        if _has_a_boxed_header(self._values[title]):
            sheet.columns = [x._replace(name=x.heading or x.name) for x in sheet.columns]
        return sheet

    def _has_a_table(self, title: str) -> bool:
        """Whether it has a header or a row of numbers, or could have, for all that is known."""
        try:
            self.read(title)
        except ValueError as error:  # Any other fault may hide a table.
            return not isinstance(error, NoTableError)
        return True


def _listed(titles: list[str]) -> str:
    return ", ".join(repr(title) for title in titles)


def _unpack(data: bytes, count_bytes: Callable[[int], None]) -> bytes:
    """All the workbook's parts, one after the other. Any other zip archive is refused."""
    with refusing_damage(_DAMAGED):
        archive = zipfile.ZipFile(io.BytesIO(data))
    parts = archive.infolist()
    if not any(_WORKBOOK_PART.fullmatch(part.filename) for part in parts):
        for ending, description in _OTHER_ARCHIVES.items():
            if any(part.filename.endswith(ending) for part in parts):
                raise ValueError(f"this is {description}")
        raise ValueError("this is a zip archive; unpack it first")

    count_bytes(sum(part.file_size for part in parts))  # `zipfile` never unpacks more than that.
    with refusing_damage(_DAMAGED):
        return b"".join(archive.read(part) for part in parts)


def _check_filled_ranges(content: bytes) -> None:
    """A range takes a few bytes however large it is, so the limit on bytes does not bound this."""
    from openpyxl.worksheet.cell_range import CellRange  # Slow to import.

    with refusing_damage(_DAMAGED):
        sizes = [CellRange(cells.decode()).size for cells in _FILLED_RANGE.findall(content)]
    filled_cells = sum(size["rows"] * size["columns"] for size in sizes)
    if filled_cells > MAX_CELLS:
        raise ValueError(f"it merges or links {filled_cells:,} cells; the limit is {MAX_CELLS:,}")


def _worksheets(data: bytes, stored_results: bool) -> dict[str, Worksheet]:
    """The worksheets, by title."""
    from openpyxl import load_workbook  # Slow to import.

    # openpyxl warns of features that it drops, such as sparklines.
    with refusing_damage(_DAMAGED), warnings.catch_warnings(action="ignore"):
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


def _read_grid(grid: Grid) -> Sheet:
    """Read it as text with a line for each row, without the columns that are empty throughout."""
    columns = [column for column in zip(*grid, strict=True) if any(column)]
    if len(columns) == 1:  # Text that was pasted in, and never split into cells.
        return read_text([cell + "\n" for cell in columns[0]])

    text = io.StringIO()
    writer = csv.writer(text, delimiter=_DELIMITER, lineterminator="\n")
    writer.writerows(zip(*columns, strict=True))
    return read_text(text.getvalue().splitlines(keepends=True), (_DELIMITER,))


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
