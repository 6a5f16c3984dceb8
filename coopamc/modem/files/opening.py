"""Open files as sheets, which are tables of text cells, within one limit on their total size.

Several files are opened when the first is an index, which names a file for each mode.
"""

from collections import defaultdict
from pathlib import Path

from . import matlab
from .decoding import USE_ARRAYS, decode
from .sheet import Sheet
from .text import read_text

MAX_BYTES = 2_000_000


class Files:
    """The files that one call of `read_modes` has opened.

    Attributes:
        sheets: each file's sheet, by its resolved path, so that a file is read and counted once.
        encoding_is_guessed: whether the first file, which names the modes, was not Unicode.
    """

    def __init__(self) -> None:
        self.sheets: dict[Path, Sheet] = {}
        self.encoding_is_guessed = False
        self._bytes_so_far = 0

    def open(self, path: Path) -> Sheet:
        """The file's sheet. Its kind is told by its content, and not by its name."""
        if not path.is_file():
            raise FileNotFoundError(f"there is no mode file at {path.absolute()}")
        path = path.resolve()
        if path not in self.sheets:
            self._count_bytes(path.stat().st_size)
            self.sheets[path] = self._read(path.read_bytes())
        return self.sheets[path]

    def account(self) -> str:
        """Which column was taken for what. Files that were read alike stand together."""
        names_by_account = defaultdict(list)
        for path, sheet in self.sheets.items():
            account = "\n  ".join(sheet.account())
            names_by_account[account].append(path.name)
        return "\n".join(
            f"In {', '.join(names)}:\n  {account}" for account, names in names_by_account.items()
        )

    def _read(self, data: bytes) -> Sheet:
        if matlab.is_matlab(data):
            return matlab.read_matlab(data, self._count_bytes)
        text = decode(data)
        is_first_file = not self.sheets
        if is_first_file:
            self.encoding_is_guessed = text.encoding_is_guessed
        return read_text(text.lines)

    def _count_bytes(self, size: int) -> None:
        """Add to the total, and refuse to go on if that passes the limit."""
        self._bytes_so_far += size
        if self._bytes_so_far > MAX_BYTES:
            subject = "the index and its files have" if self.sheets else "the file has"
            raise ValueError(
                f"unpacked, {subject} {self._bytes_so_far:,} bytes; the limit is {MAX_BYTES:,}. "
                f"Thin the points, or {USE_ARRAYS}"
            )
