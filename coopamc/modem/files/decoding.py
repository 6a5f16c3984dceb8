"""From a file's bytes to lines of text, or to the reason why it is not text."""

import codecs
import io
import unicodedata
import zipfile
from typing import NamedTuple

# The ways in for any file that cannot be read. They are the passage that opens docs/files.md.
USE_ARRAYS = "load it yourself and pass the arrays to ModeTable.from_curves (top of docs/files.md)"
NOT_A_LAYOUT = (
    "This is not a layout that coopamc reads. Write the four columns mode, rate, snr_db, per; or "
    + USE_ARRAYS
)
_NUMPY = f"a NumPy or HDF5 file; {USE_ARRAYS}"
# What a file is, and the bytes that such a file may start with.
_NOT_TEXT = {
    "an .xls workbook, or one with a password; save it as .xlsx without one, or as CSV": (
        b"\xd0\xcf\x11\xe0",
    ),
    "compressed; unpack it first": (b"\x1f\x8b", b"BZh9", b"\xfd7zXZ"),
    "a picture or a PDF; digitize its curves into a CSV file": (
        b"%PDF",
        b"\x89PNG",
        b"\xff\xd8\xff",
    ),
    _NUMPY: (b"\x93NUMPY", b"\x89HDF"),
    f"a pickle, which could run code; {USE_ARRAYS}": (
        b"\x80\x02",
        b"\x80\x03",
        b"\x80\x04",
        b"\x80\x05",
    ),
    "a Git LFS pointer; fetch the real file": (b"version https://git-lfs",),
}
_ZIP = b"PK\x03\x04"
# What a zip archive is, and how the name of one of its parts then ends.
_ARCHIVES = {
    _NUMPY: ".npy",
    "an OpenDocument file, such as .ods; save the table as .xlsx or CSV": "content.xml",
    "a binary workbook (.xlsb); save it as .xlsx or CSV": "workbook.bin",
    "a Word document; copy the table into a workbook or a CSV file": "word/document.xml",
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
    if data.startswith(_ZIP):
        raise ValueError(f"this is {_describe_archive(data)}")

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


def parts_of_archive(data: bytes) -> list[zipfile.ZipInfo]:
    """The list of a zip archive's parts, which is empty for a damaged one or any other file."""
    if not data.startswith(_ZIP):
        return []
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return []


def _describe_archive(data: bytes) -> str:
    parts = parts_of_archive(data)
    if not parts:
        return "a damaged workbook or archive; copy it again, or save the table as CSV"
    for description, ending in _ARCHIVES.items():
        if any(part.filename.endswith(ending) for part in parts):
            return description
    return "a zip archive; unpack it first"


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
