"""Numbers as people type them: 1.5, 1,5, 3/2, 1.5% and 1.2e400."""

import re
from collections.abc import Callable, Collection
from decimal import Decimal

from .headings import Column
from .sheet import Row

PER_SECOND = "a rate must be in bits per symbol, so divide Mbit/s by the symbol rate in Mbaud"
DECIMAL = r"[+−-]?(?:\d{1,400}[.,]?\d{0,400}|[.,]\d{1,400})(?:[eE][+−-]?\d{1,5})?"
# 1,274 and 1.274 may be over a thousand, or not.
TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’\u00a0\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_FRACTION = r"(?:(\d{1,9}) +)?(\d{1,9}) ?/ ?([1-9]\d{0,8})"
_MISSING = re.compile(r"|[+-]?nan|n/?a|#n/a|null|none|-+|–", re.IGNORECASE)
NUMBER = re.compile(rf"'?({DECIMAL}|{_FRACTION})(?<!,)\s*(%|db)?|nan", re.IGNORECASE)
_LIMITS: dict[str, tuple[str, Callable[[Decimal], bool]]] = {
    "rate": ("above 0 and at most 1e6 bit/symbol", lambda x: 1e-6 <= x <= 1e6),
    "a": ("above 0 and below 1e40000", lambda x: 1e-290 < x < Decimal("1e40000")),
    "g": ("from 1e-12 to 1e12", lambda x: 1e-12 <= x <= 1e12),
    "errors": ("0 or more", lambda x: x >= 0),
    "packets": ("0 or more", lambda x: x >= 0),
}


def number(row: Row, column: Column, marks: Collection[str] = ()) -> Decimal:
    """The cell's value, for the column's role. The table's decimal `marks` settle 1,274."""
    given, role = row.cells[column.place], column.role
    text, where = given.replace("−", "-").removeprefix("'"), f"{row.place}: {role}"
    text = re.sub({"per": r"\s*%$", "snr_db": r"(?i)\s*db$"}.get(role, "$"), "", text)
    if role in ("a", "errors", "packets") and (grouped := _GROUPED.fullmatch(text)):
        text = _ungrouped(text, grouped[1], marks if role == "a" else None, where)
    if role == "rate" and (parts := re.fullmatch(_FRACTION, text)):
        value = int(parts[1] or 0) + Decimal(parts[2]) / int(parts[3])
    elif re.fullmatch(DECIMAL, text):
        value = Decimal(text.replace(",", "."))
    else:
        hint = f"; {PER_SECOND}" * (role == "rate" and is_per_second(text))
        fault = f"must be a number such as 1.5; got {given[:40]!r}{hint}"
        raise ValueError(f"{where} {fault if text else 'is empty; fill it in or remove the row'}")
    if role in _LIMITS and not _LIMITS[role][1](value):
        raise ValueError(f"{where} must be {_LIMITS[role][0]}; got {given}")
    return value / 100 if role == "per" and "%" in column.heading + given else value


def number_or_nan(row: Row, column: Column) -> float:
    return float("nan" if _MISSING.fullmatch(row.cells[column.place]) else number(row, column))


def is_per_second(text: str) -> bool:
    return bool(re.search(r"[kmg]b(its?)?(ps|/s)(?!/hz|ym)", text, re.IGNORECASE))


def _ungrouped(text: str, mark: str, decimal_marks: Collection[str] | None, where: str) -> str:
    """A count has no decimals, and so no `decimal_marks`."""
    if not TWO_WAYS.fullmatch(text) or (decimal_marks is None and mark == ","):
        return text.replace(mark, "")
    if decimal_marks is not None and set(decimal_marks or ".") == {mark}:
        return text
    raise ValueError(
        f"{where} is {text!r}, which could be {text.replace(',', '.')} or "
        f"{text.replace(mark, '')}; use one decimal mark and no thousands separator"
    )
