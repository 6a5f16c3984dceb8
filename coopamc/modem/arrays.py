"""From arrays of measured points to a checked mode table.

A table has one of two models of the packet error rate (PER). "fit" fits eq. (1) to each mode's
points, and "measured" follows the points themselves.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..modes import MAX_MODES, ModeTable
from ..plumbing import checks
from ..plumbing.checks import Array
from ..plumbing.warn import warn
from .fitting import FittedTable
from .implausible_points import SKIPPED, describe_steep_rise, is_padding, is_stray, list_snrs
from .points import MAX_SNR_DB, Points
from .shannon import check_against_shannon
from .table import MeasuredTable

MODELS = ("fit", "measured")


def table_from_arrays(
    rate: Any, snr_db: Any, per: Any, names: Sequence[str] | None, model: str
) -> ModeTable:
    """Check a user's arrays and build their table. `ModeTable.from_curves` has the arguments."""
    checks.one_of("model", model, *MODELS)
    rates = checks.numbers("rate", rate, "a list of rates above 0", checks.is_positive)
    if rates.ndim != 1 or len(rates) > MAX_MODES:
        raise ValueError(f"rate must be a list of 1 to {MAX_MODES} rates; got shape {rates.shape}")
    mode_count = len(rates)

    if names is None:
        names = [f"mode {n + 1}" for n in range(mode_count)]
    else:
        names = [str(name) for name in names]
    if _is_flat_list(snr_db):  # All modes share this one axis.
        snr_db = [snr_db] * mode_count
    _check_one_per_mode("snr_db", snr_db, mode_count)
    _check_one_per_mode("per", per, mode_count)
    _check_one_per_mode("names", set(names), mode_count)

    curves = {
        name: _checked_points(name, own_snr_db, own_per)
        for name, own_snr_db, own_per in zip(names, snr_db, per, strict=True)
    }
    table = table_from_curves(rates.tolist(), curves, model)
    check_against_shannon(table)
    return table


def table_from_curves(rates: list[float], curves: Mapping[str, Points], model: str) -> ModeTable:
    """The table of checked `curves`, which are keyed by mode name and in the order of `rates`."""
    with_one_snr = [name for name, points in curves.items() if np.ptp(points.snr_db) == 0]
    if with_one_snr:
        raise ValueError(
            f"one point is not a curve: {', '.join(with_one_snr)}. Correct a mistyped name. "
            "If a file holds one threshold per mode, "
            "give slope_db (--slope-db), the dB over which the PER falls tenfold"
        )
    if model == "measured":
        return MeasuredTable(rates, curves)
    return FittedTable(rates, curves)


def _is_flat_list(values: Any) -> bool:
    return np.iterable(values) and not any(np.iterable(value) for value in values)


def _check_one_per_mode(argument: str, entries: Any, mode_count: int) -> None:
    found = len(list(entries)) if np.iterable(entries) else 0
    if found != mode_count:
        raise ValueError(
            f"{argument} needs a distinct entry for each of {mode_count} rates; got {found}"
        )


def _checked_points(name: str, snr_db: Any, per: Any) -> Points:
    snr_range = f"from -{MAX_SNR_DB} to {MAX_SNR_DB} dB"
    snr_db = checks.numbers(f"snr_db of {name}", snr_db, snr_range, lambda x: abs(x) <= MAX_SNR_DB)
    per = checks.numbers(f"per of {name}", per, "from 0 to 1", lambda x: (x >= 0) & (x <= 1))
    if snr_db.ndim != 1 or snr_db.shape != per.shape:
        raise ValueError(
            f"{name} needs a PER for each SNR; got shapes {per.shape} and {snr_db.shape}"
        )
    return _without_strays(name, snr_db, per)


def _without_strays(name: str, snr_db: Array, per: Array) -> Points:
    """The points that can belong to the curve, with a warning if any cannot."""
    skipped = is_padding(snr_db, per)
    skipped[~skipped] = is_stray(snr_db[~skipped], per[~skipped])
    if skipped.any():
        warn(f"{name}, {list_snrs(snr_db[skipped])}: {SKIPPED}")
    points = Points.sorted(snr_db[~skipped], per[~skipped])
    steep_rise = describe_steep_rise(points.snr_db, points.per)
    if steep_rise:
        warn(f"{name}: {steep_rise}")
    return points
