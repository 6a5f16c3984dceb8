"""From the bytes of a table, however it was saved, to named cells with line numbers."""

import codecs
import csv
import io
import re
import unicodedata
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

MAX_BYTES = 2_000_000
_MAX_HEADER_LINE = 200
_DELIMITERS = ",;\t|"
_ALIASES = {"bler": "per", "fer": "per", "snrdb": "snr_db"}
COEFFICIENTS = ("mode", "rate", "a", "g")
CURVES = ("mode", "rate", "snr_db", "per")


class Row(NamedTuple):
    line: int
    cells: dict[str, str]


class Sheet(NamedTuple):
    """`columns` is `COEFFICIENTS` or `CURVES`; `percent` is set by a header such as PER (%)."""

    columns: tuple[str, ...]
    rows: list[Row]
    percent: bool


def read_sheet(path: Path) -> Sheet:
    text, guessed = _decode(_read(path))
    lines = io.StringIO(text, newline=None).readlines()
    start, delimiter, header = _find_header(lines)
    keys = [_key(cell) for cell in header]
    columns = _choose_columns(keys, start + 1)
    rows = []
    for line, cells in _records(lines, start + 1, delimiter):
        if [_key(cell) for cell in cells] == keys:
            continue  # Files that were joined repeat their header.
        named = dict(zip(keys, cells, strict=False))
        if cells[0].startswith("#"):
            if not re.fullmatch(r"[\d.,/ ]+", named.get("rate", "")) or cells[0].startswith("# "):
                continue
            if not re.match(r"#\d+$", cells[0]):
                raise ValueError(
                    f"line {line}: {cells[0]!r} could be a comment or a mode; put a space after "
                    "the # for a comment, or an apostrophe before it for a name"
                )
        if any(cells[len(keys) :]):
            raise ValueError(
                f"line {line}: {len(cells)} cells, but the header has {len(keys)}; if a number "
                "has a decimal comma, put it in quotes or separate the cells with semicolons"
            )
        rows.append(Row(line, {column: named.get(column, "") for column in columns}))
    if not rows:
        raise ValueError(f"line {start + 1}: there is a header, but no row below it")
    if guessed and (odd := [row for row in rows if not row.cells["mode"].isascii()]):
        warnings.warn(
            f"{path.name}, line {odd[0].line}: not UTF-8, so the name {odd[0].cells['mode']!r} was "
            "read as Windows-1252; if it looks wrong, save the file as UTF-8",
            stacklevel=4,
        )
    return Sheet(columns, rows, percent=columns == CURVES and "%" in header[keys.index("per")])


def _read(path: Path) -> bytes:
    if not path.is_file():
        raise FileNotFoundError(f"there is no mode file at {path.absolute()}")
    if (size := path.stat().st_size) > MAX_BYTES:
        raise ValueError(f"the file has {size:,} bytes; the limit is {MAX_BYTES:,}")
    return path.read_bytes()


def _decode(data: bytes) -> tuple[str, bool]:
    """The text, and whether its encoding is a guess."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError("this is a spreadsheet workbook or an archive; save the table as CSV")
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif data.count(0) > len(data) // 4:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    else:
        encoding = "utf-8-sig"
    try:
        text, guessed = data.decode(encoding), False
    except UnicodeDecodeError as error:
        if encoding != "utf-8-sig":
            raise ValueError(f"byte {error.start}: the {encoding} text is damaged") from None
        text, guessed = data.decode("cp1252", errors="replace"), True
    return unicodedata.normalize("NFC", text).replace("\ufeff", "").rstrip("\x1a\0"), guessed


def _key(cell: str) -> str:
    """'SNR (dB)' is snr_db, and 'Rate [bit/symbol]' is rate."""
    cell = cell.casefold()
    forms = (re.sub(r"[\W_]", "", form) for form in (cell, re.sub(r"[(\[].*", "", cell)))
    keys = [_ALIASES.get(form, form) for form in forms]
    # A column such as 'a (dB)' or 'PER (log10)' holds something else.
    plain_unit = keys[1] in ("mode", "rate")
    return keys[1] if plain_unit else keys[0]


def _find_header(lines: list[str]) -> tuple[int, str, list[str]]:
    """The first line with every column of either format."""
    closest: tuple[int, int, list[str]] = (0, 0, [])
    commented = None
    for number, line in enumerate(lines[:_MAX_HEADER_LINE]):
        for delimiter in _DELIMITERS:
            cells = next(
                csv.reader([line[:20_000]], delimiter=delimiter, skipinitialspace=True), []
            )
            keys = set(map(_key, cells))
            for columns in (COEFFICIENTS, CURVES):
                missing = [column for column in columns if column not in keys]
                if not missing and not line.lstrip().startswith("#"):
                    return number, delimiter, cells
                if not missing:
                    commented = number, delimiter, cells  # As numpy.savetxt writes it.
                closest = max(closest, (4 - len(missing), -number, missing))
    if commented:
        return commented
    found, line_before, missing = closest
    cause = f"line {1 - line_before}: the header lacks {' and '.join(missing)}"
    if found < 2:
        cause = f"no header in lines 1 to {_MAX_HEADER_LINE}"
    raise ValueError(
        f"{cause}; the columns must "
        f"be {', '.join(COEFFICIENTS)} or {', '.join(CURVES)}, split by commas, semicolons or tabs"
    )


def _choose_columns(keys: list[str], line: int) -> tuple[str, ...]:
    kinds = [columns for columns in (COEFFICIENTS, CURVES) if set(columns) <= set(keys)]
    if len(kinds) > 1:
        raise ValueError(
            f"line {line}: both coefficients (a, g) and curves (snr_db, per); keep one"
        )
    for column in kinds[0]:
        if keys.count(column) > 1:
            raise ValueError(f"line {line}: {keys.count(column)} columns mean {column}; keep one")
    return kinds[0]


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
