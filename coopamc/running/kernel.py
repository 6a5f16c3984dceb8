"""Execute notebooks with papermill, in parallel, on kernels that can all be stopped at once."""

import logging
import os
import queue
import sys
import tempfile
import threading
import time
import uuid
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from tqdm import tqdm

from .environment import impersonal

CELL_TIMEOUT_SECONDS = 1800
_LONGEST_SOCKET_FOLDER = 50
_PATIENCE_SECONDS = 1.2


def execute_all(jobs: Mapping[Path, Mapping[str, Any]]) -> dict[Path, Any]:
    """Run each notebook with its parameters, and return the executed ones. Nothing is written.

    The first failure, or an interruption, stops all the others.
    """
    logging.getLogger("papermill").setLevel(logging.CRITICAL)  # Failures are reported below.
    too_long = os.name == "posix" and len(tempfile.gettempdir()) > _LONGEST_SOCKET_FOLDER
    with tempfile.TemporaryDirectory(
        prefix="coopamc-", dir="/tmp" if too_long else None, ignore_cleanup_errors=True
    ) as scratch:
        crew, executed = _Crew(Path(scratch)), {}
        try:
            crew.start(jobs)
            for _ in tqdm(jobs, unit=" notebooks"):
                notebook, result = crew.results.get()
                if isinstance(result, BaseException):
                    raise _failure(notebook, result) from None
                executed[notebook] = result
        finally:
            crew.stop()
    return {notebook: executed[notebook] for notebook in jobs}


class _Crew:
    """Worker threads, each of which waits on one kernel at a time."""

    def __init__(self, scratch: Path) -> None:
        self.scratch, self.environment = scratch, impersonal(scratch)
        self.results: queue.Queue[tuple[Path, Any]] = queue.Queue()
        self.threads: list[threading.Thread] = []
        self.processes: list[Any] = []
        self.launching, self.stopped = threading.Lock(), False

    def start(self, jobs: Mapping[Path, Mapping[str, Any]]) -> None:
        waiting = iter(list(jobs.items()))

        def work() -> None:
            for notebook, parameters in waiting:
                try:
                    self.results.put((notebook, self._execute(notebook, parameters)))
                except BaseException as error:
                    self.results.put((notebook, error))
                    return

        for _ in range(min((os.cpu_count() or 1) + 1, len(jobs))):
            thread = threading.Thread(target=work, daemon=True)
            thread.start()
            self.threads.append(thread)

    def stop(self) -> None:
        with self.launching:
            self.stopped = True
        for process in self.processes:
            process.kill()
            process.wait()
        deadline = time.monotonic() + _PATIENCE_SECONDS
        for thread in self.threads:
            thread.join(max(deadline - time.monotonic(), 0))

    def _execute(self, notebook: Path, parameters: Mapping[str, Any]) -> Any:
        crew, stem = self, self.scratch / uuid.uuid4().hex[:8]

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
                own = {"env": crew.environment, "cwd": str(crew.scratch)}
                with crew.launching:
                    if crew.stopped:
                        raise RuntimeError("the run was stopped")
                    await super().start_kernel(**options | own)
                    crew.processes.append(self.provisioner.process)  # type: ignore[union-attr]

        return papermill.execute_notebook(
            notebook,
            None,
            dict(parameters),
            kernel_manager_class=OwnKernel,
            execution_timeout=CELL_TIMEOUT_SECONDS,
            coalesce_streams=True,
            progress_bar=False,
            request_save_on_cell_execute=False,
            shutdown_kernel="immediate",
        )


def _failure(notebook: Path, error: BaseException) -> ChildProcessError:
    cause = f"{getattr(error, 'ename', type(error).__name__)}: {getattr(error, 'evalue', error)}"
    if source := getattr(error, "source", ""):
        cause += f"\nin the cell that begins {source.splitlines()[0]!r}"
    return ChildProcessError(f"{notebook.name} failed with {cause}\nNothing was changed.")
