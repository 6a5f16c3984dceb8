"""Execute notebooks with papermill, in parallel, on kernels that can all be stopped at once."""

import logging
import os
import sys
import tempfile
import threading
import uuid
from collections.abc import Iterable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from tqdm import tqdm

from ..plumbing import files
from .environment import impersonal

CELL_TIMEOUT_SECONDS = 1800
# Where a notebook that failed is kept, below the working folder.
FAILED = Path("runs", "failed")
# In characters. The whole path of a Unix socket may have only about 100.
_LONGEST_SOCKET_FOLDER = 50
# A kernel's sockets take about 20 open files on Linux, and twice that on macOS, which allows 256.
_FILES_PER_KERNEL = 48
_FILES_IN_RESERVE = 32
# On Windows, Ctrl-C arrives only between two waits.
_POLL_SECONDS = 0.2


def execute_all(jobs: Mapping[Path, Mapping[str, Any]]) -> dict[Path, Any]:
    """Run each notebook of `jobs` with its parameters, and return the executed ones by path.

    The first failure, or an interruption, stops all the others. A failure is raised as a
    `ChildProcessError`.
    """
    logging.getLogger("papermill").setLevel(logging.CRITICAL)  # `_failure` makes the report.
    # These close from the last to the first. The kernels must die before the pool waits for its
    # threads, and the threads must end before their folder goes.
    with (
        _scratch_folder() as scratch,
        ThreadPoolExecutor(_kernels_at_once()) as pool,
        closing(_Kernels(Path(scratch))) as kernels,
        tqdm(total=len(jobs), unit=" notebooks") as bar,
    ):
        runs = {}
        for notebook, parameters in jobs.items():
            runs[notebook] = pool.submit(kernels.execute, notebook, parameters)
        _wait_for_all(runs.values(), bar)
    return {notebook: run.result() for notebook, run in runs.items()}


def _kernels_at_once() -> int:
    """Enough to keep the cores busy, but no more than this process has open files for."""
    wanted = (os.cpu_count() or 1) + 1
    if not hasattr(os, "sysconf"):  # Windows
        return wanted
    open_files = os.sysconf("SC_OPEN_MAX")
    if open_files < 0:  # There is no limit.
        return wanted
    allowed = (open_files - _FILES_IN_RESERVE) // _FILES_PER_KERNEL
    return max(1, min(wanted, allowed))


def _scratch_folder() -> tempfile.TemporaryDirectory[str]:
    """A temporary folder whose path is short enough for the kernels' sockets."""
    parent = tempfile.gettempdir()
    if os.name == "posix" and len(parent) > _LONGEST_SOCKET_FOLDER:
        parent = "/tmp"
    return tempfile.TemporaryDirectory(prefix="coopamc-", dir=parent, ignore_cleanup_errors=True)


def _wait_for_all(runs: Iterable[Future[Any]], bar: Any) -> None:
    """Advance the bar as the runs end, and raise a run's error as soon as it has failed."""
    pending = set(runs)
    while pending:
        done, pending = wait(pending, timeout=_POLL_SECONDS, return_when=FIRST_COMPLETED)
        for run in done:
            run.result()
            bar.update()


class _Kernels:
    """Kernels that run side by side, until `close` kills them and lets no other start."""

    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch
        self.environment = impersonal(scratch)
        self.processes: list[Any] = []
        self.stopped = False
        # Held while a kernel starts, so that `close` cannot miss its process.
        self.launching = threading.Lock()

    def close(self) -> None:
        with self.launching:
            self.stopped = True
        for process in self.processes:
            process.kill()
            process.wait()

    def execute(self, notebook: Path, parameters: Mapping[str, Any]) -> Any:
        """Run one notebook on a new kernel, and return it with its outputs."""
        # The names of this run's files and sockets all start with this.
        stem = self.scratch / uuid.uuid4().hex[:8]
        executed = stem.with_suffix(".ipynb")
        try:
            return papermill.execute_notebook(
                _with_braces_escaped(notebook),
                _with_braces_escaped(executed),
                dict(parameters),
                kernel_manager_class=_manager_class(self, stem),
                execution_timeout=CELL_TIMEOUT_SECONDS,
                coalesce_streams=True,
                progress_bar=False,
                request_save_on_cell_execute=False,
                shutdown_kernel="immediate",
            )
        except Exception as error:
            raise _failure(notebook, error, executed) from None


def _manager_class(kernels: _Kernels, stem: Path) -> type[AsyncKernelManager]:
    """The class that starts one of `kernels`. Papermill takes a class, and makes the instance."""

    class OwnKernelManager(AsyncKernelManager):
        """Uses this interpreter, and no installed kernel, since any may claim the name python3."""

        def __init__(self, **options: Any) -> None:
            super().__init__(connection_file=f"{stem}.json", **options)
            if os.name == "posix":  # Parallel kernels would race for TCP ports.
                self.transport = "ipc"
                self.ip = str(stem)  # Under this transport, how the sockets' paths start.

        @property
        def kernel_spec(self) -> KernelSpec:
            launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
            # A normal shutdown interrupts the kernel, which would log that as an error.
            return KernelSpec(argv=[*launch, "--log-level=CRITICAL"], language="python")

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            options.update(env=kernels.environment, cwd=str(kernels.scratch))
            with kernels.launching:
                if kernels.stopped:
                    raise RuntimeError("the run was stopped")
                await super().start_kernel(**options)
                kernels.processes.append(self.provisioner.process)  # type: ignore[union-attr]

    return OwnKernelManager


def _with_braces_escaped(path: Path) -> str:
    """Papermill would take {x} in a path for a parameter."""
    return str(path).replace("{", "{{").replace("}", "}}")


def _failure(notebook: Path, error: Exception, executed: Path) -> ChildProcessError:
    """The error to report. If a cell failed, this also copies the `executed` file to `FAILED`."""
    # Papermill's error for a failed cell has these three attributes. Others, such as that for a
    # dead kernel, do not.
    kind = getattr(error, "ename", type(error).__name__)
    message = getattr(error, "evalue", error)
    cell_source = getattr(error, "source", "")

    lines = [f"{notebook.name} failed with {kind}: {message}"]
    if cell_source:
        first_line = cell_source.splitlines()[0]
        lines.append(f"in the cell that begins {first_line!r}")
        kept = FAILED / notebook.name
        with suppress(OSError):  # A folder that cannot be written must not hide the real error.
            files.write_all({kept: executed.read_bytes()})
            lines.append(f"The notebook, as far as it ran, is {kept}")
    lines.append("No result was changed.")
    return ChildProcessError("\n".join(lines))
