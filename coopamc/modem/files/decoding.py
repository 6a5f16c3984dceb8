"""From bytes to lines of text, or to the reason why it is not a table."""

import codecs
import io
import unicodedata

ARRAYS = "load it yourself and pass the arrays to ModeTable.from_curves"
_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
}
_NOT_TEXT = {
    (
        b"PK\x03\x04",
        b"\xd0\xcf\x11\xe0",
    ): "a spreadsheet workbook or an archive; save the table as CSV",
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
    unmarked = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    otherwise = unmarked if data.count(0) > len(data) // 4 else "utf-8-sig"
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), otherwise)
    try:
        text, guessed = data.decode(encoding), False
    except UnicodeDecodeError as error:
        if encoding != "utf-8-sig":
            raise ValueError(f"byte {error.start}: the {encoding} text is damaged") from None
        text, guessed = data.decode("cp1252", errors="replace"), True
    return unicodedata.normalize("NFC", text).replace("\ufeff", "").rstrip("\x1a\0"), guessed
