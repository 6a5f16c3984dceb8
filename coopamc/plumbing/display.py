"""Tables for terminals and notebooks, in which users' text stays text."""

import html
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

_FORMULA = re.compile(r"'*[=+\-@#\t\r]")


@dataclass(frozen=True, repr=False)
class Table:
    """A titled table that shows its first and last rows when it is long."""

    title: str
    columns: Mapping[str, Any]
    digits: int = 4
    max_rows: int = 12

    def _rows(self) -> list[list[str]]:
        columns = [np.ravel(column) for column in self.columns.values()]
        count = len(columns[0])
        half = self.max_rows // 2
        shown = range(count) if count <= self.max_rows else [*range(half), *range(-half, 0)]
        rows = [[self._cell(column[i]) for column in columns] for i in shown]
        if count > self.max_rows:
            rows.insert(half, ["…"] * len(columns))
        return [list(self.columns), *rows]

    def _cell(self, value: Any) -> str:
        if isinstance(value, float):
            return "–" if np.isnan(value) else f"{value:.{self.digits}g}"
        return "".join(c if c.isprintable() else " " for c in str(value))

    def __repr__(self) -> str:
        rows = self._rows()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in rows]
        return "\n".join([self.title, *lines] if self.title else lines)

    def _repr_html_(self) -> str:
        head, *body = ([html_text(cell) for cell in row] for row in self._rows())
        title = f"<p>{html_text(self.title)}</p>" if self.title else ""
        header = "".join(f"<th>{cell}</th>" for cell in head)
        rows = "".join("<tr><td>" + "</td><td>".join(row) + "</td></tr>" for row in body)
        return f"{title}<table><thead><tr>{header}</tr></thead><tbody>{rows}</tbody></table>"


class ShownAsTable:
    """Gives a class that has `_table` its text and HTML forms."""

    _table: Any

    def __str__(self) -> str:
        return repr(self._table())

    __repr__ = __str__

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()


def html_text(text: str) -> str:
    # MathJax pairs delimiters only within one element, so a span disarms each of them.
    return re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(text))


def csv_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run, or that looks like a comment."""
    return "'" + text if _FORMULA.match(text) else text


def from_csv_text(text: str) -> str:
    """Undo `csv_text`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
