"""What a column's heading means."""

import re
from typing import NamedTuple

# For each role, its headings in order of preference, in lower case and without punctuation.
_HEADINGS = {
    "mode": ["mode", "mcs mcsindex cqi cqiindex modcod modename"],
    "rate": ["rate", "spectralefficiency efficiency se bitspersymbol bitssymbol bitsymbol"],
    "a": ["a", "an"],
    "g": ["g", "gn"],
    "snr_db": [
        "snrdb",
        "esn0db esnodb sinrdb esn0 esno sinr snr",
        "ebn0db ebnodb ebn0 ebno",
        "thresholddb threshold snrthresholddb snrthreshold sinrthresholddb sinrthreshold",
        "rssidbm rssi",
    ],
    "per": ["per bler fer", "packeterrorrate blockerrorrate frameerrorrate wer"],
    "errors": ["errors err err0 fe packeterrors frameerrors blockerrors nerrors numerrors"],
    "packets": ["packets trials trials0 fra frames blocks npackets numpackets ntrials"],
    "file": ["file filename path"],
    "code_rate": ["coderate codingrate codingraterc rc"],
    "bit_rate": ["bitrate datarate phyrate throughput mbps"],
    "ber": ["ber biterrorrate"],
}
_MEANING = {
    heading: (role, rank)
    for role, ranks in _HEADINGS.items()
    for rank, headings in enumerate(ranks)
    for heading in headings.split()
}
# The units under which a heading keeps its meaning: 'a (dB)' or 'PER (log10)' is something else.
_UNITS = {"a": [], "g": [], "per": [], "snr_db": ["db", "dbm", "lin", "linear"]}
_UNIT_CELL = re.compile(
    r"[(\[].*[)\]]|-|%|dbm?|lin(ear)?|[kmg]?b(its?)?(/s(/hz)?|ps(/hz)?|/sym(bol|\.)?)",
    re.IGNORECASE,
)


class Column(NamedTuple):
    """`rank` 0 is the heading that this package writes."""

    role: str
    rank: int
    heading: str
    key: str

    @property
    def is_per_second(self) -> bool:
        return bool(re.search(r"[kmg]b(its?)?(ps|/s)(?!/hz|ym)", self.heading, re.IGNORECASE))


def column(heading: str) -> Column:
    """'SNR (dB)' has the role snr_db, and 'Rate [bit/symbol]' the role rate."""
    whole = _key(heading)
    name = _key(re.sub(r"[(\[].*", "", heading))
    role, rank = _MEANING.get(whole, ("", 0))
    if not role and name in _MEANING:
        role, rank = _MEANING[name]
        if role in _UNITS and whole.removeprefix(name) not in _UNITS[role]:
            role = ""
    return Column(role, rank, heading.lstrip("# ").strip(), whole)


def is_units_row(cells: list[str]) -> bool:
    filled = [cell for cell in (x.lstrip("#").strip() for x in cells) if cell]
    return bool(filled) and all(_UNIT_CELL.fullmatch(cell) for cell in filled)


def _key(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold().replace("₀", "0"))
