"""Tables for terminals and notebooks, in which users' text stays text."""

import html
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

# How a cell starts if a spreadsheet would run it, or a reader would take it for a comment. Leading
# apostrophes count too, so that text which already has one can be told from escaped text.
_FORMULA = re.compile(r"'*[=+\-@#\t\r]")


@dataclass(frozen=True, repr=False)
class Table:
    """A titled table that shows its first and last rows when it is long.

    Attributes:
        title: the line above the table, or "" for none.
        columns: each heading with its values. All have one size, and are flattened.
        digits: the significant digits of a float.
        max_rows: the most rows of values that are shown.
    """

    title: str
    columns: Mapping[str, Any]
    digits: int = 4
    max_rows: int = 12

    def _rows(self) -> list[list[str]]:
        """The text of each cell, row by row, with the headings first."""
        headings = list(self.columns)
        columns = [np.ravel(column) for column in self.columns.values()]
        count = len(columns[0])

        def rows_from(start: int, stop: int) -> list[list[str]]:
            return [[self._cell(column[row]) for column in columns] for row in range(start, stop)]

        if count <= self.max_rows:
            return [headings, *rows_from(0, count)]
        half = self.max_rows // 2
        gap = ["…"] * len(columns)
        return [headings, *rows_from(0, half), gap, *rows_from(count - half, count)]

    def _cell(self, value: Any) -> str:
        """One value as text. NaN is a dash, and a control character becomes a space."""
        if isinstance(value, float):
            return "–" if np.isnan(value) else f"{value:z.{self.digits}g}"
        return "".join(letter if letter.isprintable() else " " for letter in str(value))

    def __repr__(self) -> str:
        rows = self._rows()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = [self.title] if self.title else []
        for row in rows:
            cells = [cell.rjust(width) for cell, width in zip(row, widths, strict=True)]
            lines.append("  ".join(cells))
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        headings, *rows = self._rows()
        title = f"<p>{html_text(self.title)}</p>" if self.title else ""
        head = _html_row(headings, "th")
        body = "".join(_html_row(row, "td") for row in rows)
        return f"{title}<table><thead>{head}</thead><tbody>{body}</tbody></table>"


def _html_row(cells: list[str], tag: str) -> str:
    tagged = "".join(f"<{tag}>{html_text(cell)}</{tag}>" for cell in cells)
    return f"<tr>{tagged}</tr>"


class ShownAsTable:
    """Gives a class its text and HTML forms, from its method `_table`, which returns a `Table`."""

    _table: Any

    def __str__(self) -> str:
        return repr(self._table())

    __repr__ = __str__

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        """The text form in IPython, which stays a table where a subclass shortens its `repr`."""
        printer.text(str(self))

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()


def html_text(text: str) -> str:
    """Escape `text`, so that a page shows it as neither markup nor mathematics."""
    # MathJax pairs delimiters only within one element, so a span disarms each of them.
    return re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(text))


def csv_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run, or that looks like a comment."""
    return "'" + text if _FORMULA.match(text) else text


def from_csv_text(text: str) -> str:
    """Undo `csv_text`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
