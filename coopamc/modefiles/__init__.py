"""Mode tables from files: coefficients, measured curves, or thresholds."""

from collections.abc import Mapping
from pathlib import Path
from typing import Literal

import numpy as np

from ..measured.arrays import check_model, table_from_curves
from ..measured.curve import Points
from ..measured.shannon import check_against_shannon
from ..modes import ModeTable
from ..plumbing import checks
from ..plumbing.files import PathLike
from .columns import Rates, curves_by_column, find_block
from .decoding import Budget, lines_of
from .index import INDEX, read_member
from .points import Reading, checked_points, raw_points
from .refusal import refusal
from .rows import from_coefficients, rates_of, rows_by_mode
from .text import Sheet, candidate_headers, read_sheet

COEFFICIENTS = ("mode", "rate", "a", "g")
THRESHOLDS = ("mode", "rate", "snr_db")
_LAYOUTS = [COEFFICIENTS, (*THRESHOLDS, "per"), (*THRESHOLDS, "errors", "packets"), INDEX]
Curves = tuple[list[float], dict[str, Points]]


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
    check_model(model)
    if noise_dbm is not None:
        noise_dbm = checks.number("noise_dbm", noise_dbm, "finite", np.isfinite)
    if slope_db is not None:
        slope_db = checks.within("slope_db", slope_db, 1e-3, 30)
    if threshold_per is not None:
        threshold_per = checks.number(
            "threshold_per", threshold_per, "in (0, 1)", checks.is_probability
        )
    path, reading = Path(path).expanduser(), Reading(noise_dbm, threshold_per)
    try:
        found = _read(path, rates, reading)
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
    reading.tell(path.name)
    check_against_shannon(table)
    return table


def _read(path: Path, rates: Rates | None, reading: Reading) -> ModeTable | Curves:
    budget = Budget()
    lines, guessed = lines_of(budget.read(path))
    sheet = read_sheet(lines, _LAYOUTS) or _thresholds_sheet(lines, reading)
    if reading.threshold_per and not (sheet and sheet.layout == THRESHOLDS):
        raise ValueError("threshold_per is for a table of mode, rate and threshold, with no PER")
    if sheet is None:
        roles = ({x.role for x in header.columns} for header in candidate_headers(lines))
        nearly = any({"mode", "rate", "errors"} & x and len(x - {""}) > 1 for x in roles)
        if nearly or not (block := find_block(lines)):
            raise refusal(lines, _LAYOUTS)
        return curves_by_column(block, rates, reading)
    if rates is not None:
        raise ValueError(f"line {sheet.line}: the table has its own rates, so leave rates out")

    modes = rows_by_mode(sheet, one_each=sheet.layout in (COEFFICIENTS, THRESHOLDS, INDEX))
    own_rates = rates_of(sheet, modes)
    if guessed and (odd := [row for row in sheet.rows if not row.cells["mode"].isascii()]):
        reading.notes[
            f"not UTF-8, so the name {odd[0].cells['mode']!r} was read as Windows-1252; "
            "if it looks wrong, save the file as UTF-8"
        ].append(f"line {odd[0].line}")
    if sheet.layout == COEFFICIENTS:
        return from_coefficients(sheet, modes, own_rates)

    curves = {}
    for (name, rows), rate in zip(modes.items(), own_rates, strict=True):
        if sheet.layout == INDEX:
            curves[name] = read_member(path.parent, rows[0], rate, budget, reading)
        else:
            raw = raw_points(sheet, rows, reading)
            curves[name] = checked_points(raw, sheet.columns["snr_db"], rate, reading)
    if "per" in sheet.layout and sheet.columns["snr_db"].key == "snr":
        _refuse_if_maybe_linear(sheet, curves)
    return own_rates, curves


def _thresholds_sheet(lines: list[str], reading: Reading) -> Sheet | None:
    sheet = read_sheet(lines, [THRESHOLDS])
    if not sheet or len({row.cells["mode"] for row in sheet.rows}) < len(sheet.rows):
        return None
    if {"ber", "errors"} & set(sheet.columns):
        return None
    if reading.threshold_per is None:
        raise ValueError(
            f"line {sheet.line}: the header lacks per. If these are thresholds, give their PER as "
            "threshold_per (--threshold-per), such as 0.1, and a slope_db (--slope-db)"
        )
    return sheet


def _refuse_if_maybe_linear(sheet: Sheet, curves: Mapping[str, Points]) -> None:
    """In this package's own layout, a plain `snr` would be linear."""
    if all(points.snr_db[0] > 0 for points in curves.values()):
        raise ValueError(
            f"line {sheet.line}: the header lacks snr_db; call the column snr_db or 'snr (linear)'"
        )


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
