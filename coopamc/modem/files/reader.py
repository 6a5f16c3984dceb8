"""Mode tables from files: coefficients, measured curves, or thresholds."""

from __future__ import annotations

from pathlib import Path
from typing import Literal

import numpy as np

from ...modes import ModeTable
from ...plumbing import checks
from ...plumbing.files import PathLike
from ..arrays import MODELS, table_from_curves
from ..points import Points
from ..shannon import check_against_shannon
from . import saved
from .layouts import Curves, Rates, by_column, by_row
from .meaning import question_the_rest
from .opening import Files
from .sheet import Reading


def read_modes(
    path: PathLike,
    model: Literal["fit", "measured"] = "fit",
    *,
    rates: Rates | None = None,
    noise_dbm: float | None = None,
    slope_db: float | None = None,
    threshold_per: float | None = None,
) -> ModeTable:
    """Read a file of coefficients, of curves or of thresholds, or an index of a file per mode.

    Anything wrong or ambiguous raises ValueError with the line, the cause and the way in.

    Args:
        path: the file. The manual's page on file formats lists the layouts.
        model: "fit" fits eq. (1) to each curve, as the paper does; "measured" follows the points.
        rates: for a table with a column per mode: their rates in order, or some of them by name.
        noise_dbm: for curves against received power in dBm: the noise power.
        slope_db: for one threshold per mode: the dB above it over which the PER falls tenfold.
        threshold_per: the PER at those thresholds, if the file does not give it.
    """
    return read_with_account(path, model, rates, noise_dbm, slope_db, threshold_per)[0]


def read_with_account(
    path: PathLike,
    model: str,
    rates: Rates | None,
    noise_dbm: float | None,
    slope_db: float | None,
    threshold_per: float | None,
) -> tuple[ModeTable, str]:
    """As `read_modes`, and also which column was taken for what."""
    checks.one_of("model", model, *MODELS)
    if noise_dbm is not None:
        noise_dbm = checks.number("noise_dbm", noise_dbm, "finite", np.isfinite)
    if slope_db is not None:
        slope_db = checks.within("slope_db", slope_db, 1e-3, 30)
    if threshold_per is not None:
        threshold_per = checks.number(
            "threshold_per", threshold_per, "in (0, 1)", checks.is_probability
        )
    path, files, reading = Path(path).expanduser(), Files(), Reading(noise_dbm, threshold_per)
    try:
        plain = path.is_file() and rates is noise_dbm is threshold_per is None
        found = (plain and saved.read_saved(path)) or _read(path, rates, files, reading)
        if isinstance(found, ModeTable):
            if model == "measured" or slope_db or noise_dbm is not None:
                raise ValueError("it holds coefficients and no points, so it takes no options")
            table = found
        elif slope_db is None:
            table = table_from_curves(*found, model)
        else:
            table = _from_thresholds(*found, slope_db)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    for name in (x for x in table.names if files.guessed and not x.isascii()):
        reading.notes[
            "not UTF-8, so this name was read as Windows-1252; if it looks wrong, save as UTF-8"
        ].append(repr(name))
    question_the_rest(files.sheets.values(), reading)
    reading.tell(path.name)
    check_against_shannon(table)
    return table, files.account() or saved.ACCOUNT


def _read(path: Path, rates: Rates | None, files: Files, reading: Reading) -> ModeTable | Curves:
    sheet = files.open(path)
    only_thresholds = sheet.has("mode", "snr_db") and not sheet.having("per", "errors", "a")
    if reading.threshold_per and not only_thresholds:
        raise ValueError("threshold_per is for a table of mode, rate and threshold, with no PER")
    if not sheet.having("mode", "rate"):
        return by_column(sheet, rates, reading)
    if rates is not None and sheet.has("rate"):
        raise ValueError(f"{sheet.place}: the table has its own rates, so leave rates out")
    return by_row(sheet, path.parent, files, reading)


def _from_thresholds(rates: list[float], curves: dict[str, Points], slope_db: float) -> ModeTable:
    """Eq. (1) through each threshold, and through a tenth of its PER `slope_db` higher."""
    for name, points in curves.items():
        if len(points.per) > 1 or not 0 < points.per[0] < 1:
            raise ValueError(
                f"{points.origin}: slope_db is for one point per mode, with a PER between 0 and 1; "
                f"{name!r} has {points.per[:3].tolist()}"
            )
    snr_db, per = np.array([(x.snr_db[0], x.per[0]) for x in curves.values()]).T
    steepness = np.log(10) / (10 ** (slope_db / 10) - 1)
    g = steepness / 10 ** (snr_db / 10)
    return ModeTable(rates, g=g, names=list(curves), log_a=np.log(per) + steepness)
