"""Numbers as people type them: 1.5, 1,5, 3/2, 1.5% and 1.2e400."""

import re
from collections.abc import Callable
from decimal import Decimal

from .text import Row, Sheet

_ALLOWED: dict[str, tuple[str, Callable[[Decimal], bool]]] = {
    "rate": ("above 0 and at most 1e6 bit/symbol", lambda x: 1e-6 <= x <= 1e6),
    "a": ("above 0 and below 1e40000", lambda x: 1e-290 < x < Decimal("1e40000")),
    "g": ("from 1e-12 to 1e12", lambda x: 1e-12 <= x <= 1e12),
    "errors": ("0 or more", lambda x: x >= 0),
    "packets": ("0 or more", lambda x: x >= 0),
}
PER_SECOND = "a rate must be in bits per symbol, so divide Mbit/s by the symbol rate in Mbaud"
_DECIMAL = r"[+-]?(?:\d{1,400}[.,]?\d{0,400}|[.,]\d{1,400})(?:[eE][+-]?\d{1,5})?"
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’\u00a0\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_MAYBE_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


class NumberReader:
    """Reads a sheet's numbers. The decimal marks that it uses settle what 1,234 means."""

    def __init__(self, sheet: Sheet) -> None:
        self.percent = "per" in sheet.columns and "%" in sheet.columns["per"].heading
        self.marks: set[str] = set()
        for row in sheet.rows:
            for column in ("rate", "a", "g") if "a" in sheet.layout else ():
                text = row.cells[column].rstrip("% \u00a0\u202f").replace("−", "-")
                may_be_large = column == "a" and _MAYBE_GROUPED.fullmatch(text)
                if re.fullmatch(_DECIMAL, text) and not may_be_large:
                    self.marks |= set(text) & {".", ","}

    def read(self, row: Row, column: str) -> Decimal:
        value = self._number(row, column)
        if column in _ALLOWED and not _ALLOWED[column][1](value):
            allowed = _ALLOWED[column][0]
            raise ValueError(
                f"line {row.line}: {column} must be {allowed}; got {row.cells[column]}"
            )
        return value

    def _number(self, row: Row, column: str) -> Decimal:
        given = row.cells[column]
        text = given.replace("−", "-").removeprefix("'")
        where = f"line {row.line}: {column}"
        if not text:
            raise ValueError(f"{where} is empty; fill it in or remove the row")
        if column == "per" and (self.percent or text.endswith("%")):
            return self._decimal(text.removesuffix("%").strip(), where, given) / 100
        if column == "snr_db":
            text = re.sub(r"\s*dB$", "", text, flags=re.IGNORECASE)
        if column == "rate" and re.search(r"[kmg]b(it)?(ps|/s)$", text, re.IGNORECASE):
            raise ValueError(f"{where} is {given!r}; {PER_SECOND}")
        if column in ("errors", "packets") and _GROUPED.fullmatch(text):
            if _MAYBE_GROUPED.fullmatch(text) and "." in text:
                raise ValueError(f"{where} is {given!r}; write a count as plain digits")
            text = re.sub(r"\D", "", text)  # A count has no decimals, so these are thousands.
        if column == "rate" and (
            parts := re.fullmatch(r"(?:(\d{1,9}) +)?(\d{1,9}) ?/ ?(\d{1,9})", text)
        ):
            whole, above, below = (int(part or 0) for part in parts.groups())
            if below:
                return whole + Decimal(above) / below
        if column == "a" and (grouped := _GROUPED.fullmatch(text)):
            text = self._ungrouped(text, grouped[1], where)
        return self._decimal(text, where, given)

    def _ungrouped(self, text: str, separator: str, where: str) -> str:
        """Only `a` can reach a thousand, so only there can a mark group digits."""
        if not _MAYBE_GROUPED.fullmatch(text):
            return text.replace(separator, "")
        if self.marks == {separator} or (separator == "." and not self.marks):
            return text
        raise ValueError(
            f"{where} is {text!r}, which could be {text.replace(',', '.')} or "
            f"{text.replace(separator, '')}; use one decimal mark and no thousands separator"
        )

    @staticmethod
    def _decimal(text: str, where: str, given: str) -> Decimal:
        if not re.fullmatch(_DECIMAL, text):
            raise ValueError(f"{where} must be a number such as 1.5; got {given[:40]!r}")
        return Decimal(text.replace(",", "."))
