"""Read the options that hold several values: `--params` and `--rates`."""

import re
import shlex
from fractions import Fraction


def read_assignments(text: str) -> list[list[str]]:
    r"""Split as a shell would, but keep the backslashes of a Windows path.

    >>> read_assignments(r"d=0.5 modes=C:\runs\my\ modes.csv")
    [['d', '0.5'], ['modes', 'C:\\runs\\my modes.csv']]
    """
    # A backslash still escapes a space or a quotation mark, except within single quotes.
    parts = r"""'[^']*'|"(?:\\"|[^"])*"|\\[ '"]?"""
    try:
        words = shlex.split(re.sub(parts, _protected, text))
    except ValueError:
        raise ValueError(f"a quotation mark is not closed in the parameters {text!r}") from None
    for word in words:
        if "=" not in word:
            raise ValueError(f"a parameter is NAME=VALUE, quoted if it has spaces; got {word!r}")
    return [word.split("=", 1) for word in words]


def read_rates(text: str) -> list[float] | dict[str, float]:
    """
    >>> read_rates("1/2,1"), read_rates("6Mbps=0.5")
    ([0.5, 1.0], {'6Mbps': 0.5})
    """
    entries = [entry.rpartition("=") for entry in text.split(",")]
    try:
        rates = [float(Fraction(rate)) for _, _, rate in entries]
    except (ValueError, ZeroDivisionError):
        raise ValueError(f'--rates must be like "0.5,1" or "A=0.5,B=1"; got {text!r}') from None
    names = [name.strip() for name, _, _ in entries]
    return dict(zip(names, rates, strict=True)) if any(names) else rates


def _protected(match: re.Match[str]) -> str:
    part = match[0]
    if part.startswith('"'):
        return re.sub(r'\\(?!")', r"\\\\", part)
    return 2 * part if part == "\\" else part
