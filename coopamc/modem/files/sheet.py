"""A file as named columns of text, and the record of how it was read."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from ...plumbing.warn import warn
from .headings import Column

_MOST_PLACES = 8


class Row(NamedTuple):
    """`place` is such as "line 7". There is a cell for every column."""

    place: str
    cells: list[str]


@dataclass
class Sheet:
    """`place` is that of the header. `used` says what each column was taken for."""

    place: str
    columns: list[Column]
    rows: list[Row]
    used: dict[Column, str] = field(default_factory=dict)

    def having(self, *roles: str) -> list[Column]:
        return [x for x in self.columns if x.role in roles]

    def has(self, *roles: str) -> bool:
        return all(map(self.having, roles))

    def cells(self, column: Column) -> list[str]:
        return [row.cells[column.place] for row in self.rows]

    def account(self) -> list[str]:
        left_out = [repr(x.name) for x in self.columns if x not in self.used and x.name]
        taken = [f"{x.name!r} is {self.used[x]}" for x in sorted(self.used)]
        return [*taken, f"left out: {', '.join(left_out) or 'nothing'}"]


@dataclass
class Reading:
    """The user's options, and the `notes` to warn of, each with the places that it concerns."""

    noise_dbm: float | None = None
    threshold_per: float | None = None
    notes: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def tell(self, file_name: str) -> None:
        for note, places in self.notes.items():
            places = list(dict.fromkeys(places))
            more = f" and {len(places) - _MOST_PLACES} more" * (len(places) > _MOST_PLACES)
            warn(f"{file_name}, {', '.join(places[:_MOST_PLACES])}{more}: {note}")
