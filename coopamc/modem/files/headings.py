"""What a column's heading, or a variable's name, says about it."""

import re
import unicodedata
from typing import NamedTuple

# Whole headings, in lower case and without punctuation or a unit. The first group is preferred.
_NAMES = {
    "mode": ["mode", "mcs mcsindex cqi cqiindex modcod modename"],
    "rate": ["spectralefficiency efficiency se", "rate", "bitspersymbol bitssymbol bitsymbol"],
    "a": ["a", "an"],
    "g": ["g", "gn"],
    "per": ["per bler fer", "packeterrorrate blockerrorrate frameerrorrate wer"],
    "errors": ["errors err err0 fe packeterrors frameerrors blockerrors nerrors numerrors"],
    "packets": ["packets trials trials0 fra frames blocks npackets numpackets ntrials"],
    "file": ["file filename path"],
    "code rate": ["coderate codingrate codingraterc rc"],
    "bit rate": ["bitrate datarate phyrate mbps"],
    "not a PER": ["biterrorrate symbolerrorrate"],
    "note": ["comment comments note notes remark remarks"],
}
_WHOLE = {
    name: (role, rank)
    for role, groups in _NAMES.items()
    for rank, names in enumerate(groups)
    for name in names.split()
}
_SNR = r"(snr|sinr|cnr|c n|es ?n[0o])"
PER_BIT = r"\beb ?n[0o]|snr (per )?bit\b|\bsnrb\b|\bbit snr"
LINEAR, POWER = r"\blin(ear)?\b", r"\brssi\b|\bdbm\b"
# Any other heading is known by its words. The first match holds; a lower rank is preferred.
_WORDS = [
    (PER_BIT, "snr_db", 3),
    (rf"^{_SNR}( ?db)?$", "snr_db", 1),
    (rf"^{_SNR} ?lin(ear)?$", "snr_db", 2),
    (rf"snr|sinr|\b{_SNR}\b|^threshold( db)?$", "snr_db", 4),
    (rf"{POWER}|^x$", "snr_db", 5),
    (
        r"\b([bs]er|p[bs]|pdr|prr|psr|tput|thr|log|ln)\d*\b|\b(bit|symbol) ?err|"
        r"deliver|success|reception|throughput|goodput|capacity|\b(per|bler|fer) db\b",
        "not a PER",
        0,
    ),
    (r"^per\d*\b|\bper$|\b(bler|fer)\d*\b|\b(packet|block|frame) (error|loss) ra", "per", 2),
]
UNIT = re.compile(
    r"[(\[].*[)\]]|-|%|dbm?|lin(ear)?|[kmg]?b(its?)?(/s(/hz)?|ps(/hz)?|/sym(bol|\.)?)",
    re.IGNORECASE,
)


class Column(NamedTuple):
    """`words` is the heading in a plain form. `name` is what a curve in this column is called."""

    place: int
    heading: str
    words: str
    role: str
    rank: int
    name: str

    def says(self, pattern: str) -> bool:
        return bool(re.search(pattern, self.words))


def column(place: int, heading: str) -> Column:
    """'SNR (dB)' and 'EbN0_vec' have the role snr_db, and 'Rate [bit/symbol]' the role rate."""
    words, bare = plain_words(heading), plain_words(re.sub(r"[(\[\uff08].*", "", heading))
    by_words = ((role, rank) for pattern, role, rank in _WORDS if re.search(pattern, words))
    role, rank = _WHOLE.get(bare.replace(" ", ""), ("", 0))
    if heading == "snr_db":  # This package's own name outranks every other.
        role = heading
    elif not role or (role in ("a", "g", "per") and words != bare):  # 'PER (log10)' is no PER.
        role, rank = next(by_words, ("", 0))
    return Column(place, heading, words, role, rank, heading)


def is_name(heading: str) -> bool:
    """Whether these words are together a known heading, such as 'Frame error rate'."""
    return plain_words(heading).replace(" ", "") in _WHOLE


def plain_words(heading: str) -> str:
    text = re.sub("dB", " db", unicodedata.normalize("NFKC", heading[:200]))
    gaps = r"[\W_]|(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{3})(?=[a-z])"
    return " ".join(re.sub(gaps, " ", text).casefold().split())
