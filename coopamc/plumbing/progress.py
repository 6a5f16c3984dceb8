"""The progress bar of long computations."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

QUIET_SECONDS = 2
# Set to 0 where a bar would end up in a stored output.
SWITCH = "COOPAMC_PROGRESS"
_inside_bar = ContextVar("inside_bar", default=False)


@contextmanager
def progress_bar(
    total: int, unit: str, shown: bool | None = None
) -> Iterator[Callable[[int], object]]:
    """Yield a function that advances a bar on standard error, once the run has proved long.

    With `shown=None` the bar gives way to any caller that has one, even a silenced one.
    """
    from tqdm import tqdm

    shown = (not _inside_bar.get() if shown is None else shown) and os.environ.get(SWITCH) != "0"
    token = _inside_bar.set(True)
    try:
        with tqdm(
            total=total,
            disable=not shown,
            unit=f" {unit}",
            unit_scale=total > 9999,
            delay=QUIET_SECONDS,
        ) as bar:
            yield bar.update
    finally:
        _inside_bar.reset(token)
