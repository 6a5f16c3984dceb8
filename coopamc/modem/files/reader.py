"""Mode tables from files: coefficients, measured curves, or thresholds."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Literal

import numpy as np

from ...modes import ModeTable
from ...plumbing import checks
from ...plumbing.files import PathLike
from ..arrays import MODELS, table_from_curves
from ..shannon import check_against_shannon
from . import saved
from .curves import ModeCurves
from .layouts import Rates, by_column, by_row
from .opening import Files
from .sheet import Reading
from .unused_text import question_the_rest


def read_modes(
    path: PathLike,
    model: Literal["fit", "measured"] = "fit",
    *,
    rates: Rates | None = None,
    noise_dbm: float | None = None,
    slope_db: float | None = None,
    threshold_per: float | None = None,
    sheet: str | None = None,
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
        sheet: for an Excel workbook in which several sheets hold a table: the title of one.

    >>> from coopamc import link
    >>> modes = read_modes(link.CURVES["soft"], model="measured")
    >>> modes.names[0], float(modes.rate[0])
    ('BPSK 1/2', 0.5)
    """
    table, _account = read_with_account(
        path, model, rates, noise_dbm, slope_db, threshold_per, sheet
    )
    return table


def read_with_account(
    path: PathLike,
    model: str,
    rates: Rates | None,
    noise_dbm: float | None,
    slope_db: float | None,
    threshold_per: float | None,
    sheet: str | None = None,
) -> tuple[ModeTable, str]:
    """The table of `read_modes`, and an account: a text on which column was taken for what."""
    checks.one_of("model", model, *MODELS)
    if noise_dbm is not None:
        noise_dbm = checks.number("noise_dbm", noise_dbm, "finite", np.isfinite)
    if slope_db is not None:
        slope_db = checks.within("slope_db", slope_db, 1e-3, 30)
    if threshold_per is not None:
        threshold_per = checks.number(
            "threshold_per", threshold_per, "in (0, 1)", checks.is_probability
        )
    if sheet is not None:
        checks.instance("sheet", sheet, str, '"Sheet1"')

    path = Path(path).expanduser()
    files = Files()
    reading = Reading(noise_dbm, threshold_per)
    try:
        contents = _contents(path, sheet, rates, files, reading)
        if isinstance(contents, ModeTable):
            if model == "measured" or slope_db is not None or noise_dbm is not None:
                raise ValueError("it holds coefficients and no points, so it takes no options")
            table = contents
        elif slope_db is None:
            table = table_from_curves(contents.rates, contents.points, model)
        else:
            table = _from_thresholds(contents, slope_db)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None

    if files.encoding_is_guessed:
        _question_the_names(table.names, reading)
    for opened in files.sheets.values():
        question_the_rest(opened, reading)
    reading.give_warnings(path.name)
    check_against_shannon(table)
    # Saved curves are the one kind of file that is not opened as a sheet.
    account = files.account() if files.sheets else saved.ACCOUNT
    return table, account


def _contents(
    path: Path, worksheet: str | None, rates: Rates | None, files: Files, reading: Reading
) -> ModeTable | ModeCurves:
    """A finished table if the file holds coefficients, and otherwise each mode's points."""
    options = (worksheet, rates, reading.noise_dbm, reading.threshold_per)
    has_options = any(option is not None for option in options)
    if path.is_file() and not has_options:
        curves = saved.read_saved(path)
        if curves is not None:
            saved.question_the_points(curves, reading)
            return curves

    sheet = files.open(path, worksheet)
    if worksheet is not None and not files.has_a_workbook():
        raise ValueError("sheet is for an Excel workbook, and this is none; leave it out")
    for_thresholds = reading.threshold_per is not None
    others = sheet.having("per", "errors", "a")
    if for_thresholds and others:
        raise ValueError(
            "threshold_per is for a table of mode, rate and threshold, with no PER; this one has "
            f"{others[0].name!r}, so leave it out"
        )
    only_coefficients = sheet.has("a", "g") and not sheet.has("snr_db")
    if not (sheet.having("mode", "rate") or only_coefficients or for_thresholds):
        return by_column(sheet, rates, reading)
    if rates is not None and sheet.has("rate"):
        raise ValueError(f"{sheet.place}: the table has its own rates, so leave rates out")
    return by_row(sheet, path.parent, files, reading)


def _from_thresholds(thresholds: ModeCurves, slope_db: float) -> ModeTable:
    """Eq. (1) through each mode's one point, and through a tenth of its PER `slope_db` higher."""
    for name, points in thresholds.points.items():
        if len(points.per) > 1 or not 0 < points.per[0] < 1:
            raise ValueError(
                f"{points.origin}: slope_db is for one point per mode, with a PER between 0 and 1; "
                f"{name!r} has {points.per[:3].tolist()}"
            )
    snr_db = np.array([points.snr_db[0] for points in thresholds.points.values()])
    per = np.array([points.per[0] for points in thresholds.points.values()])

    # ln PER = ln a - g·snr must fall by ln 10 when the SNR is multiplied by `snr_factor`.
    snr_factor = 10 ** (slope_db / 10)
    g_times_snr = np.log(10) / (snr_factor - 1)
    g = g_times_snr / 10 ** (snr_db / 10)
    log_a = np.log(per) + g_times_snr
    return ModeTable(thresholds.rates, g=g, names=list(thresholds.points), log_a=log_a)


def _question_the_names(names: Iterable[str], reading: Reading) -> None:
    """Note the names that a wrong guess of the file's encoding would have garbled."""
    doubt = "not UTF-8, so this name was read as Windows-1252; if it looks wrong, save as UTF-8"
    for name in names:
        if not name.isascii():
            reading.note(repr(name), doubt)
