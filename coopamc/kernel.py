"""Execute one notebook with papermill, on a kernel of the running interpreter."""

import os
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

CELL_TIMEOUT_SECONDS = 1800
_LONGEST_SOCKET_FOLDER = 60


def execute(notebook: Path, parameters: Mapping[str, Any]) -> None:
    """Run `notebook` in place. The kernel starts in the current directory."""
    local = os.name == "posix"
    parent = "/tmp" if local and len(tempfile.gettempdir()) > _LONGEST_SOCKET_FOLDER else None
    with tempfile.TemporaryDirectory(dir=parent) as sockets:

        class OwnKernel(AsyncKernelManager):
            """Ignores installed kernels, any of which may claim the name python3."""

            def __init__(self, **options: Any) -> None:
                super().__init__(connection_file=str(Path(sockets, "kernel.json")), **options)
                if local:  # Parallel kernels would race for TCP ports.
                    self.transport, self.ip = "ipc", str(Path(sockets, "ipc"))

            @property
            def kernel_spec(self) -> KernelSpec:
                launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
                # A normal shutdown interrupts the kernel, which would log that as an error.
                return KernelSpec(argv=[*launch, "--log-level=CRITICAL"], language="python")

        papermill.execute_notebook(
            notebook,
            notebook,
            dict(parameters),
            kernel_manager_class=OwnKernel,
            execution_timeout=CELL_TIMEOUT_SECONDS,
            coalesce_streams=True,
            progress_bar=False,
            request_save_on_cell_execute=False,
        )
