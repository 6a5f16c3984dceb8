"""Execute notebooks with papermill, in parallel, on kernels that can all be stopped at once."""

import logging
import os
import sys
import tempfile
import threading
import uuid
from collections.abc import Mapping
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
_LONGEST_SOCKET_FOLDER = 50
# On Windows, Ctrl-C arrives only between two waits.
_POLL_SECONDS = 0.2
FAILED = Path("runs", "failed")


def execute_all(jobs: Mapping[Path, Mapping[str, Any]]) -> dict[Path, Any]:
    """Run each notebook with its parameters, and return the executed ones.

    The first failure, or an interruption, stops all the others.
    """
    logging.getLogger("papermill").setLevel(logging.CRITICAL)  # Failures are reported below.
    too_long = os.name == "posix" and len(tempfile.gettempdir()) > _LONGEST_SOCKET_FOLDER
    with (
        tempfile.TemporaryDirectory(
            prefix="coopamc-", dir="/tmp" if too_long else None, ignore_cleanup_errors=True
        ) as scratch,
        ThreadPoolExecutor((os.cpu_count() or 1) + 1) as pool,
        closing(_Kernels(Path(scratch))) as kernels,
        tqdm(total=len(jobs), unit=" notebooks") as bar,
    ):
        runs = {
            notebook: pool.submit(kernels.execute, notebook, jobs[notebook]) for notebook in jobs
        }
        pending = set(runs.values())
        while pending:
            done, pending = wait(pending, _POLL_SECONDS, FIRST_COMPLETED)
            for _ in map(Future.result, done):  # A failure is raised here.
                bar.update()
    return {notebook: run.result() for notebook, run in runs.items()}


class _Kernels:
    """Kernels that run side by side, until `close` kills them and lets no other start."""

    def __init__(self, scratch: Path) -> None:
        self.scratch, self.environment = scratch, impersonal(scratch)
        self.processes: list[Any] = []
        self.launching, self.stopped = threading.Lock(), False

    def close(self) -> None:
        with self.launching:
            self.stopped = True
        for process in self.processes:
            process.kill()
            process.wait()

    def execute(self, notebook: Path, parameters: Mapping[str, Any]) -> Any:
        kernels, stem = self, self.scratch / uuid.uuid4().hex[:8]

        class OwnKernel(AsyncKernelManager):
            """Ignores installed kernels, any of which may claim the name python3."""

            def __init__(self, **options: Any) -> None:
                super().__init__(connection_file=f"{stem}.json", **options)
                if os.name == "posix":  # Parallel kernels would race for TCP ports.
                    self.transport, self.ip = "ipc", str(stem)

            @property
            def kernel_spec(self) -> KernelSpec:
                launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
                # A normal shutdown interrupts the kernel, which would log that as an error.
                return KernelSpec(argv=[*launch, "--log-level=CRITICAL"], language="python")

            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                own = {"env": kernels.environment, "cwd": str(kernels.scratch)}
                with kernels.launching:
                    if kernels.stopped:
                        raise RuntimeError("the run was stopped")
                    await super().start_kernel(**options | own)
                    kernels.processes.append(self.provisioner.process)  # type: ignore[union-attr]

        try:
            return papermill.execute_notebook(
                # Papermill would take braces in a path for a parameter.
                *(
                    str(x).replace("{", "{{").replace("}", "}}")
                    for x in (notebook, f"{stem}.ipynb")
                ),
                dict(parameters),
                kernel_manager_class=OwnKernel,
                execution_timeout=CELL_TIMEOUT_SECONDS,
                coalesce_streams=True,
                progress_bar=False,
                request_save_on_cell_execute=False,
                shutdown_kernel="immediate",
            )
        except Exception as error:
            raise _failure(notebook, error, stem.with_suffix(".ipynb")) from None


def _failure(notebook: Path, error: Exception, executed: Path) -> ChildProcessError:
    cause = f"{getattr(error, 'ename', type(error).__name__)}: {getattr(error, 'evalue', error)}"
    if source := getattr(error, "source", ""):
        cause += f"\nin the cell that begins {source.splitlines()[0]!r}"
        with suppress(OSError):
            files.write_all({FAILED / notebook.name: executed.read_bytes()})
            cause += f"\nThe notebook, as far as it ran, is {FAILED / notebook.name}"
    return ChildProcessError(f"{notebook.name} failed with {cause}\nNo result was changed.")
