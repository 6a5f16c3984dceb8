"""Warn of text that was not used, and that could change what the used numbers mean.

Such text is in a column that was left out of a sheet, a file's table of text cells, or in a
title above its header. Plain words are in lower case, with spaces for punctuation.
"""

import re
from collections.abc import Iterable

from .headings import LINEAR, PER_BIT, PERCENT_WORD, POWER, plain_words, says_percent
from .meaning import PER_AS_A_FRACTION
from .numbers import is_number
from .sheet import Reading, Sheet

# In a column that is left out, these plain words could change what the others mean.
_COULD_CHANGE_THE_MEANING = (
    rf"{PER_BIT}|{LINEAR}|{POWER}|offset"  # The SNR is of another kind.
    r"|^[bs]er$|\b(bit|symbol) err"  # The error rate is of bits or symbols.
    r"|rayleigh|rician|fading"  # The curve is already averaged over fading.
)
# In a title or a note as it is typed: "in %", "(%)" or a word for percent that follows no number.
_NOTE_OF_PERCENT = re.compile(rf"\bin %|[(\[]%[)\]]|(?<!\d )\b{PERCENT_WORD}\b", re.IGNORECASE)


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
    fractions = [x for x, taken_for in sheet.used.items() if taken_for == PER_AS_A_FRACTION]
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
