"""A file per mode, named in an index with the columns mode, rate, file."""

from pathlib import Path

from ..measured.curve import Points
from .columns import find_block
from .decoding import Budget, lines_of
from .headers import Column
from .matlab import read_matlab
from .points import RawPoint, Reading, checked_points, raw_points
from .refusal import refusal
from .text import Row, read_sheet

INDEX = ("mode", "rate", "file")
_MEMBERS = [("snr_db", "per"), ("snr_db", "errors", "packets"), INDEX]


def read_member(folder: Path, row: Row, rate: float, budget: Budget, reading: Reading) -> Points:
    name = row.cells["file"]
    if not name:
        raise ValueError(f"line {row.line}: file is empty; name the file of this mode's curve")
    path = folder / name
    if not path.exists():
        path = folder / name.replace("\\", "/")
    try:
        raw, axis = _curve(budget.read(path), row.cells["mode"], budget, reading)
        return checked_points(raw, axis, rate, reading, name)
    except (ValueError, OSError) as error:
        kind = FileNotFoundError if isinstance(error, FileNotFoundError) else ValueError
        raise kind(f"line {row.line} names {name!r}: {error}") from None


def _curve(
    data: bytes, mode: str, budget: Budget, reading: Reading
) -> tuple[list[RawPoint], Column]:
    if data.startswith(b"MATLAB"):
        return read_matlab(data, budget)
    lines, _ = lines_of(data)
    if sheet := read_sheet(lines, _MEMBERS):
        if sheet.layout == INDEX:
            raise ValueError("that is an index too, and an index must name curves")
        rows = sheet.rows
        if len(modes := {row.cells.get("mode") for row in rows} - {""}) > 1:
            rows = [row for row in rows if row.cells["mode"] == mode]
        if not rows:
            raise ValueError(f"it holds {len(modes)} modes, and none is called {mode!r}")
        return raw_points(sheet, rows, reading), sheet.columns["snr_db"]
    if not (block := find_block(lines)):
        raise refusal(lines, _MEMBERS[:2])
    if len(block.names) > 1 and mode not in block.names:
        raise ValueError(
            f"it has {len(block.names) + 1} columns; keep the SNR and the PER, or add a header"
        )
    return block.curve(block.names.index(mode) if mode in block.names else 0, reading), block.axis
