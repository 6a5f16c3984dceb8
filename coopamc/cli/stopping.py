"""How a command ends: with one-line warnings and errors, and in order when it is interrupted."""

import io
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager


def run_as_command(work: Callable[[], object]) -> int:
    """Do `work`, with one-line warnings and errors and an orderly stop; return the exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # Not every terminal can show every mode name.
    with warnings.catch_warnings(), _stopping_in_order():
        warnings.showwarning = lambda message, *_, **__: _tell("warning", message)
        try:
            work()
        except (ValueError, OSError) as error:
            _tell("error", error)
            return 1
        except KeyboardInterrupt as stop:
            _tell("error", "interrupted")
            return 128 + (stop.args[0] if stop.args else signal.SIGINT)
    return 0


@contextmanager
def _stopping_in_order() -> Iterator[None]:
    """Treat SIGTERM and a closed terminal like Ctrl-C. No second signal cuts the clean-up short."""
    on_main = threading.current_thread() is threading.main_thread()
    numbers = [
        x
        for x in signal.Signals
        # Under nohup, a closed terminal is meant to change nothing.
        if on_main
        and (x.name in ("SIGINT", "SIGTERM") or (x.name == "SIGHUP" and not signal.getsignal(x)))
    ]

    def stop(number: int, _frame: object) -> None:
        for each in numbers:
            signal.signal(each, signal.SIG_IGN)
        raise KeyboardInterrupt(number)

    before = {number: signal.signal(number, stop) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _tell(kind: str, message: object) -> None:
    print(f"coopamc: {kind}: {message}", file=sys.stderr)
