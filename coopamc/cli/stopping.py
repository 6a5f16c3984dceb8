"""How a command ends: with one-line warnings and errors, and in order when it is interrupted."""

import io
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# A shell reports a command that a signal ended as this plus the signal's number.
_SIGNAL_STATUS_OFFSET = 128


def run_as_command(work: Callable[[], object]) -> int:
    """Call `work`, and return the exit status for a command that does just that.

    A warning, a `ValueError`, an `OSError` or an interruption is told on stderr, with no
    traceback. Any other exception is a bug, and passes through.

    >>> run_as_command(lambda: print("Done"))
    Done
    0
    """
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # Not every terminal can show every mode name.
    with warnings.catch_warnings(), _stopping_in_order():
        warnings.showwarning = _show_warning
        try:
            work()
        except (ValueError, OSError) as error:
            _tell("error", error)
            return 1
        except KeyboardInterrupt as interruption:
            _tell("error", "interrupted")
            # The handler below passes the signal's number. Python's own passes nothing.
            signal_number = interruption.args[0] if interruption.args else signal.SIGINT
            return _SIGNAL_STATUS_OFFSET + signal_number
    return 0


@contextmanager
def _stopping_in_order() -> Iterator[None]:
    """Treat SIGTERM and a closed terminal like Ctrl-C. No second signal cuts the clean-up short."""
    stop_signals = _stop_signals()

    def interrupt(signal_number: int, _frame: object) -> None:
        for stop_signal in stop_signals:
            signal.signal(stop_signal, signal.SIG_IGN)
        raise KeyboardInterrupt(signal_number)

    earlier_handlers = {}
    for stop_signal in stop_signals:
        earlier_handlers[stop_signal] = signal.signal(stop_signal, interrupt)
    try:
        yield
    finally:
        for stop_signal, handler in earlier_handlers.items():
            signal.signal(stop_signal, handler)


def _stop_signals() -> list[signal.Signals]:
    """The signals that ask this process to stop, and that this thread can handle."""
    if threading.current_thread() is not threading.main_thread():
        return []
    stop_signals = [signal.SIGINT, signal.SIGTERM]
    # Windows has no SIGHUP. Under nohup it is ignored, and a closed terminal must change nothing.
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) in (signal.SIG_DFL, None):
        stop_signals.append(signal.SIGHUP)
    return stop_signals


def _show_warning(message: object, *_place: object, **_options: object) -> None:
    _tell("warning", message)


def _tell(kind: str, message: object) -> None:
    print(f"coopamc: {kind}: {message}", file=sys.stderr)
