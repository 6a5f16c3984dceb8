"""Convert a column of SNRs to Es/N0 in dB, from a linear ratio, Eb/N0 or a received power.

The heading decides. `axis.says` searches its plain words: lower case, with spaces for
punctuation. `sheet.used` records what the column was taken for, and `reading` collects doubts
to warn of.
"""

import re

import numpy as np

from ...plumbing.checks import Array
from .headings import LINEAR, PER_BIT, POWER, Column
from .sheet import Reading, Sheet

# A heading that gives a level in dB or dBm: "dB" as a word, or at the end of "snrdb" or "esn0db".
_SAYS_DB = rf"\bdb\b|snrdb|n[0o]db|{POWER}"
# A cell that is negative, or that ends in dB. No linear ratio is written so.
_CELL_IN_DB = re.compile(r"'?[−-]|.*db$", re.IGNORECASE)
# Steps count as equal if their standard deviation is under this part of their mean.
_MOST_SPREAD_OF_EQUAL_STEPS = 0.25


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
