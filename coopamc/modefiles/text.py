"""From lines of text, however they were saved, to named cells with line numbers."""

import csv
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .headers import Column, column, is_units_row

MAX_HEADER_LINE = 200
DELIMITERS = ",;\t| "
Layout = tuple[str, ...]


class Row(NamedTuple):
    line: int
    cells: dict[str, str]


class Sheet(NamedTuple):
    """`columns` has every heading that was understood, by role; `layout` the roles in use."""

    layout: Layout
    columns: dict[str, Column]
    rows: list[Row]
    line: int


class Header(NamedTuple):
    place: int
    delimiter: str
    columns: list[Column]


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = line.replace("\t", " ").strip()
    try:
        cells = next(csv.reader([line[:20_000]], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def candidate_headers(lines: list[str]) -> Iterator[Header]:
    for place, line in enumerate(lines[:MAX_HEADER_LINE]):
        for delimiter in DELIMITERS:
            if delimiter == " " and re.search(r"[,;|]", line):
                continue
            cells = _split_heading(line, delimiter)
            below = _split_heading("".join(lines[place + 1 : place + 2]), delimiter, units=True)
            if (
                len(below) <= len(cells)
                and is_units_row(below)
                and any(x.strip("#- ") for x in below)
            ):
                units = [x.strip("#()[]- ") for x in below] + [""] * len(cells)
                cells = [
                    f"{x} ({unit})" if unit else x for x, unit in zip(cells, units, strict=False)
                ]
            yield Header(place, delimiter, list(map(column, cells)))


def read_sheet(lines: list[str], layouts: Sequence[Layout]) -> Sheet | None:
    """The table under the best header that has all the roles of one of `layouts`."""
    found = []
    for header in candidate_headers(lines):
        best = _best_by_role(header.columns)
        for order, layout in enumerate(layouts):
            if set(layout) <= set(best):
                foreign = order > 1 or any(best[role].rank for role in layout)
                commented = lines[header.place].lstrip().startswith("#")  # As savetxt writes it.
                found.append(((foreign, commented, header.place, order), header, layout, best))
    if not found:
        return None
    rank, header, layout, best = min(found, key=lambda x: x[0])
    line = header.place + 1
    if not rank[0] and {"a", "per"} <= {
        role for x in found if x[0][:3] == rank[:3] for role in x[2]
    }:
        raise ValueError(
            f"line {line}: both coefficients (a, g) and curves (snr_db, per); keep one"
        )
    for role in layout:
        same = [x for x in header.columns if x[:2] == best[role][:2]]
        if len(same) > 1:
            raise ValueError(f"line {line}: {len(same)} columns mean {role}; keep one")
    rows = list(_rows(lines, header, {role: header.columns.index(x) for role, x in best.items()}))
    if not rows:
        raise ValueError(f"line {line}: there is a header, but no row below it")
    return Sheet(layout, best, rows, line)


def _split_heading(line: str, delimiter: str, units: bool = False) -> list[str]:
    if delimiter != " ":
        return split(line, delimiter)
    cells: list[str] = []
    for word in split(line.lstrip("#% "), delimiter):
        if cells and word.startswith(("(", "[")) and not units:
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def _best_by_role(columns: list[Column]) -> dict[str, Column]:
    return {x.role: x for x in sorted(columns, key=lambda x: -x.rank) if x.role}


def _rows(lines: list[str], header: Header, places: dict[str, int]) -> Iterator[Row]:
    width, first = len(header.columns), header.place + 1
    headings = [x.casefold() for x in split(lines[header.place], header.delimiter)]
    if header.delimiter == " ":
        lines = [line.replace("\t", " ").strip() + "\n" for line in lines]
    for line, cells in _records(lines, first, header.delimiter):
        if cells[0].casefold() == headings[0] and [x.casefold() for x in cells] == headings:
            continue  # Files that were joined repeat their header.
        if not cells[-1][:1].isdigit() and (is_units_row(cells) or _is_header(cells, header)):
            continue
        named = {role: cells[k] if k < len(cells) else "" for role, k in places.items()}
        if cells[0].startswith("#"):
            spaced = lines[line - 1].lstrip().startswith("# ") or cells[0].startswith("# ")
            if spaced or not re.fullmatch(r"[\d.,/ ]+", named.get("rate", "")):
                continue
            if not re.match(r"#\d+$", cells[0]):
                raise ValueError(
                    f"line {line}: {cells[0]!r} could be a comment or a mode; put a space after "
                    "the # for a comment, or an apostrophe before it for a name"
                )
        if any(cells[width:]):
            cure = "put a number with a decimal comma in quotes, or split the cells with semicolons"
            if header.delimiter == " ":
                cure = "put a name that has spaces in double quotes"
            raise ValueError(f"line {line}: {len(cells)} cells, but the header has {width}; {cure}")
        yield Row(line, named)


def _is_header(cells: list[str], header: Header) -> bool:
    return [column(cell).key for cell in cells] == [x.key for x in header.columns]


def _records(lines: list[str], start: int, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(lines[start:], delimiter=delimiter, skipinitialspace=True)
    line = start + 1
    try:
        for record in reader:
            cells = [cell.strip() for cell in record]
            if any(cell.count("\n") and delimiter in cell for cell in record):
                raise ValueError(
                    f"line {line}: a quotation mark opens here and takes in later rows"
                )
            if any(cells):
                yield line, cells
            line = start + reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"line {line}: {error}") from None
