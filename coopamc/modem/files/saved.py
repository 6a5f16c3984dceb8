"""Curves that this package saved. Their meaning is known, and they may be large.

Such a file has a comment that marks it, the header `mode,rate,snr_db,per`, and a row per point.
"""

from pathlib import Path

import numpy as np

from ...modes import MAX_MODES
from ...plumbing.display import from_csv_text
from .. import implausible_points
from ..points import MAX_SNR_DB, Points
from ..table import SAVED_MARK
from .curves import ModeCurves
from .sheet import Reading

MAX_SAVED_BYTES = 200_000_000
# What `coopamc modes` says of how the columns were read.
ACCOUNT = "Curves that coopamc saved: mode, rate in bit/symbol, Es/N0 in dB and PER"
_FIRST_LINES = [f"# {SAVED_MARK}".encode(), b"mode,rate,snr_db,per"]
_BYTES_OF_FIRST_LINES = 200
_KEPT = (
    "a PER of 0 before errors, or of 1 after the curve has fallen, cannot belong to the curve. It "
    "was kept and averaged in, as in the table that was saved; remove its row"
)


def read_saved(path: Path) -> ModeCurves | None:
    """The saved curves; None for any other file, and for one that was edited into another form."""
    with path.open("rb") as file:
        lines = file.read(_BYTES_OF_FIRST_LINES).splitlines()
    if lines[: len(_FIRST_LINES)] != _FIRST_LINES:
        return None
    size = path.stat().st_size
    if size > MAX_SAVED_BYTES:
        raise ValueError(
            f"it has {size:,} bytes; the limit for saved curves is {MAX_SAVED_BYTES:,}"
        )

    # Each name becomes a number as it is read, so that the file fits in one array of floats.
    mode_numbers: dict[str, int] = {}

    def mode_number(cell: str) -> int:
        return mode_numbers.setdefault(from_csv_text(cell), len(mode_numbers))

    try:
        mode, rate, snr_db, per = np.loadtxt(
            path,
            comments=None,
            delimiter=",",
            converters={0: mode_number},
            skiprows=len(_FIRST_LINES),
            unpack=True,
            ndmin=2,
            encoding="utf-8",
            quotechar='"',
        )
    except ValueError:
        return None
    if not np.all((per >= 0) & (per <= 1) & (abs(snr_db) <= MAX_SNR_DB)):
        return None

    curves = ModeCurves(rates=[], points={})
    # One mode over the limit is enough for the table to refuse them, and bounds the time.
    for name in list(mode_numbers)[: MAX_MODES + 1]:
        is_its_row = mode == mode_numbers[name]
        its_rates = rate[is_its_row]
        if np.ptp(its_rates) != 0:
            return None
        curves.rates.append(its_rates[0])
        curves.points[name] = Points.sorted(snr_db[is_its_row], per[is_its_row])
    return curves


def question_the_points(curves: ModeCurves, reading: Reading) -> None:
    """Note the points that cannot belong to their curve. A saved table keeps every point."""
    for name, (snr_db, per, _origin) in curves.points.items():
        is_stray = implausible_points.is_stray(snr_db, per)
        if is_stray.any():
            reading.note(f"mode {name!r} {implausible_points.list_snrs(snr_db[is_stray])}", _KEPT)
        steep_rise = implausible_points.describe_steep_rise(snr_db[~is_stray], per[~is_stray])
        if steep_rise:
            reading.note(f"mode {name!r}", steep_rise)
