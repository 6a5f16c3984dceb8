"""From arrays of points to a checked table, by either model."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..modes import MAX_MODES, ModeTable
from ..plumbing import checks
from .fitting import FittedTable
from .points import Points
from .shannon import check_against_shannon
from .table import MeasuredTable

MODELS = ("fit", "measured")


def table_from_arrays(
    rate: Any, snr_db: Any, per: Any, names: Sequence[str] | None, model: str
) -> ModeTable:
    checks.one_of("model", model, *MODELS)
    rates = checks.numbers("rate", rate, "a list of rates above 0", checks.is_positive)
    count = len(np.atleast_1d(rates))
    if rates.ndim != 1 or count > MAX_MODES:
        raise ValueError(f"rate must be a list of 1 to {MAX_MODES} rates; got shape {rates.shape}")
    labels = [f"mode {n + 1}" for n in range(count)] if names is None else list(map(str, names))
    shared = np.iterable(snr_db) and not any(map(np.iterable, snr_db))
    axes = [snr_db] * count if shared else snr_db
    for name, given in (("snr_db", axes), ("per", per), ("names", set(labels))):
        if (found := len(list(given)) if np.iterable(given) else 0) != count:
            raise ValueError(
                f"{name} needs a distinct entry for each of {count} rates; got {found}"
            )

    curves = {}
    for label, axis, values in zip(labels, axes, per, strict=True):
        x = checks.numbers(
            f"snr_db of {label}", axis, "from -100 to 100 dB", lambda v: abs(v) <= 100
        )
        y = checks.numbers(f"per of {label}", values, "from 0 to 1", lambda v: (v >= 0) & (v <= 1))
        if x.ndim != 1 or x.shape != y.shape:
            raise ValueError(
                f"{label} needs a PER for each SNR; got shapes {y.shape} and {x.shape}"
            )
        curves[label] = Points.sorted(x, y)
    table = table_from_curves(rates.tolist(), curves, model)
    check_against_shannon(table)
    return table


def table_from_curves(rates: list[float], curves: Mapping[str, Points], model: str) -> ModeTable:
    if single := [name for name, points in curves.items() if np.ptp(points.snr_db) == 0]:
        raise ValueError(
            f"one point is not a curve: {', '.join(single)}. If a file holds one threshold per "
            "mode, give slope_db (--slope-db), the dB over which the PER falls tenfold"
        )
    return (MeasuredTable if model == "measured" else FittedTable)(rates, curves)
