"""Read `--params "NAME=VALUE ..."`."""

import re
import shlex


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


def _protected(match: re.Match[str]) -> str:
    part = match[0]
    if part.startswith('"'):
        return re.sub(r'\\(?!")', r"\\\\", part)
    return 2 * part if part == "\\" else part
