"""Open files as sheets, within a size limit that an index shares with the files that it names."""

from collections import defaultdict
from pathlib import Path

from . import matlab
from .decoding import ARRAYS, lines_of
from .sheet import Sheet
from .text import read_text

MAX_BYTES = 2_000_000


class Files:
    """`sheets` holds each file once. `guessed` is whether the first one's encoding is a guess."""

    def __init__(self) -> None:
        self.sheets: dict[Path, Sheet] = {}
        self.spent, self.guessed = 0, False

    def open(self, path: Path) -> Sheet:
        if not path.is_file():
            raise FileNotFoundError(f"there is no mode file at {path.absolute()}")
        if (path := path.resolve()) not in self.sheets:
            self._spend(path.stat().st_size)
            if matlab.MARK.match(data := path.read_bytes()):
                self.sheets[path] = matlab.read_matlab(data, self._spend)
            else:
                lines, guessed = lines_of(data)
                self.guessed |= guessed and not self.sheets
                self.sheets[path] = read_text(lines)
        return self.sheets[path]

    def account(self) -> str:
        """What was taken for what. Files that were read alike stand together."""
        alike = defaultdict(list)
        for path, sheet in self.sheets.items():
            alike["\n  ".join(sheet.account())].append(path.name)
        return "\n".join(f"In {', '.join(names)}:\n  {text}" for text, names in alike.items())

    def _spend(self, size: int) -> None:
        self.spent += size
        if self.spent > MAX_BYTES:
            subject = "the index and its files have" if self.sheets else "the file has"
            raise ValueError(
                f"unpacked, {subject} {self.spent:,} bytes; the limit is {MAX_BYTES:,}. "
                f"Thin the points, or {ARRAYS}"
            )
