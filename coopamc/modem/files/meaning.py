"""The rule: a number is used only if its meaning is known. This file decides, for every layout."""

import re
from collections.abc import Iterable
from itertools import groupby

import numpy as np

from ...plumbing.checks import Array
from .headings import LINEAR, PER_BIT, POWER, Column, plain_words
from .numbers import NUMBER, PER_SECOND, is_per_second, number
from .sheet import Reading, Sheet

_MEANINGS = {
    "mode": "the mode's name",
    "rate": "the rate, in bit/symbol",
    "a": "a of eq. (1)",
    "g": "g of eq. (1), for linear SNR",
    "file": "the file of the mode's curve",
    "errors": "the count of packet errors",
    "packets": "the count of packets",
}
# What to say when a role is missing and another is there.
_INSTEAD = {
    (
        "rate",
        "code rate",
    ): "is a code rate. A code rate is not enough: multiply it by the bits per symbol",
    ("rate", "bit rate"): f"is per second; {PER_SECOND}",
    ("per", "not a PER"): "is not a packet error rate. A bit error rate, a throughput or the like "
    "does not give one; of a delivery ratio, take 1 minus it",
    ("per", "errors"): "counts errors, which needs a column of packets or trials",
    ("mode", "rate"): "has no mode beside it. If the file holds one mode, name it in an index",
    (
        "rate",
        "mode",
    ): "has no rate beside it. Add one, or name the file in an index: mode, rate, file",
}
# Only a level in dB is written so.
_IN_DB = re.compile(r"'?[−-]|.*db$", re.IGNORECASE)
# In a column that is left out, these words could change what the others mean.
_TELLING = rf"{PER_BIT}|{LINEAR}|{POWER}|^[bs]er$|\b(bit|symbol) err|rayleigh|rician|fading|offset"
# Steps count as equal if their spread is under this part of their mean.
_EVEN = 0.25


def take(sheet: Sheet, role: str, among: list[Column] | None = None) -> Column:
    """The one column with this role, or the preferred one. Equals must agree."""
    if not (found := among or sheet.having(role)):
        hints = (
            f". {x.name!r} {hint}"
            for (missing, other), hint in _INSTEAD.items()
            for x in sheet.having(other)
            if missing == role
        )
        listed = f"; it has {', '.join(x.name for x in sheet.columns)}"
        raise ValueError(f"{sheet.place}: the header lacks {role}{next(hints, listed)}")
    best = [x for x in found if x.rank == min(x.rank for x in found)]
    if role == "rate":
        best += _rivals_of_rate(sheet, best[0])
    if any(sheet.cells(x) != sheet.cells(best[0]) for x in best[1:]):
        raise ValueError(
            f"{sheet.place}: {len(best)} columns mean {role}, and differ: "
            f"{', '.join(repr(x.name) for x in best)}; keep one, or call the right one "
            f"{'spectral efficiency' if role == 'rate' else role}"
        )
    sheet.used.setdefault(best[0], _MEANINGS.get(role, ""))
    return best[0]


def _rivals_of_rate(sheet: Sheet, rate: Column) -> list[Column]:
    """A plain rate of at most 1 may be a code rate, if the bits per symbol stand beside it."""
    if is_per_second(rate.heading):
        raise ValueError(f"{sheet.place}: the rate is headed {rate.heading!r}; {PER_SECOND}")
    others = [x for x in sheet.having("rate") if x.rank > rate.rank and rate.words == "rate"]
    return others if others and all(number(x, rate) <= 1 for x in sheet.rows) else []


def curve_columns(sheet: Sheet) -> list[Column]:
    """In a table with no column of modes, those that may each hold a mode's error rates."""
    unknown = [x for x in sheet.having("", "a", "g") if any(map(NUMBER.fullmatch, sheet.cells(x)))]
    named = sheet.having("per")
    if named and min(x.rank for x in named) < 2:  # Called PER and no more, unlike 'PER QPSK'.
        return [x for x in named if x.rank == min(x.rank for x in named)]
    if not named and sheet.has("errors", "packets"):
        return [take(sheet, "errors")]
    doubtful = sheet.having("not a PER", "errors")
    return sorted(named + unknown * (not doubtful)) or [take(sheet, "per")]


def axis_of(sheet: Sheet, curve: Column) -> Column:
    """The SNR of a curve. If several curves have their own, it is the nearest to the left."""
    runs = [list(x) for is_snr, x in groupby(sheet.columns, lambda x: x.role == "snr_db") if is_snr]
    if len(runs) < 2 or len(curves := curve_columns(sheet)) == 1:
        return take(sheet, "snr_db")
    if curves[0] < runs[0][0]:
        raise ValueError(f"{sheet.place}: put each column of SNRs to the left of its curve")
    return take(sheet, "snr_db", [x for x in runs if x[0] < curve][-1])


def as_esn0_db(snr: Array, sheet: Sheet, axis: Column, rate: float, reading: Reading) -> Array:
    """One curve's SNRs, from whatever unit they are in."""
    name, unit = f"column {axis.name!r}", "in dB"
    if axis.says(LINEAR):
        with np.errstate(divide="ignore"):
            snr, unit = 10 * np.log10(np.maximum(snr, 0)), "as a linear ratio"
    elif not (
        axis.says(rf"\bdb\b|snrdb|n[0o]db|{POWER}") or any(map(_IN_DB.match, sheet.cells(axis)))
    ):
        way_out = f"call it '{axis.name}_dB' or '{axis.name}_linear'"
        if len(levels := np.unique(snr)) > 2 and levels[0] > 0 and _rises_by_ratios(levels):
            raise ValueError(f"{name} has no unit, and its values look linear, not dB; {way_out}")
        if axis.heading:  # Bare columns are in dB by definition.
            reading.notes[f"it has no unit, and was read as dB; to settle that, {way_out}"].append(
                name
            )
    sheet.used[axis] = f"Es/N0 {unit}"
    if axis.says(PER_BIT):
        sheet.used[axis] = f"Eb/N0 {unit}, to which 10·log10(rate) dB is added"
        reading.notes["converted from Eb/N0 to Es/N0, by adding 10·log10(rate)"].append(name)
        return snr + 10 * np.log10(rate)
    if reading.noise_dbm is not None:
        sheet.used[axis] = f"received power, over a noise of {reading.noise_dbm:g} dBm"
        return snr - reading.noise_dbm
    if axis.says(POWER):
        raise ValueError(
            f"{axis.name!r} is a received power, not an SNR; give the noise power as "
            "noise_dbm (--noise-dbm), such as -91"
        )
    return snr


def question_the_rest(sheets: Iterable[Sheet], reading: Reading) -> None:
    """Warn of a column that was left out, if it could qualify the others, as snr_type may."""
    for name, text in (
        (x.name, text)
        for sheet in sheets
        for x in sheet.columns
        if x not in sheet.used
        for text in dict.fromkeys([x.heading] * x.says("offset") + sheet.cells(x))
        if not NUMBER.fullmatch(text) and re.search(_TELLING, plain_words(text))
    ):
        reading.notes[
            "this was left out, so the curves are read as their headings say, and without fading. "
            "If it says otherwise, correct the curves or their headings; if not, remove it"
        ].append(f"{text[:40]!r} in column {name!r}")


def _rises_by_ratios(snr: Array) -> bool:
    """Whether the values are evenly spaced in dB, and clearly less so as they stand."""
    as_given, in_db = (np.std(x) / np.mean(x) for x in (np.diff(snr), np.diff(np.log(snr))))
    return bool(in_db < min(_EVEN, as_given / 2))
