"""From a file's bytes to lines of text, or to the reason why it is not text."""

import codecs
import io
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

# The ways in for any file that cannot be read. They are the passage that opens docs/files.md.
USE_ARRAYS = "load it yourself and pass the arrays to ModeTable.from_curves (top of docs/files.md)"
NOT_A_LAYOUT = (
    "This is not a layout that coopamc reads. Write the four columns mode, rate, snr_db, per; or "
    + USE_ARRAYS
)
NUMPY_FILE = f"a NumPy or HDF5 file; {USE_ARRAYS}"
ZIP = b"PK\x03\x04"
# What a file is, and the bytes that such a file may start with.
_NOT_TEXT = {
    "a workbook or a zip archive; save the table as CSV": (ZIP,),
    "an .xls workbook, or one with a password; save it as .xlsx without one, or as CSV": (
        b"\xd0\xcf\x11\xe0",
    ),
    "compressed; unpack it first": (b"\x1f\x8b", b"BZh9", b"\xfd7zXZ"),
    "a picture or a PDF; digitize its curves into a CSV file": (
        b"%PDF",
        b"\x89PNG",
        b"\xff\xd8\xff",
    ),
    NUMPY_FILE: (b"\x93NUMPY", b"\x89HDF"),
    f"a pickle, which could run code; {USE_ARRAYS}": (
        b"\x80\x02",
        b"\x80\x03",
        b"\x80\x04",
        b"\x80\x05",
    ),
    "a Git LFS pointer; fetch the real file": (b"version https://git-lfs",),
}
# This many characters are looked at to tell whether a file is binary.
_SAMPLE_LENGTH = 2000
_BYTE_ORDER_MARK = "\ufeff"
# DOS ends a file with Ctrl-Z, and some programs pad one with zeros.
_END_PADDING = "\x1a\0"


class Text(NamedTuple):
    """A file's lines, with "\\n" for any line end, and whether Windows-1252 was assumed."""

    lines: list[str]
    encoding_is_guessed: bool


def decode(data: bytes) -> Text:
    """Read the bytes as Unicode, or as Windows-1252 if they should be UTF-8 and are not."""
    for description, first_bytes in _NOT_TEXT.items():
        if data.startswith(first_bytes):
            raise ValueError(f"this is {description}")

    encoding = _unicode_encoding(data)
    try:
        text = data.decode(encoding)
        is_guessed = False
    except UnicodeDecodeError as error:
        if encoding != "utf-8-sig":
            raise ValueError(f"byte {error.start}: the {encoding} text is damaged") from None
        text = data.decode("cp1252", errors="replace")
        is_guessed = True

    text = unicodedata.normalize("NFC", text)  # One spelling for each accented letter.
    text = text.replace(_BYTE_ORDER_MARK, "").rstrip(_END_PADDING)
    if _looks_binary(text[:_SAMPLE_LENGTH]):
        raise ValueError(f"this is a binary file, not a table; {USE_ARRAYS}")
    return Text(io.StringIO(text, newline=None).readlines(), is_guessed)


@contextmanager
def refusing_damage(message: str) -> Iterator[None]:
    """A damaged file may make the library that reads it fail in any way. Say `message` instead."""
    try:
        yield
    except Exception:
        raise ValueError(message) from None


def _unicode_encoding(data: bytes) -> str:
    # UTF-32 comes first, since one of its marks starts with one of UTF-16's.
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if data.count(0) <= len(data) // 4:
        return "utf-8-sig"
    # This many zeros mean UTF-16 without a mark, where an ASCII letter has 0 for its high byte.
    high_byte_is_second = data[1::2].count(0) > data[::2].count(0)
    return "utf-16-le" if high_byte_is_second else "utf-16-be"


def _looks_binary(sample: str) -> bool:
    """Whether it has more unprintable characters than two, plus one in fifty."""
    unprintable = [x for x in sample if not (x.isprintable() or x.isspace())]
    return len(unprintable) > 2 + len(sample) / 50
