"""From a file on disk to lines of text, or to the reason why it is not a table."""

import codecs
import io
import unicodedata
from pathlib import Path

from ..measured.table import SAVED_MARK

MAX_BYTES = 2_000_000
# A table built from arrays can be larger, and what was saved must open again.
MAX_SAVED_BYTES = 200_000_000
ARRAYS = "load it yourself and pass the arrays to ModeTable.from_curves"
_NOT_TEXT = {
    (
        b"PK\x03\x04",
        b"\xd0\xcf\x11\xe0",
    ): "a spreadsheet workbook or an archive; save the table as CSV",
    (b"MATLAB",): "a MATLAB file, which has no rates; name it in an index: mode, rate, file",
    (b"\x1f\x8b", b"BZh9", b"\xfd7zXZ"): "compressed; unpack it first",
    (
        b"%PDF",
        b"\x89PNG",
        b"\xff\xd8\xff",
    ): "a picture or a PDF; digitize its curves into a CSV file",
    (b"\x93NUMPY", b"\x89HDF"): f"a NumPy or HDF5 file; {ARRAYS}",
    tuple(bytes([0x80, n]) for n in range(2, 6)): f"a pickle, which could run code; {ARRAYS}",
    (b"version https://git-lfs",): "a Git LFS pointer; fetch the real file",
}


class Budget:
    """The size limit, which an index shares with the files that it names."""

    def __init__(self) -> None:
        self.spent = 0

    def read(self, path: Path) -> bytes:
        if not path.is_file():
            raise FileNotFoundError(f"there is no mode file at {path.absolute()}")
        subject = "the index and its files have" if self.spent else "the file has"
        with path.open("rb") as file:
            saved = not self.spent and file.readline(100).startswith(f"# {SAVED_MARK}".encode())
        self.spend(path.stat().st_size, subject, MAX_SAVED_BYTES if saved else MAX_BYTES)
        return path.read_bytes()

    def spend(self, size: int, subject: str, limit: int = MAX_BYTES) -> None:
        self.spent += size
        if self.spent > limit:
            raise ValueError(
                f"{subject} {self.spent:,} bytes; the limit is {limit:,}. "
                f"Thin the points, or {ARRAYS}"
            )


def lines_of(data: bytes) -> tuple[list[str], bool]:
    """The lines, and whether their encoding is a guess."""
    for marks, cause in _NOT_TEXT.items():
        if data.startswith(marks):
            raise ValueError(f"this is {cause}")
    text, guessed = _decode(data)
    if sum(not (c.isprintable() or c.isspace()) for c in text[:2000]) > 2 + len(text[:2000]) / 50:
        raise ValueError(f"this is a binary file, not a table; {ARRAYS}")
    return io.StringIO(text, newline=None).readlines(), guessed


def _decode(data: bytes) -> tuple[str, bool]:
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
