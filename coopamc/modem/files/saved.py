"""Curves that this package saved. Their meaning is known, and they may be large."""

from itertools import islice
from pathlib import Path

import numpy as np

from ...modes import MAX_MODES
from ...plumbing.display import from_csv_text
from ..points import Points
from ..table import SAVED_MARK

MAX_SAVED_BYTES = 200_000_000
_START = [f"# {SAVED_MARK}".encode(), b"mode,rate,snr_db,per"]
ACCOUNT = "Curves that coopamc saved: mode, rate in bit/symbol, Es/N0 in dB and PER"


def read_saved(path: Path) -> tuple[list[float], dict[str, Points]] | None:
    """`None` for any other file, and for one that was edited into another form."""
    with path.open("rb") as file:
        if file.read(200).splitlines()[:2] != _START:
            return None
    if (size := path.stat().st_size) > MAX_SAVED_BYTES:
        raise ValueError(
            f"it has {size:,} bytes; the limit for saved curves is {MAX_SAVED_BYTES:,}"
        )
    names: dict[str, int] = {}
    try:
        mode, rate, snr_db, per = np.loadtxt(
            path,
            comments=None,
            delimiter=",",
            converters={0: lambda name: names.setdefault(from_csv_text(name), len(names))},
            skiprows=2,
            unpack=True,
            ndmin=2,
            encoding="utf-8",
            quotechar='"',
        )
    except ValueError:
        return None
    rows = {name: mode == k for name, k in islice(names.items(), MAX_MODES + 1)}
    if not np.all((per >= 0) & (per <= 1) & (abs(snr_db) <= 100)) or any(
        np.ptp(rate[x]) for x in rows.values()
    ):
        return None
    curves = {name: Points.sorted(snr_db[x], per[x]) for name, x in rows.items()}
    return [rate[x][0] for x in rows.values()], curves
