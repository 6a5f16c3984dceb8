"""Open files as sheets, which are tables of text cells, within one limit on their total size.

Several files are opened when the first is an index, which names a file for each mode.
"""

from collections import Counter, defaultdict
from pathlib import Path

from . import matlab
from .decoding import USE_ARRAYS, ZIP, decode
from .sheet import Sheet
from .text import read_text
from .workbook import Workbook

MAX_BYTES = 2_000_000
# A workbook is zipped XML, which takes about five times the room of the same table as CSV.
MAX_UNPACKED_WORKBOOK_BYTES = 10_000_000
_MOST_BYTES = {"file": MAX_BYTES, "workbook": MAX_UNPACKED_WORKBOOK_BYTES}


class Files:
    """The files that one call of `read_modes` has opened. Each is read and counted once.

    Attributes:
        sheets: each sheet, by its resolved path and the title of its worksheet, or "".
        encoding_is_guessed: whether the first file, which names the modes, was not Unicode.
    """

    def __init__(self) -> None:
        self.sheets: dict[tuple[Path, str], Sheet] = {}
        self.encoding_is_guessed = False
        self._workbooks: dict[Path, Workbook] = {}
        self._bytes_so_far: Counter[str] = Counter()

    def open(self, path: Path, worksheet: str | None = None) -> Sheet:
        """The file's sheet. Its kind is told by its content, and not by its name.

        `worksheet` chooses among those of a workbook, and means nothing for other files.
        """
        if not path.is_file():
            raise FileNotFoundError(f"there is no mode file at {path.absolute()}")
        path = path.resolve()
        if path not in self._workbooks and (path, "") not in self.sheets:
            self._load(path)
        if path not in self._workbooks:
            return self.sheets[path, ""]

        title = self._workbooks[path].choose(worksheet)
        if (path, title) not in self.sheets:
            self.sheets[path, title] = self._workbooks[path].read(title)
        return self.sheets[path, title]

    def has_a_workbook(self) -> bool:
        return bool(self._workbooks)

    def account(self) -> str:
        """Which column was taken for what. Files that were read alike stand together."""
        names_by_account = defaultdict(list)
        for (path, title), sheet in self.sheets.items():
            account = "\n  ".join(sheet.account())
            name = f"{path.name} (sheet {title!r})" if title else path.name
            names_by_account[account].append(name)
        return "\n".join(
            f"In {', '.join(names)}:\n  {account}" for account, names in names_by_account.items()
        )

    def _load(self, path: Path) -> None:
        self._count_bytes(path.stat().st_size)
        data = path.read_bytes()
        if data.startswith(ZIP):
            self._workbooks[path] = Workbook(data, lambda size: self._count_bytes(size, "workbook"))
        elif matlab.is_matlab(data):
            self.sheets[path, ""] = matlab.read_matlab(data, self._count_bytes)
        else:
            text = decode(data)
            is_first_file = not self.sheets
            if is_first_file:
                self.encoding_is_guessed = text.encoding_is_guessed
            self.sheets[path, ""] = read_text(text.lines)

    def _count_bytes(self, size: int, kind: str = "file") -> None:
        """Add to the total of this kind, and refuse to go on if that passes its limit."""
        self._bytes_so_far[kind] += size
        if self._bytes_so_far[kind] > _MOST_BYTES[kind]:
            subject = f"the index and its {kind}s have" if self.sheets else f"the {kind} has"
            raise ValueError(
                f"unpacked, {subject} {self._bytes_so_far[kind]:,} bytes; the limit is "
                f"{_MOST_BYTES[kind]:,}. Save the table alone, thin its points, or {USE_ARRAYS}"
            )
