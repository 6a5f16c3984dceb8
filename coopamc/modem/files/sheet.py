"""A file as a table of text cells, and the record of how it was read.

A place says for messages where something stands in the file, such as "line 7". A column's role
is what its heading says that it holds, such as "snr_db" or "per".
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from ...plumbing.warn import warn
from .headings import Column

_MOST_PLACES_NAMED = 8


class Row(NamedTuple):
    """A row of data, with a cell for every column."""

    place: str
    cells: list[str]

    def cell(self, column: Column) -> str:
        return self.cells[column.position]


@dataclass
class Sheet:
    """One file's table.

    Attributes:
        place: where its header is.
        columns: its columns, from left to right.
        rows: its rows of data.
        lines_above: the lines above its header or first row, and the name of its worksheet.
        used: what each column was taken for, in words. It is filled in as the sheet is read,
            and a column that never enters it was left out.
    """

    place: str
    columns: list[Column]
    rows: list[Row]
    lines_above: list[str] = field(default_factory=list)
    used: dict[Column, str] = field(default_factory=dict)

    def having(self, *roles: str) -> list[Column]:
        """The columns that have any of these roles."""
        return [column for column in self.columns if column.role in roles]

    def has(self, *roles: str) -> bool:
        """Whether there is a column for every one of these roles."""
        return all(self.having(role) for role in roles)

    def has_headings(self) -> bool:
        return any(column.heading for column in self.columns)

    def cells(self, column: Column) -> list[str]:
        """The column's cell in every row."""
        return [row.cell(column) for row in self.rows]

    def left_out(self) -> list[Column]:
        """The columns that have not been used so far."""
        return [column for column in self.columns if column not in self.used]

    def account(self) -> list[str]:
        """A line for each used column, on what it was taken for, and one that lists the others."""
        taken = [f"{column.name!r} is {self.used[column]}" for column in sorted(self.used)]
        left_out = [repr(column.name) for column in self.left_out() if column.name]
        return [*taken, f"left out: {', '.join(left_out) or 'nothing'}"]


@dataclass
class Reading:
    """One call of `read_modes`: two of its options, and the doubts that arise on the way.

    A doubt is held back until the file has been read, and then makes one warning for all the
    places that it concerns.
    """

    noise_dbm: float | None = None
    threshold_per: float | None = None
    _places_by_doubt: dict[str, list[str]] = field(default_factory=dict)

    def note(self, place: str, doubt: str) -> None:
        self._places_by_doubt.setdefault(doubt, []).append(place)

    def give_warnings(self, file_name: str) -> None:
        for doubt, noted in self._places_by_doubt.items():
            places = list(dict.fromkeys(noted))  # Each once, in order.
            listed = ", ".join(places[:_MOST_PLACES_NAMED])
            if len(places) > _MOST_PLACES_NAMED:
                listed += f" and {len(places) - _MOST_PLACES_NAMED} more"
            warn(f"{file_name}, {listed}: {doubt}")
