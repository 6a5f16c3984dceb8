"""A write that stops early keeps the old files."""

import errno
import os
from pathlib import Path

import pytest
from commands import contents

import coopamc as ca
from coopamc import notebook as nb
from coopamc.plumbing import files


def test_a_full_disk_names_the_file_and_keeps_the_old_one(tmp_path, monkeypatch):
    def full(path, content):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "modes.csv").write_text("earlier")
    monkeypatch.setattr(Path, "write_bytes", full)
    with pytest.raises(OSError, match=r"No space left.*modes\.csv"):
        ca.HIPERLAN2.save(tmp_path / "modes.csv")
    assert [x.read_text() for x in tmp_path.iterdir()] == ["earlier"]


def test_an_interruption_never_leaves_a_mix_of_old_and_new(tmp_path, monkeypatch):
    def interrupted(draft, path):
        monkeypatch.undo()
        draft.replace(path)
        raise KeyboardInterrupt

    (tmp_path / "a.txt").write_bytes(b"old")
    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        files.write_all({tmp_path / "a.txt": b"new", tmp_path / "b.txt": b"new"})
    assert contents(tmp_path) == {"a.txt": b"old"}


def test_a_file_that_is_open_in_excel_is_named_and_the_old_set_stays(tmp_path, monkeypatch):
    def on_windows(source, target):
        if "gain.csv" in (Path(source).name, Path(target).name):
            raise PermissionError(errno.EACCES, "Access is denied")
        rename(source, target)

    old = {"gain.png": b"old picture", "gain.svg": b"old drawing", "gain.csv": b"old numbers"}
    files.write_all({tmp_path / name: content for name, content in old.items()})
    rename = os.replace
    monkeypatch.setattr(os, "replace", on_windows)
    with pytest.raises(PermissionError, match=r"gain\.csv\. If it is open .* close it"):
        nb.save(nb.figure()[0], tmp_path, "gain", {"snr_db": [0]})
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == old
