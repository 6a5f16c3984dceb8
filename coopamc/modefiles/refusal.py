"""Why a text file is not a table of modes, and the way in."""

import re
from collections.abc import Sequence

from .cells import PER_SECOND
from .decoding import ARRAYS
from .text import MAX_HEADER_LINE, Layout, candidate_headers

_INSTEAD = {
    ("rate", "code_rate"): "A code rate is not enough: multiply it by the bits per symbol",
    ("rate", "bit_rate"): f"Note that {PER_SECOND}",
    ("per", "ber"): "A bit error rate does not give the PER of a coded packet",
    ("per", "errors"): "A count of errors needs a column of packets or trials",
}


def refusal(lines: list[str], layouts: Sequence[Layout]) -> ValueError:
    """Name what the most nearly complete header lacks."""
    text = "".join(lines).strip()
    if not text:
        return ValueError("the file is empty, so it has no header")
    if re.match(r'\{|\[\s*[\[{"\d-]', text) or text.startswith("<"):
        return ValueError(f"this is JSON, XML or a web page, not a table; {ARRAYS}")
    if re.search(r"^\s*(#include|#define|import )|=\s*[{\[]", text, re.MULTILINE):
        return ValueError(f"this is source code, not a table; {ARRAYS}")

    nearest: tuple[tuple[int, int, int], list[str], set[str]] = ((0, 0, 0), [], set())
    for header in candidate_headers(lines):
        roles = {column.role for column in header.columns}
        for layout in layouts:
            missing = [role for role in layout if role not in roles]
            found = len(layout) - len(missing), -header.place, -len(missing)
            if found > nearest[0]:
                nearest = found, missing, roles
    (count, place, _), missing, roles = nearest
    wanted = "; or ".join(", ".join(layout) for layout in layouts)
    if count < min(map(len, layouts)) - 1:
        return ValueError(
            f"no header or row of numbers in lines 1 to {min(len(lines), MAX_HEADER_LINE)}. "
            f"The columns must be {wanted}. For any other layout, {ARRAYS}"
        )
    hints = [hint for (role, seen), hint in _INSTEAD.items() if role in missing and seen in roles]
    if {"mode", "rate"} & set(missing) and "snr_db" in roles and not hints:
        hints = ["If the file holds one mode, name it in an index: mode, rate, file"]
    advice = ". ".join(hints) or f"The columns must be {wanted}"
    return ValueError(f"line {1 - place}: the header lacks {' and '.join(missing)}. {advice}")
