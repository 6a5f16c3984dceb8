"""However a run ends, it leaves no kernel, folder or traceback, and the old figures stay."""

import os
import signal
import subprocess
import sys
import tempfile
import time

import pytest
from commands import clone, contents, replace_cells

from coopamc.cli import catalog

# Deaf to interrupts, as a long NumPy call is. Only a kill ends it before the test times out.
STUBBORN = """import os, signal, time
signal.signal(signal.SIGINT, signal.SIG_IGN)
open(out_dir + '/retries.csv', 'w').close()
open({!r} + f'/{{os.getpid()}}', 'w').close()
time.sleep(900)"""
TRIGGERED = """import os, time
while not os.path.exists({!r}): time.sleep(0.05)
{}"""
ENDINGS = {
    "Ctrl-C": ("", lambda pid: os.killpg(pid, signal.SIGINT), "interrupted"),
    "SIGTERM": ("", lambda pid: os.kill(pid, signal.SIGTERM), "interrupted"),
    "closed terminal": ("", lambda pid: os.killpg(pid, signal.SIGHUP), "interrupted"),
    "failure": ("1 / 0", lambda pid: None, "failed with ZeroDivisionError"),
    "dead kernel": ("os.kill(os.getpid(), 9)", lambda pid: None, "failed with DeadKernelError"),
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_run_that_ends_early_leaves_nothing_behind(tmp_path, ending):
    code, send, message = ENDINGS[ending]
    (tmp_path := tmp_path / "{x}").mkdir()  # Papermill would take that for a parameter.
    pids, trigger, figures = tmp_path / "pids", tmp_path / "go", tmp_path / "figures/extensions"
    first = clone(tmp_path) / "notebooks" / catalog.notebooks(catalog.EXTENSIONS)[0].name
    others = [first.with_name(x.name) for x in catalog.notebooks(catalog.EXTENSIONS[1:])]
    for folder in (pids, figures):
        folder.mkdir()
    (figures / "retries.csv").write_text("earlier")
    for path in (first, *others):
        replace_cells(path, STUBBORN.format(str(pids)))
    if code:
        replace_cells(first, TRIGGERED.format(str(trigger), code))

    with tempfile.TemporaryDirectory(dir="/tmp") as scratch:
        command = subprocess.Popen(
            ["make", "extensions", f"PYTHON={sys.executable}"],
            cwd=tmp_path,
            env=os.environ | {"TMPDIR": scratch, "MAKEFLAGS": ""},
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )
        while not os.listdir(pids):
            assert command.poll() is None
            time.sleep(0.05)
        trigger.touch()
        send(command.pid)
        errors = command.communicate(timeout=120)[1]
        assert os.listdir(scratch) == []
    assert command.returncode and message in errors and "Traceback" not in errors
    assert contents(figures) == {"retries.csv": b"earlier"}
    kept = tmp_path / "runs" / "failed" / first.name
    assert kept.exists() == (ending == "failure") == (str(kept.relative_to(tmp_path)) in errors)
    for pid in os.listdir(pids):
        with pytest.raises(ProcessLookupError):
            os.kill(int(pid), 0)
