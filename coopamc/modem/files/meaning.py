"""The rule: a number is used only if its meaning is known. This file decides, for every layout.

A sheet is a file's table of text cells. Each column has a role, which is what its heading says
that it holds, such as "snr_db" or "per", or "" for an unknown heading. Of several columns with
one role, that with the lowest rank is preferred. `sheet.used` records what each was taken for.

The patterns are matched against plain words: lower case, with spaces for punctuation.
"""

import re
from collections.abc import Iterable
from itertools import groupby

import numpy as np

from ...plumbing.checks import Array
from .headings import (
    LINEAR,
    PER_BIT,
    PERCENT_WORD,
    POWER,
    QUALIFIED_PER_RANK,
    TARGET_PER_RANK,
    Column,
    plain_words,
    says_another_scale,
    says_percent,
)
from .numbers import DIVIDE_BY_SYMBOL_RATE, is_number, is_per_second, number
from .sheet import Reading, Sheet

_DESCRIPTIONS = {
    "mode": "the mode's name",
    "rate": "the rate, in bit/symbol",
    "a": "a of eq. (1)",
    "g": "g of eq. (1), for linear SNR",
    "snr_db": "the SNR, in dB",
    "per": "a packet error rate",
    "file": "the file of the mode's curve",
    "sheet": "the sheet of the mode's curve, in a workbook",
    "errors": "the count of packet errors",
    "packets": "the count of packets",
}
# For each missing role, what to say of a column with another role that stands in its place.
_HINTS = {
    "rate": {
        "code rate": "is a code rate. A code rate is not enough: multiply it by the bits per "
        "symbol",
        "bit rate": f"is per second; {DIVIDE_BY_SYMBOL_RATE}",
    },
    "per": {
        "not a PER": "is not a packet error rate. A bit error rate, a throughput or the like "
        "does not give one; of a delivery ratio, take 1 minus it",
        "errors": "counts errors, which needs a column of packets or trials",
    },
}
# For each missing role, what to say last.
_WAYS_OUT = {
    "rate": ". Or add a rate, or name the file in an index: mode, rate, file",
    "mode": ". If the file holds one mode, name it in an index",
}
# A heading that gives a level in dB or dBm: "dB" as a word, or at the end of "snrdb" or "esn0db".
_SAYS_DB = rf"\bdb\b|snrdb|n[0o]db|{POWER}"
# A cell that is negative, or that ends in dB. No linear ratio is written so.
_CELL_IN_DB = re.compile(r"'?[−-]|.*db$", re.IGNORECASE)
# In a column that is left out, these words could change what the others mean.
_COULD_CHANGE_THE_MEANING = (
    rf"{PER_BIT}|{LINEAR}|{POWER}|offset"  # The SNR is of another kind.
    r"|^[bs]er$|\b(bit|symbol) err"  # The error rate is of bits or symbols.
    r"|rayleigh|rician|fading"  # The curve is already averaged over fading.
)
# In a title or a note as it is typed: "in %", "(%)" or a word for percent that follows no number.
_NOTE_OF_PERCENT = re.compile(rf"\bin %|[(\[]%[)\]]|(?<!\d )\b{PERCENT_WORD}\b", re.IGNORECASE)
# The heading of a column of row numbers: none, or what pandas and others call it.
_ROW_NUMBERS = r"^(|unnamed \d+|index|idx|row|no)$"
# Steps count as equal if their standard deviation is under this part of their mean.
_MOST_SPREAD_OF_EQUAL_STEPS = 0.25


def take(sheet: Sheet, role: str, among: list[Column] | None = None) -> Column:
    """The preferred column with this role, which is then recorded as used.

    It is chosen from `among`, or from the whole sheet. Equally good columns must agree.
    """
    candidates = among or sheet.having(role)
    if not candidates:
        raise ValueError(f"{sheet.place}: the header lacks {role}{_hint(sheet, role)}")
    best_rank = min(column.rank for column in candidates)
    chosen, *rivals = [column for column in candidates if column.rank == best_rank]
    if role == "rate":
        if is_per_second(chosen.heading):
            raise ValueError(
                f"{sheet.place}: the rate is headed {chosen.heading!r}; {DIVIDE_BY_SYMBOL_RATE}"
            )
        rivals += _rivals_of_rate(sheet, chosen)

    if any(sheet.cells(rival) != sheet.cells(chosen) for rival in rivals):
        names = [repr(column.name) for column in (chosen, *rivals)]
        best_heading = "spectral efficiency" if role == "rate" else role
        raise ValueError(
            f"{sheet.place}: {len(names)} columns mean {role}, and differ: {', '.join(names)}; "
            f"keep one, or call the right one {best_heading}"
        )
    sheet.used.setdefault(chosen, _DESCRIPTIONS[role])
    return chosen


def _hint(sheet: Sheet, missing_role: str) -> str:
    """The end of the message for a missing role: what stands in its place, or all that is there."""
    for other_role, hint in _HINTS.get(missing_role, {}).items():
        if sheet.has(other_role):
            return f". {sheet.having(other_role)[0].name!r} {hint}"
    hint = f"; it has {', '.join(column.name for column in sheet.columns)}"
    unknown = [repr(column.name) for column in sheet.having("") if column.heading]
    if unknown:
        description = _DESCRIPTIONS[missing_role]
        hint += f". If {' or '.join(unknown)} is {description}, head it {missing_role}"
    return hint + _WAYS_OUT.get(missing_role, "")


def take_values(sheet: Sheet) -> Column:
    """In a table with one column of error rates for all its rows: that, or the error counts."""
    if _counts_come_first(sheet):
        return take(sheet, "errors")
    return take(sheet, "per")


def _counts_come_first(sheet: Sheet) -> bool:
    """Whether there are counts of errors and packets, and no PER other than a target."""
    only_targets = all(column.rank == TARGET_PER_RANK for column in sheet.having("per"))
    return only_targets and sheet.has("errors", "packets")


def take_as_per(sheet: Sheet, column: Column) -> None:
    """Record that the column holds a PER, as a fraction or in percent, if its scale is clear."""
    if says_another_scale(column.heading) or says_another_scale(column.name):
        raise ValueError(
            f"{sheet.place}: {column.name!r} is scaled; give the PER as a fraction, or in percent"
        )
    sheet.used[column] = _DESCRIPTIONS["per"]
    if column.is_in_percent():
        sheet.used[column] += ", in percent"


def _rivals_of_rate(sheet: Sheet, rate: Column) -> list[Column]:
    """The columns of bits per symbol, if `rate` could be a code rate.

    That is so if it is headed "rate" and no more, and is never above 1.
    """
    bits_per_symbol = [column for column in sheet.having("rate") if column.rank > rate.rank]
    if not bits_per_symbol or rate.words != "rate":
        return []
    if all(number(row, rate) <= 1 for row in sheet.rows):
        return bits_per_symbol
    return []


def curve_columns(sheet: Sheet) -> list[Column]:
    """In a table with no column of modes, the columns that may each hold a mode's error curve."""
    if _counts_come_first(sheet):
        return [take(sheet, "errors")]
    named = sheet.having("per")
    best_rank = min((column.rank for column in named), default=QUALIFIED_PER_RANK)
    if best_rank < QUALIFIED_PER_RANK:  # Called PER and no more, unlike "PER QPSK".
        return [column for column in named if column.rank == best_rank]

    # A column of numbers under an unknown heading is a curve that is named after its mode, which
    # may be A or G. Beside a BER or a count of errors, though, it could be anything.
    unknown = []
    if not sheet.having("not a PER", "errors"):
        unknown = [x for x in sheet.having("", "a", "g") if _could_be_a_curve(sheet, x)]
    curves = [x for x in named + unknown if not _is_a_constant_target(sheet, x)]
    return sorted(curves) or [take(sheet, "per")]  # The last raises an error if there is none.


def _could_be_a_curve(sheet: Sheet, column: Column) -> bool:
    """Whether it has numbers, other than the row numbers that pandas and R put first."""
    cells = sheet.cells(column)
    if sheet.has_headings() and column.says(_ROW_NUMBERS) and all(map(str.isdigit, cells)):
        return False
    return any(is_number(cell) for cell in cells)


def _is_a_constant_target(sheet: Sheet, column: Column) -> bool:
    return column.rank == TARGET_PER_RANK and len(set(sheet.cells(column))) == 1


def axis_of(sheet: Sheet, curve: Column) -> Column:
    """The column of SNRs for a curve. If curves have their own, it is the nearest to the left."""
    # Columns of SNRs that stand side by side, such as Eb/N0 and Es/N0, are one axis.
    neighbours = groupby(sheet.columns, key=lambda column: column.role == "snr_db")
    axes = [list(columns) for is_snr, columns in neighbours if is_snr]
    if len(axes) < 2:
        return take(sheet, "snr_db")
    curves = curve_columns(sheet)
    if len(curves) == 1:
        return take(sheet, "snr_db")

    if curves[0].position < axes[0][0].position:
        raise ValueError(f"{sheet.place}: put each column of SNRs to the left of its curve")
    to_the_left = [axis for axis in axes if axis[0].position < curve.position]
    return take(sheet, "snr_db", among=to_the_left[-1])


def as_esn0_db(snr: Array, sheet: Sheet, axis: Column, rate: float, reading: Reading) -> Array:
    """One curve's SNRs as Es/N0 in dB, from the numbers in its column `axis`."""
    place = f"column {axis.name!r}"
    if axis.says(LINEAR):
        unit = "as a linear ratio"
        with np.errstate(divide="ignore"):
            level_db = 10 * np.log10(np.maximum(snr, 0))
    else:
        unit = "in dB"
        level_db = snr
        is_in_db = axis.says(_SAYS_DB) or any(map(_CELL_IN_DB.match, sheet.cells(axis)))
        if not is_in_db:
            _question_the_unit(snr, axis, place, reading)

    if axis.says(PER_BIT):
        sheet.used[axis] = f"Eb/N0 {unit}, to which 10·log10(rate) dB is added"
        reading.note(place, "converted from Eb/N0 to Es/N0, by adding 10·log10(rate)")
        return level_db + 10 * np.log10(rate)
    if reading.noise_dbm is not None:
        sheet.used[axis] = f"received power, over a noise of {reading.noise_dbm:g} dBm"
        return level_db - reading.noise_dbm
    if axis.says(POWER):
        raise ValueError(
            f"{axis.name!r} is a received power, not an SNR; give the noise power as "
            "noise_dbm (--noise-dbm), such as -91"
        )
    sheet.used[axis] = f"Es/N0 {unit}"
    return level_db


def _question_the_unit(snr: Array, axis: Column, place: str, reading: Reading) -> None:
    """For SNRs without a unit: refuse them if they look linear, and else note that dB is taken."""
    way_out = f"call it '{axis.name}_dB' or '{axis.name}_linear'"
    if _looks_linear(snr):
        raise ValueError(f"{place} has no unit, and its values look linear, not dB; {way_out}")
    if axis.heading:  # Columns without a header are in dB by definition.
        reading.note(place, f"it has no unit, and was read as dB; to settle that, {way_out}")


def _looks_linear(snr: Array) -> bool:
    """Whether the values would be evenly spaced in dB, and are clearly less so as they stand."""
    levels = np.unique(snr)
    if len(levels) < 3 or levels[0] <= 0:
        return False
    spread_as_given = _spread_of_steps(levels)
    spread_in_db = _spread_of_steps(np.log(levels))
    return spread_in_db < min(_MOST_SPREAD_OF_EQUAL_STEPS, spread_as_given / 2)


def _spread_of_steps(levels: Array) -> float:
    steps = np.diff(levels)
    return float(np.std(steps) / np.mean(steps))


def question_the_rest(sheets: Iterable[Sheet], reading: Reading) -> None:
    """Note each column that was left out, and whose text could change what the others mean.

    An example is a column "snr_type" whose cells say "EbN0".
    """
    doubt = (
        "this was left out, so the curves are read as their headings say, and without fading. "
        "If it says otherwise, correct the curves or their headings; if not, remove it"
    )
    for sheet in sheets:
        for place in _notes_of_percent(sheet):
            reading.note(place, doubt)
        for column in sheet.left_out():
            texts = sheet.cells(column)
            if column.says("offset"):  # Its cells are numbers, so only its heading tells.
                texts = [column.heading, *texts]
            for text in dict.fromkeys(texts):  # Each once, in order.
                if not is_number(text) and re.search(_COULD_CHANGE_THE_MEANING, plain_words(text)):
                    reading.note(f"{text[:40]!r} in column {column.name!r}", doubt)


def _notes_of_percent(sheet: Sheet) -> list[str]:
    """Where a title or a column that was left out speaks of percent, and the PER's own does not."""
    fractions = [x for x, taken_for in sheet.used.items() if taken_for == _DESCRIPTIONS["per"]]
    if not fractions:
        return []
    places = [repr(x.strip()[:40]) for x in sheet.lines_above if _NOTE_OF_PERCENT.search(x)]
    for column in sheet.left_out():
        for cell in dict.fromkeys(sheet.cells(column)):
            if cell == "%" or _NOTE_OF_PERCENT.search(cell):
                places.append(f"{cell[:40]!r} in column {column.name!r}")
    if places and any(says_percent(cell) for cell in sheet.cells(fractions[0])):
        return []
    return places
