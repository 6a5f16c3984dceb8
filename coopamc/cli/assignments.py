"""Read the options that hold several values: `--params` and `--rates`."""

import re
import shlex
from fractions import Fraction

# The pieces of a text in which `shlex` treats backslashes in different ways.
_QUOTED_OR_BACKSLASH = re.compile(
    r"""
      '[^']*'           # Text in single quotes.
    | "(?:\\"|[^"])*"   # Text in double quotes, which may hold escaped ones.
    | \\[ '"]?          # Outside quotes: a backslash, with any space or quote that it escapes.
    """,
    re.VERBOSE,
)
_BACKSLASH_BEFORE_NO_DOUBLE_QUOTE = re.compile(r'\\(?!")')


def read_assignments(text: str) -> list[list[str]]:
    r"""The [name, value] pairs in a text of NAME=VALUE words.

    It is split as a shell would split it, except that the backslashes of a Windows path stay.
    A backslash still escapes a space or a quotation mark, where it would in a shell.

    >>> read_assignments(r"d=0.5 modes=C:\runs\my\ modes.csv")
    [['d', '0.5'], ['modes', 'C:\\runs\\my modes.csv']]
    """
    protected = _QUOTED_OR_BACKSLASH.sub(_double_plain_backslashes, text)
    try:
        words = shlex.split(protected)
    except ValueError:
        raise ValueError(f"a quotation mark is not closed in the parameters {text!r}") from None
    for word in words:
        if "=" not in word:
            raise ValueError(f"a parameter is NAME=VALUE, quoted if it has spaces; got {word!r}")
    return [word.split("=", maxsplit=1) for word in words]


def _double_plain_backslashes(match: re.Match[str]) -> str:
    """Double each backslash that `shlex` would otherwise drop from a path."""
    piece = match.group()
    if piece.startswith('"'):
        return _BACKSLASH_BEFORE_NO_DOUBLE_QUOTE.sub(r"\\\\", piece)
    if piece == "\\":
        return "\\\\"
    return piece  # Text in single quotes, which `shlex` leaves alone, or a real escape.


def read_rates(text: str) -> list[float] | dict[str, float]:
    """The rates in a text with commas: a list, or a dict if any of them is given a name.

    >>> read_rates("1/2,1"), read_rates("6Mbps=0.5")
    ([0.5, 1.0], {'6Mbps': 0.5})
    """
    names = []
    rates = []
    for entry in text.split(","):
        name, _, rate = entry.rpartition("=")
        names.append(name.strip())
        try:
            rates.append(float(Fraction(rate)))
        except (ValueError, ZeroDivisionError):
            raise ValueError(f'--rates must be like "0.5,1" or "A=0.5,B=1"; got {text!r}') from None
    if any(names):
        return dict(zip(names, rates, strict=True))
    return rates
