"""The progress bar of long computations."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# A run that ends sooner shows no bar.
QUIET_SECONDS = 2
# From this total on, counts are shortened, as in 1.2M.
_LONG_COUNT = 10_000
# The environment variable that is set to 0 where a bar would end up in a stored output.
SWITCH = "COOPAMC_PROGRESS"
_inside_bar = ContextVar("inside_bar", default=False)


@contextmanager
def progress_bar(
    total: int, unit: str, shown: bool | None = None
) -> Iterator[Callable[[int], object]]:
    """Yield a function that advances a bar on standard error, once the run has proved long.

    Args:
        total: the count at which the bar is full. The yielded function takes a number to add.
        unit: what is counted, in the plural.
        shown: whether to show the bar. With None it gives way to any caller that has one, even a
            silenced one.
    """
    from tqdm import tqdm

    if shown is None:
        shown = not _inside_bar.get()
    if os.environ.get(SWITCH) == "0":
        shown = False
    token = _inside_bar.set(True)
    try:
        with tqdm(
            total=total,
            disable=not shown,
            unit=f" {unit}",
            unit_scale=total >= _LONG_COUNT,
            delay=QUIET_SECONDS,
        ) as bar:
            yield bar.update
    finally:
        _inside_bar.reset(token)
