"""Writing files so that a failure leaves the earlier version whole."""

import csv
import io
import os
import uuid
from collections.abc import Iterable
from pathlib import Path

from .display import csv_text

PathLike = str | os.PathLike[str]


def write_bytes(path: PathLike, content: bytes) -> None:
    path = Path(path).expanduser()
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".coopamc-{uuid.uuid4().hex}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_csv(path: PathLike, rows: Iterable[Iterable[object]], comment: str = "") -> None:
    text = io.StringIO()
    text.writelines(f"# {line}\n" for line in comment.splitlines())
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([csv_text(x) if isinstance(x, str) else x for x in row] for row in rows)
    write_bytes(path, text.getvalue().encode())
