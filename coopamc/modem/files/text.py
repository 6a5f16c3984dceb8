"""From lines of text, however they were saved, to a `Sheet`."""

import csv
import re
from collections.abc import Iterator

from .decoding import ARRAYS
from .headings import LINEAR, PER_BIT, POWER, UNIT, Column, column, is_name
from .numbers import NUMBER
from .sheet import Row, Sheet

MAX_HEADER_LINE = 200
# A header is judged by how it fits so many lines below it.
_JUDGED_LINES = 60
# Two spaces stand for a tab or any wider gap. A comma comes last, since it may be a decimal mark.
_DELIMITERS = ";", "\t", "|", "  ", " ", ","
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A)|%")  # A spreadsheet's #DIV/0! is no comment.


def read_text(lines: list[str]) -> Sheet:
    """The table under the header that fits best, or else bare columns with the SNR first."""
    top = lines[: MAX_HEADER_LINE + _JUDGED_LINES]
    grids = {x: [_split(line, x) for line in top] for x in _DELIMITERS}
    if headers := [x for delimiter in grids for x in _headers(top, grids[delimiter], delimiter)]:
        _, place, delimiter, columns = max(headers, key=lambda x: x[0])
        columns = _named_from_above(columns, grids[delimiter][place - 1] if place else [])
    else:
        place, delimiter, columns = _bare(lines, grids)
    sheet = Sheet(f"line {max(place + 1, 1)}", columns, [])
    sheet.rows = list(_rows(lines, place + 1, delimiter, sheet))
    if not sheet.rows:
        raise ValueError(f"{sheet.place}: there is a header, but no row below it")
    return sheet


def _split(line: str, delimiter: str) -> list[str]:
    return next(_records([line[:20_000]], 0, delimiter), (0, []))[1]


def _records(lines: list[str], start: int, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each record's line number and cells, without the empty ones at its end."""
    spaced = {" ": lambda x: x.replace("\t", " "), "  ": lambda x: re.sub(r"\s\s+", "\t", x)}
    if delimiter in spaced:
        lines = [spaced[delimiter](x.strip()) + "\n" for x in lines]
    mark, line = delimiter.replace("  ", "\t"), start + 1
    reader = csv.reader(lines[start:], delimiter=mark, skipinitialspace=True)
    try:
        for record in reader:
            if any("\n" in x[:-1] and mark in x for x in record):
                raise csv.Error("a quotation mark opens here and takes in later rows")
            cells = [x.strip() for x in record]
            yield line, cells[: max((k + 1 for k, x in enumerate(cells) if x), default=0)]
            line = start + reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"line {line}: {error}") from None


def _numbers_in(cells: list[str]) -> int:
    """0 for a comment, or for a header in which the modes have numbers for names."""
    count = sum(bool(NUMBER.fullmatch(x)) for x in cells)
    return count and count * (not _COMMENT.match(cells[0]) and column(0, cells[0]).role != "snr_db")


def _is_mostly_numbers(cells: list[str]) -> bool:
    return _numbers_in(cells) > max(1, len(cells) / 2)


def _is_units(cells: list[str]) -> bool:
    return all(UNIT.fullmatch(x) for cell in cells if (x := cell.strip("#-= ")))


def _headers(
    lines: list[str], grid: list[list[str]], delimiter: str
) -> Iterator[tuple[tuple[float, ...], int, str, list[Column]]]:
    """Each line that could be the header, with its merit. None lies below its own rows."""
    widths = [len(cells) if _numbers_in(cells) else 0 for cells in grid]
    rows = [len(cells) * _is_mostly_numbers(cells) for cells in grid]
    for place, line in enumerate(lines[:MAX_HEADER_LINE]):
        if delimiter.startswith(" ") and re.search(r"[,;|]", re.sub(r"[(\[].*?[)\]]", "", line)):
            continue
        columns = _columns(line, "".join(lines[place + 1 : place + 2]), delimiter)
        roles, width = {x.role for x in columns} - {""}, len(columns)
        below = [x for x in widths[place + 1 : place + 1 + _JUDGED_LINES] if x]
        exactly = delimiter.startswith(" ") and "note" not in roles
        fits = width > 1 and any(
            x == width if exactly else 1 < x <= width or "note" in roles for x in below
        )
        is_a_row = rows[place] or (widths[place] and "snr_db" not in roles)
        if len(roles) >= (1 if fits else 3) and not is_a_row and width not in rows[:place]:
            exact, plain = below.count(width) / max(len(below), 1), not _COMMENT.match(line.strip())
            merit = fits, min(len(roles), 4), plain, exact, any(widths[place + 1 : place + 2])
            yield merit, place, delimiter, columns


def _columns(line: str, below: str, delimiter: str) -> list[Column]:
    """The headings of a line, with the units that stand beside or below them."""
    headings: list[str] = []
    for word in _split(re.sub(r"^\s*[#%]+ *", "", line), delimiter):
        headings.append(word)
        for n in (3, 2) if delimiter == " " else ():
            if is_name(joined := " ".join(headings[-n:])) or (n == 2 and UNIT.fullmatch(word)):
                headings[-n:] = [joined]
                break
    if _is_units(units := _split(below.lstrip("# "), delimiter)) and len(units) <= len(headings):
        for k, unit in enumerate(x.strip("()[]-= ") for x in units):
            headings[k] += f" ({unit})" * bool(unit)
    # A spreadsheet's last columns may have cells, and no heading.
    unnamed = len(line.rstrip()) - len(line.rstrip().rstrip(delimiter))
    return [column(*x) for x in enumerate(headings + [""] * unnamed)]


def _named_from_above(columns: list[Column], above: list[str]) -> list[Column]:
    """Curves that are headed Y, by a number, or all alike, may have their names a line higher."""
    headings = [x.heading for x in columns if x.role != "snr_db" and x.heading]
    nameless = len(set(headings)) < len(headings) or all(
        x in "Yy" or NUMBER.fullmatch(x) for x in headings
    )
    if nameless and max(x.place for x in columns if x.heading) <= len(above) <= len(columns):
        names = [x.lstrip("#% ") for x in above] + [""]
        for k, own in enumerate(columns[: len(names)]):
            named = column(k, names[k] or names[k - 1] or own.name)
            role = named.role if named.role == "not a PER" and own.role != "snr_db" else own.role
            columns[k] = own._replace(name=own.name if role == "snr_db" else named.name, role=role)
    return columns


def _bare(lines: list[str], grids: dict[str, list[list[str]]]) -> tuple[int, str, list[Column]]:
    """The place of the line above the first row, the delimiter and the columns."""
    starts = [
        (k, x) for x in grids for k, cells in enumerate(grids[x]) if _is_mostly_numbers(cells)
    ]
    if not starts:
        raise ValueError(
            f"no header or row of numbers in {MAX_HEADER_LINE} lines. The columns must be "
            f"mode, rate, a, g; or mode, rate, snr_db, per. For JSON, XML or source code, "
            f"{ARRAYS}"
        )
    first, delimiter = min(starts, key=lambda x: x[0])
    above = next((x for x in reversed(lines[:first]) if x.strip()), "")
    cells, width = _split(above, delimiter), len(_split(lines[first], delimiter))
    said = column(0, above)
    if len(cells) == width and _numbers_in(cells):
        first -= 1  # A first row with a bad cell is an error to report, not a title to skip.
    elif (
        len(_columns(above, "", delimiter)) == width > 2
        or said.says(f"{PER_BIT}|{LINEAR}|{POWER}")
        or any(column(0, x).role == "not a PER" for x in said.words.split())
    ):
        raise ValueError(
            f"line {first}: {above.strip()[:60]!r} is not one heading for each of the {width} "
            "columns, with an SNR such as snr_db among them; put commas between the headings"
        )
    width = max(len(x) for _, x in _records(lines, first, delimiter) if _numbers_in(x))
    columns = [Column(k, "", "", "" if k else "snr_db", 0, f"column {k + 1}") for k in range(width)]
    return first - 1, delimiter, columns


def _rows(lines: list[str], first: int, delimiter: str, sheet: Sheet) -> Iterator[Row]:
    width, spaced = len(sheet.columns), delimiter.startswith(" ")
    header = [x.casefold() for x in _split(lines[first - 1], delimiter)] * bool(
        sheet.columns[0].heading
    )
    # Between spaces, only a last column of notes can be told to be empty, or to be longer.
    noted = spaced and sheet.columns[-1].role == "note"
    for line, cells in _records(lines, first, delimiter):
        # Files that were joined repeat their header.
        if _is_units(cells) or [x.casefold() for x in cells] == header:
            continue
        if _COMMENT.match(cells[0]) and not _is_a_mode(line, lines[line - 1], cells, sheet):
            continue
        if (not noted and len(cells) > width) or (spaced and 1 < len(cells) < width - noted):
            cure = (
                "put a name or heading that has spaces in quotes, and NaN for a missing point"
                if spaced
                else "put a number with a decimal comma in quotes, or use semicolons between cells"
            )
            raise ValueError(f"line {line}: {len(cells)} cells, but {width} columns; {cure}")
        yield Row(f"line {line}", cells + [""] * (width - len(cells)))


def _is_a_mode(line: int, text: str, cells: list[str], sheet: Sheet) -> bool:
    """Whether a row that starts like a comment is a mode with a name such as #3."""
    rates = (x for k in sheet.having("rate") for x in cells[k.place : k.place + 1])
    if re.match(r'\s*"?[#%] ', text) or not any(map(NUMBER.fullmatch, rates)):
        return False
    if not re.fullmatch(r"#\d+|%.*", cells[0]):
        raise ValueError(
            f"line {line}: {cells[0]!r} could be a comment or a mode; put a space after the # for "
            "a comment, or an apostrophe before it for a name"
        )
    return True
