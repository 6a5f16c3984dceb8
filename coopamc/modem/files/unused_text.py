"""Warn of text that did not decide how a table was read, and that says otherwise.

Such text is a title, the name of a worksheet, or a cell of a column that was left out. Plain
words are in lower case, with spaces for punctuation.
"""

import re

from .column_choice import PER_AS_A_FRACTION
from .headings import (
    A_PER,
    LINEAR,
    OF_BITS,
    PER_BIT,
    POWER,
    notes_percent,
    plain_words,
    says_percent,
)
from .numbers import is_number
from .sheet import Reading, Sheet

# The curves are already averaged over fading.
_FADING = r"rayleigh|\bric(e|ian|ean)\b|nakagami|(?<!\bno )(?<!\bnon )(?<!without )\bfading"
_IN_A_CELL = rf"{PER_BIT}|{LINEAR}|{POWER}|offset|{OF_BITS}|{_FADING}"
_DOUBT = (
    "this was left out, so the curves are read as their headings say: as packet error rates "
    "without fading, and against Es/N0 unless headed otherwise. If it says otherwise, correct the "
    "curves or their headings; if not, reword it"
)


def question_the_rest(sheet: Sheet, reading: Reading) -> None:
    """Note each such text, as the title "Bit error rate", or "EbN0" in a column "snr_type"."""
    fractions = [x for x, taken_for in sheet.used.items() if taken_for == PER_AS_A_FRACTION]
    is_a_fraction = fractions and not any(map(says_percent, sheet.cells(fractions[0])))

    # A title may speak of what has a column of its own, or of the BER beside the PER.
    in_a_title = _FADING
    if not any(column.says(PER_BIT) for column in sheet.columns):
        in_a_title += f"|{PER_BIT}"
    if not sheet.having("per", "errors", "not a PER"):
        in_a_title += f"|{OF_BITS}"
    elif not any(column.says(OF_BITS) for column in sheet.columns):
        in_a_title += f"|^(?!.*({A_PER})).*({OF_BITS})"

    texts = [(line.lstrip("#%").strip(",; \t\n"), in_a_title, "") for line in sheet.lines_above]
    for column in sheet.left_out():
        cells = [cell for cell in dict.fromkeys(sheet.cells(column)) if not is_number(cell)]
        if column.says("offset"):  # Its cells are numbers, so only its heading tells.
            cells.append(column.heading)
        texts += [(cell, _IN_A_CELL, f" in column {column.name!r}") for cell in cells]
    texts += [(column.heading, _FADING, "") for column in sheet.used if column.says(_FADING)]

    for text, pattern, where in texts:
        if re.search(pattern, plain_words(text)) or (is_a_fraction and notes_percent(text)):
            reading.note(f"{text[:40]!r}{where}", _DOUBT)
