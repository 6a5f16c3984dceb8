"""Writing files so that a failure leaves the earlier version whole."""

import csv
import io
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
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
    """Write each path's bytes. If one fails, or on Ctrl-C, every file is left as it was."""
    drafts = {path: _hidden_beside(path) for path in contents}
    backups = {path: _hidden_beside(path) for path in contents}
    try:
        for path, content in contents.items():
            refuse_folder(path)
            with _errors_naming(path):
                path.parent.mkdir(parents=True, exist_ok=True)
                drafts[path].write_bytes(content)
                if path.exists():
                    shutil.copy2(path, backups[path])
        _move_into_place(drafts, backups)
    finally:
        for hidden in (*drafts.values(), *backups.values()):
            if hidden.exists():
                hidden.unlink()


def _hidden_beside(path: Path) -> Path:
    return path.with_name(f".coopamc-{uuid.uuid4().hex}")


def _move_into_place(drafts: Mapping[Path, Path], backups: Mapping[Path, Path]) -> None:
    """Rename all the drafts, or take back the renames that were made."""
    try:
        for path, draft in drafts.items():
            with _errors_naming(path):
                draft.replace(path)
    except BaseException:
        replaced = [path for path, draft in drafts.items() if not draft.exists()]
        for path in replaced:
            if backups[path].exists():
                backups[path].replace(path)
            else:
                path.unlink()
        raise


@contextmanager
def _errors_naming(path: Path) -> Iterator[None]:
    """Let an error name the user's file, and not the hidden one beside it."""
    try:
        yield
    except OSError as error:
        # Windows refuses to replace a file that a program such as Excel has open.
        if isinstance(error, PermissionError) and path.exists():
            raise PermissionError(
                f"cannot replace {path}. If it is open in another program, close it, and "
                "otherwise check its permissions. No file was changed"
            ) from None
        raise OSError(error.errno, error.strerror, str(path)) from None


def write_csv(path: PathLike, rows: Iterable[Iterable[object]], comment: str = "") -> None:
    """Write `csv_content` to one file."""
    write_all({Path(path).expanduser(): csv_content(rows, comment)})


def csv_content(rows: Iterable[Iterable[object]], comment: str = "") -> bytes:
    """`rows` in UTF-8, under the lines of `comment`, each of which gets a "#"."""
    text = io.StringIO()
    text.writelines(f"# {line}\n" for line in comment.splitlines())
    writer = csv.writer(text, lineterminator="\n")
    for row in rows:
        writer.writerow([csv_text(cell) if isinstance(cell, str) else cell for cell in row])
    return text.getvalue().encode()
