"""Writing files so that a failure leaves the earlier version whole."""

import csv
import io
import os
import uuid
from collections.abc import Iterable, Mapping
from pathlib import Path

from .display import csv_text

PathLike = str | os.PathLike[str]


def check_writable(folder: Path) -> None:
    """Refuse a `folder` that cannot be written to, or cannot be made if it is missing."""
    existing = next(path for path in (folder, *folder.parents) if path.exists())
    if not (existing.is_dir() and os.access(existing, os.W_OK)):
        raise ValueError(f"cannot write to {folder}: {existing} is not a writable folder")


def refuse_folder(path: Path) -> None:
    """Refuse a file's `path` if a folder is in its place."""
    if path.is_dir():
        raise IsADirectoryError(f"cannot write the file {path}: a folder has that name")


def write_all(contents: Mapping[Path, bytes]) -> None:
    """Write each path's bytes, and replace no file until every new one is complete."""
    drafts: dict[Path, Path] = {}  # For each path, the hidden file beside it that will replace it.
    try:
        for path, content in contents.items():
            refuse_folder(path)
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                drafts[path] = path.with_name(f".coopamc-{uuid.uuid4().hex}")
                drafts[path].write_bytes(content)
            except OSError as error:
                # Name the user's file, and not its draft.
                raise OSError(error.errno, error.strerror, str(path)) from None
        try:
            _move_into_place(drafts)
        except KeyboardInterrupt:
            _move_into_place(drafts)  # Never leave a mix of old and new.
            raise
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def _move_into_place(drafts: Mapping[Path, Path]) -> None:
    """Rename each draft that has not been renamed yet."""
    for path, draft in drafts.items():
        if draft.exists():
            draft.replace(path)


def write_csv(path: PathLike, rows: Iterable[Iterable[object]], comment: str = "") -> None:
    """Write `rows` in UTF-8, under the lines of `comment`, each of which gets a "#"."""
    text = io.StringIO()
    text.writelines(f"# {line}\n" for line in comment.splitlines())
    writer = csv.writer(text, lineterminator="\n")
    for row in rows:
        writer.writerow([csv_text(cell) if isinstance(cell, str) else cell for cell in row])
    write_all({Path(path).expanduser(): text.getvalue().encode()})
