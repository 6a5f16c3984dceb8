"""Catch a column of rates that holds code rates, where information bits per symbol are needed.

The two differ by the bits that a symbol of the modulation carries. A column may hold code rates
if its heading has no unit, and no value in it is above 1. What else the table says then decides.
"""

import math
import re

from .headings import Column, plain_words
from .sheet import Reading, Sheet

# These patterns are matched against plain words: lower case, with spaces for punctuation.
# A heading that gives the unit of a rate: bits per symbol, per channel use or per second and Hz.
_HAS_A_UNIT = r"bit|sym|hz|bpcu|efficiency|^se\b"
# The heading of a modulation's bits per symbol: Qm in 3GPP, and N_BPSC in 802.11.
_BITS = r"\bq ?m\b|\bn ?bpscs?\b|^(coded|mod|modulation) bits (per )?sym"
# The heading of a modulation's order, which may be its bits or its number of points.
_ORDER = r"^m$|^order$|^mod$|\bmod ?order|modulation|constellation"
# A modulation's name, with its number of points before or after it: 16-QAM, 8PSK or QAM64.
_NAME = re.compile(r"(?P<before>\d{1,5}) ?(qam|a?psk)|qam ?(?P<after>\d{1,5})")
# A code rate in a mode's name, as in "QPSK 1/2". This one is matched against the name as typed.
_FRACTION = re.compile(r"(?P<top>\d{1,4})/(?P<bottom>[1-9]\d{0,3})")
_BITS_OF_QPSK = 2
# 2/3 may be typed as 0.67.
_SAME_RATE = 0.01
_WAY_OUT = (
    "If so, multiply it by the modulation's bits per symbol; if not, call it spectral efficiency"
)


def question_code_rates(
    sheet: Sheet, rates: Column, rate_of_mode: dict[str, float], reading: Reading
) -> None:
    """Refuse `rates`, or note a doubt, if the other columns suggest that they are code rates.

    QPSK often carries at most 1 bit per symbol, so beside it there is only a doubt. A larger
    modulation hardly ever does.
    """
    if rates.says(_HAS_A_UNIT) or max(rate_of_mode.values()) > 1:
        return
    if any(sheet.cells(column) != sheet.cells(rates) for column in sheet.having("code rate")):
        return  # The code rates are elsewhere.

    doubt = f"{rates.name!r} is never above 1, so beside this it looks like a code rate. {_WAY_OUT}"
    for column in sheet.having("", "note"):
        bits = max(_least_bits(cell, column) for cell in set(sheet.cells(column)))
        if bits > _BITS_OF_QPSK:
            raise ValueError(f"{sheet.place}, column {column.name!r}: {doubt}")
        is_an_order = column.says(_ORDER) and "2" in sheet.cells(column)  # BPSK, or else QPSK.
        if bits > 1 or is_an_order or column.says("efficiency"):
            reading.note(f"column {column.name!r}", doubt)

    for name, rate in rate_of_mode.items():
        fraction = _FRACTION.search(name)
        if fraction and _bits_by_name(name) > 1:
            code_rate = int(fraction["top"]) / int(fraction["bottom"])
            if math.isclose(rate, code_rate, rel_tol=_SAME_RATE):
                reading.note(f"mode {name!r}", doubt)


def _least_bits(cell: str, column: Column) -> float:
    """The fewest bits per symbol that the cell can stand for; 1 if it tells of no modulation."""
    if not re.fullmatch(r"[1-9]\d{0,4}(\.0*)?", cell):  # Not a whole number.
        return _bits_by_name(cell)
    if column.says(_BITS):
        return float(cell)
    if column.says(_ORDER):
        return math.log2(float(cell))
    return 1


def _bits_by_name(text: str) -> float:
    """The bits per symbol of the modulation that the text names, or 1 if it names none."""
    words = plain_words(text)
    name = _NAME.search(words)
    if name:
        points = int(name["before"] or name["after"])
        return math.log2(max(points, 2))
    return _BITS_OF_QPSK if "qpsk" in words else 1
