"""The progress bar of long computations."""

from typing import Any

QUIET_SECONDS = 2


def progress_bar(total: int, unit: str, shown: bool) -> Any:
    """A bar on standard error that appears only once the run has proved to be long."""
    from tqdm import tqdm

    return tqdm(
        total=total,
        unit=f" {unit}",
        unit_scale=total > 9999,
        delay=QUIET_SECONDS,
        disable=not shown,
    )
