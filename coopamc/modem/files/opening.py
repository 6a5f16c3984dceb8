"""Open files as sheets, which are tables of text cells, within one limit on their total size.

Several files are opened when the first is an index, which names a file for each mode.
"""

from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from . import matlab
from .decoding import USE_ARRAYS, decode
from .sheet import Sheet
from .text import read_text
from .workbook import Workbook, is_workbook, unpacked_size

MAX_BYTES = 2_000_000
# A workbook is zipped XML, which takes about five times the room of the same table as CSV.
MAX_UNPACKED_WORKBOOK_BYTES = 10_000_000


class Source(NamedTuple):
    """A file's resolved path and, if it is a workbook, the title of one of its worksheets."""

    path: Path
    worksheet: str | None = None

    def __str__(self) -> str:
        if self.worksheet is None:
            return self.path.name
        return f"{self.path.name} (sheet {self.worksheet!r})"


class Files:
    """The files that one call of `read_modes` has opened. Each is read and counted once.

    Attributes:
        sheets: the sheet from each source.
        encoding_is_guessed: whether the first file, which names the modes, was not Unicode.
    """

    def __init__(self) -> None:
        self.sheets: dict[Source, Sheet] = {}
        self.encoding_is_guessed = False
        self._workbooks: dict[Path, Workbook] = {}
        self._bytes_so_far = 0
        self._unpacked_workbook_bytes = 0

    def open(self, path: Path, worksheet: str | None = None) -> Sheet:
        """The file's sheet. Its kind is told by its content, and not by its name.

        `worksheet` chooses among those of a workbook, and means nothing for other files.
        """
        if not path.is_file():
            raise FileNotFoundError(f"there is no mode file at {path.absolute()}")
        path = path.resolve()
        if path not in self._workbooks and Source(path) not in self.sheets:
            self._load(path)
        if path not in self._workbooks:
            return self.sheets[Source(path)]

        title = self._workbooks[path].choose(worksheet)
        source = Source(path, title)
        if source not in self.sheets:
            self.sheets[source] = self._workbooks[path].read(title)
        return self.sheets[source]

    def has_a_workbook(self) -> bool:
        return bool(self._workbooks)

    def account(self) -> str:
        """Which column was taken for what. Files that were read alike stand together."""
        names_by_account = defaultdict(list)
        for source, sheet in self.sheets.items():
            account = "\n  ".join(sheet.account())
            names_by_account[account].append(str(source))
        return "\n".join(
            f"In {', '.join(names)}:\n  {account}" for account, names in names_by_account.items()
        )

    def _load(self, path: Path) -> None:
        self._count_bytes(path.stat().st_size)
        data = path.read_bytes()
        if is_workbook(data):
            self._count_workbook_bytes(unpacked_size(data))
            self._workbooks[path] = Workbook(data)
        elif matlab.is_matlab(data):
            self.sheets[Source(path)] = matlab.read_matlab(data, self._count_bytes)
        else:
            text = decode(data)
            is_first_file = not self.sheets
            if is_first_file:
                self.encoding_is_guessed = text.encoding_is_guessed
            self.sheets[Source(path)] = read_text(text.lines)

    def _count_workbook_bytes(self, size: int) -> None:
        self._unpacked_workbook_bytes += size
        if self._unpacked_workbook_bytes > MAX_UNPACKED_WORKBOOK_BYTES:
            subject = "the workbooks have" if self._workbooks else "the workbook has"
            raise ValueError(
                f"unpacked, {subject} {self._unpacked_workbook_bytes:,} bytes; the limit is "
                f"{MAX_UNPACKED_WORKBOOK_BYTES:,}. Save the table alone, or as CSV"
            )

    def _count_bytes(self, size: int) -> None:
        """Add to the total, and refuse to go on if that passes the limit."""
        self._bytes_so_far += size
        if self._bytes_so_far > MAX_BYTES:
            subject = "the index and its files have" if self.sheets else "the file has"
            raise ValueError(
                f"unpacked, {subject} {self._bytes_so_far:,} bytes; the limit is {MAX_BYTES:,}. "
                f"Thin the points, or {USE_ARRAYS}"
            )
