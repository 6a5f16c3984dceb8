"""What a column's heading, or a MATLAB variable's name, says about it.

A heading gives its column a role, which is what it holds: one of the keys of `_NAMES`, or
"snr_db" for an SNR in any unit, or "" if the heading is not known. It also gives a rank. Of
several columns with one role, that with the lowest rank is used.

The patterns here are matched against a heading's plain words, which are in lower case, with
single spaces for all punctuation. So "Eb/N0 (dB)" is "eb n0 db", and "blerResults" is
"bler results".
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

# The names of a packet error rate, of rank 0 and of rank 1. Every pattern takes them from here.
PER_NAMES = ["per bler fer", "wer"]
# What it is the error rate of, when it is spelt out as in "frame error rate".
_DATA_UNITS = ["packet", "block", "frame"]
_SPELT_OUT = " ".join(f"{unit}errorrate" for unit in _DATA_UNITS)
_PER = f"({'|'.join(' '.join(PER_NAMES).split())})"

# For each role, the whole headings that name it, without spaces, punctuation or a unit in
# brackets. The names in a role's first string have rank 0, those in the next rank 1, and so on.
_NAMES = {
    "mode": ["mode", "mcs mcsindex cqi cqiindex modcod modename"],
    "rate": ["spectralefficiency efficiency se", "rate", "bitspersymbol bitssymbol bitsymbol"],
    "a": ["a", "an"],
    "g": ["g", "gn"],
    "per": [PER_NAMES[0], f"{PER_NAMES[1]} {_SPELT_OUT}"],
    "errors": ["errors err err0 fe packeterrors frameerrors blockerrors nerrors numerrors"],
    "packets": [
        "packets trials trials0 fra frames blocks npackets numpackets ntrials",
        "nframes numframes nblocks numblocks packetssent",
    ],
    "file": ["file filename path"],
    "sheet": ["sheet worksheet sheetname"],
    "code rate": ["coderate codingrate codingraterc rc"],
    "bit rate": ["bitrate datarate phyrate mbps"],
    "not a PER": ["biterrorrate symbolerrorrate"],
    "note": ["comment comments note notes remark remarks"],
}
# The rank of a PER whose heading says more than that, such as "PER QPSK".
QUALIFIED_PER_RANK = 2
# The rank of a PER that was aimed at, such as "target BLER". Anything measured is preferred.
TARGET_PER_RANK = 3

# SNR, SINR, CNR, C/N or Es/N0, where the 0 may be the letter o.
_SNR = r"(snr|sinr|cnr|c n|es ?n[0o])"
_SNR_OR_ITS_UNIT = rf"{_SNR}? ?(db|lin(ear)?)?"
# An SNR per bit: Eb/N0, SNR per bit, SNRb or bit SNR.
PER_BIT = r"\beb ?n[0o]|snr (per )?bit\b|\bsnrb\b|\bbit snr"
# A ratio that is not in dB.
LINEAR = r"\blin(ear)?\b"
# A received power in place of an SNR.
POWER = r"\brssi\b|\bdbm\b"
# An error rate of bits or symbols: BER, SER or Pb, perhaps with a number.
OF_BITS = r"\b([bs]er|pb)\d*\b|\b(bit|symbol) ?err"
# What may be plotted against the SNR, and be mistaken for a packet error rate.
_NOT_A_PER = (
    rf"{OF_BITS}|\b{_PER} db\b"
    r"|\b(ps|pdr|prr|psr|tput|thr|log|ln)\d*\b"
    r"|deliver|success|reception|throughput|goodput|capacity"
)
# A packet error rate among other words.
A_PER = (
    r"^per\d*\b|\bper$"  # Only as the first or last word, unlike "bits per symbol".
    rf"|\b(?!per\d*\b){_PER}\d*\b"
    rf"|\b({'|'.join(_DATA_UNITS)}) (error|loss) ra"  # A rate or a ratio.
)
_TARGET = "(target|tgt|goal|required|req|desired|limit)"
# A packet error rate that was aimed at.
_TARGET_PER = rf"^(?=.*\b{_TARGET}\b).*({A_PER})"
# Percent, spelt out or cut short, in English and some other languages. "Percentile" is not.
PERCENT_WORD = r"(per ?cent(age|s|uale)?|pct|perc|prozent|procent|pour ?cent(age)?|porcentaje)"
# The sign % as a unit, in text as it is typed. In "95% interval" it belongs to the number.
_PERCENT_SIGN = re.compile(r"(?<!\d)(?<!\d )%|%(?! ?[^\W\d])")
# Percent in free text, where no number may come before it: "in %", but not "10% load".
_NOTE_OF_PERCENT = re.compile(rf"(?<![\d%])(?<!\d )(%|\b{PERCENT_WORD}\b)", re.IGNORECASE)
# Any other scale, as in "PER (ppm)", in text as it is typed.
OTHER_SCALE = re.compile(
    rf"‰|per[ _]?mille|([(\[]|{_PER}[ _])ppm"  # But 4-PPM is a modulation.
    r"|(?<![^\W_])[x×*] ?1(0\^|00|e)"  # Such as x1000 or × 10^-3.
    r"|[(\[](1e|10\^)[-−]?\d+[)\]]",  # Such as (1e-3).
    re.IGNORECASE,
)
# A unit, as it is typed, and not in plain words.
UNIT = re.compile(
    r"[(\[].*[)\]]"  # Anything in brackets.
    rf"|-|%|{PERCENT_WORD}|dbm?|lin(ear)?"
    r"|[kmg]?b(its?)?(/s(/hz)?|ps(/hz)?|/sym(bol|\.)?)",  # Such as Mbps, bit/s/Hz or bits/sym.
    re.IGNORECASE,
)
# Everything from the first opening bracket on, which may be a full-width one.
_FROM_A_BRACKET_ON = re.compile(r"[(\[\uff08].*")
_BETWEEN_WORDS = re.compile(
    r"[\W_]"  # Punctuation or a space.
    r"|(?<=[a-z])(?=[A-Z])"  # The joint in "simBER".
    r"|(?<=[A-Z]{3})(?=[a-z])"  # The joint in "BERsim".
)
# This many characters of a heading are looked at.
_LONGEST_HEADING = 200
_MOST_HEADINGS_KEPT = 1024


class _Meaning(NamedTuple):
    role: str
    rank: int


_UNKNOWN = _Meaning("", 0)
_BY_NAME = {
    name: _Meaning(role, rank)
    for role, groups in _NAMES.items()
    for rank, names in enumerate(groups)
    for name in names.split()
}
# A heading that is none of those names is known by the first of these patterns that it holds.
_SNRS = {
    PER_BIT: _Meaning("snr_db", 3),
    rf"^{_SNR}( ?db)?$": _Meaning("snr_db", 1),  # An SNR and no more, or in dB.
    rf"^{_SNR} ?lin(ear)?$": _Meaning("snr_db", 2),
    rf"snr|sinr|\b{_SNR}\b|^threshold( db)?$": _Meaning("snr_db", 4),  # Such as "required SNR".
    rf"{POWER}|^x$": _Meaning("snr_db", 5),  # A plot digitizer calls its axis X.
}
_ERROR_RATES = {
    _NOT_A_PER: _Meaning("not a PER", 0),
    rf"^{_PER} (in )?{PERCENT_WORD}$": _Meaning("per", 1),
    _TARGET_PER: _Meaning("per", TARGET_PER_RANK),
    A_PER: _Meaning("per", QUALIFIED_PER_RANK),
}


class Column(NamedTuple):
    """A column of a table. Columns sort from left to right.

    Attributes:
        position: its index, from 0.
        heading: its cells in all rows of the header, from the top down, or "" if it has none.
        words: the heading's plain words.
        role: what it holds.
        rank: how much it is preferred for that role; 0 is the most.
        name: what messages call it, and what a curve in it is called. For a curve, it is the
            part of the heading that tells it from the others.
    """

    position: int
    heading: str
    words: str
    role: str
    rank: int
    name: str

    def says(self, pattern: str) -> bool:
        """Whether the regular expression is found in the heading's plain words."""
        return bool(re.search(pattern, self.words))

    def is_in_percent(self) -> bool:
        return says_percent(self.name) or notes_percent(self.heading)


def column(position: int, cell: str, above: str = "", has_coefficients: bool = False) -> Column:
    """The column that is headed by this cell, and by the text `above` it.

    The cell decides the role. If it is only a name, the text above says which error rate it is.

    >>> [column(0, x).role for x in ("SNR (dB)", "EbN0_vec", "Rate [bit/symbol]", "QPSK")]
    ['snr_db', 'snr_db', 'rate', '']
    >>> column(0, "QPSK", above="BER").role, column(0, "FER", above="BER and FER").role
    ('not a PER', 'per')
    """
    heading = f"{above} {cell}".strip()
    meaning = _by_name(heading) or _by_name(cell) or _by_pattern(cell, _SNRS | _ERROR_RATES)
    if cell == "snr_db":  # This package's own name outranks every other.
        meaning = _Meaning("snr_db", 0)

    stated = _by_pattern(above, _ERROR_RATES)
    is_a_name = not meaning.role or (meaning.role in ("a", "g") and not has_coefficients)
    if is_a_name and stated.role:
        meaning = stated._replace(rank=max(stated.rank, QUALIFIED_PER_RANK))
    elif meaning.role == "per" and re.fullmatch(_TARGET, plain_words(above)):
        meaning = _Meaning("per", TARGET_PER_RANK)
    elif meaning.role == "snr_db" and not re.fullmatch(_SNR_OR_ITS_UNIT, plain_words(above)):
        heading = cell  # A mode's name above an SNR, such as "linear MMSE", is no unit.
    return Column(position, heading, plain_words(heading), *meaning, name=heading)


@lru_cache(maxsize=_MOST_HEADINGS_KEPT)
def role_of(heading: str) -> str:
    return column(0, heading).role


def is_known_name(heading: str) -> bool:
    """Whether these words are together one of the names, such as "Frame error rate"."""
    return plain_words(heading).replace(" ", "") in _BY_NAME


@lru_cache(maxsize=_MOST_HEADINGS_KEPT)  # It is asked again for every cell.
def says_percent(text: str) -> bool:
    """Whether a heading gives percent as its unit.

    >>> [says_percent(x) for x in ("PER [%]", "BLER_pct", "PER at 50% load")]
    [True, True, False]
    """
    has_the_sign = _PERCENT_SIGN.search(unicodedata.normalize("NFKC", text))
    return bool(has_the_sign or re.search(rf"\b{PERCENT_WORD}\b", plain_words(text)))


@lru_cache(maxsize=_MOST_HEADINGS_KEPT)
def notes_percent(text: str) -> bool:
    """The same for a title or a note, which may well have a percentage of something else.

    >>> [notes_percent(x) for x in ("All values in %", "BLER_pct QPSK", "load 50%")]
    [True, True, False]
    """
    return bool(_NOTE_OF_PERCENT.search(unicodedata.normalize("NFKC", text).replace("_", " ")))


def plain_words(heading: str) -> str:
    """The heading in lower case, with one space between words and no punctuation.

    >>> plain_words("ebnoVecdB"), plain_words("Es/N0 [dB]")
    ('ebno vec db', 'es n0 db')
    """
    text = unicodedata.normalize("NFKC", heading[:_LONGEST_HEADING])
    text = text.replace("dB", " db")  # One word, although a capital follows a small letter.
    text = _BETWEEN_WORDS.sub(" ", text)
    return " ".join(text.casefold().split())


def _by_name(heading: str) -> _Meaning | None:
    words_before_brackets = plain_words(_FROM_A_BRACKET_ON.sub("", heading))
    meaning = _BY_NAME.get(words_before_brackets.replace(" ", ""))
    # These have no unit, so words in brackets change what they are, as in "PER (log10)".
    has_no_unit = meaning and meaning.role in ("a", "g", "per")
    if has_no_unit and plain_words(heading) != words_before_brackets:
        return None
    return meaning


def _by_pattern(heading: str, meanings: dict[str, _Meaning]) -> _Meaning:
    words = plain_words(heading)
    return next((x for pattern, x in meanings.items() if re.search(pattern, words)), _UNKNOWN)
