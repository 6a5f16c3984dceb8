"""The rule: a number is used only if its meaning is known. This file chooses the columns.

A sheet is a file's table of text cells. Each column has a role, which is what its heading says
that it holds, such as "snr_db" or "per", or "" for an unknown heading. Of several columns with
one role, that with the lowest rank is preferred. `sheet.used` records what each was taken for.

The patterns are matched against plain words: lower case, with spaces for punctuation.
"""

from itertools import groupby

from .decoding import NOT_A_LAYOUT
from .headings import QUALIFIED_PER_RANK, TARGET_PER_RANK, Column
from .numbers import DIVIDE_BY_SYMBOL_RATE, PER_SECOND, is_number, number
from .sheet import Sheet

PER_AS_A_FRACTION = "a packet error rate"
# What a column of each role is taken for.
_DESCRIPTIONS = {
    "mode": "the mode's name",
    "rate": "the rate, in bit/symbol",
    "a": "a of eq. (1)",
    "g": "g of eq. (1), for linear SNR",
    "snr_db": "the SNR, in dB",
    "per": PER_AS_A_FRACTION,
    "file": "the file of the mode's curve",
    "sheet": "the sheet of the mode's curve, in a workbook",
    "errors": "the count of packet errors",
    "packets": "the count of packets",
}
# For each missing role, what to say of a column with another role that stands in its place.
_HINTS = {
    "rate": {
        "code rate": "is a code rate. A code rate is not enough: multiply it by the bits per "
        "symbol",
        "bit rate": f"is per second; {DIVIDE_BY_SYMBOL_RATE}",
    },
    "per": {
        "not a PER": "is not a packet error rate. A bit error rate, a throughput or the like "
        "does not give one; of a delivery ratio, take 1 minus it",
        "errors": "counts errors, which needs a column of packets or trials",
    },
}
# For each missing role, what to say last.
_WAYS_OUT = {
    "rate": ". Or add a rate, or name the file in an index: mode, rate, file",
    "mode": ". Or add a column mode, with a different name for each mode. If the file holds one "
    "mode, name it in an index",
    "snr_db": ". Beside mode and rate, a header needs a and g, or snr_db and per, or file. If the "
    f"SNRs run across the top, transpose the table. {NOT_A_LAYOUT}",
    "per": f". {NOT_A_LAYOUT}",
}
# The heading of a column of row numbers: none, or what pandas and others call it.
_ROW_NUMBERS = r"^(|unnamed \d+|index|idx|row|no)$"


def take(sheet: Sheet, role: str, among: list[Column] | None = None) -> Column:
    """The preferred column with this role, which is then recorded as used.

    It is chosen from `among`, or from the whole sheet. Equally good columns must agree.
    """
    candidates = among or sheet.having(role)
    if not candidates:
        raise ValueError(f"{sheet.place}: the header lacks {role}{_hint(sheet, role)}")
    best_rank = min(column.rank for column in candidates)
    chosen, *rivals = [column for column in candidates if column.rank == best_rank]
    if role == "rate" and PER_SECOND.search(chosen.heading):
        raise ValueError(
            f"{sheet.place}: the rate is headed {chosen.heading!r}; {DIVIDE_BY_SYMBOL_RATE}"
        )
    # A plain "rate" that is never above 1 could be a code rate, so it outranks no other.
    is_a_plain_rate = chosen.words == "rate" and len(candidates) > 1
    if is_a_plain_rate and all(number(row, chosen) <= 1 for row in sheet.rows):
        rivals = [column for column in candidates if column != chosen]

    if any(sheet.cells(rival) != sheet.cells(chosen) for rival in rivals):
        names = [repr(column.name) for column in (chosen, *rivals)]
        best_heading = "spectral efficiency" if role == "rate" else role
        raise ValueError(
            f"{sheet.place}: {len(names)} columns mean {role}, and differ: {', '.join(names)}; "
            f"keep one, or call the right one {best_heading}"
        )
    sheet.used.setdefault(chosen, _DESCRIPTIONS[role])
    return chosen


def _hint(sheet: Sheet, missing_role: str) -> str:
    """The end of the message for a missing role: what stands in its place, or all that is there."""
    for other_role, hint in _HINTS.get(missing_role, {}).items():
        if sheet.has(other_role):
            return f". {sheet.having(other_role)[0].name!r} {hint}"
    hint = f"; it has {', '.join(column.name for column in sheet.columns)}"
    # Modes of different rates cannot share a name.
    least_names = 0
    if missing_role == "mode" and sheet.has("rate"):
        least_names = len(set(sheet.cells(sheet.having("rate")[0])))
    headed = [column for column in sheet.having("") if column.heading]
    unknown = [repr(x.name) for x in headed if len(set(sheet.cells(x))) >= least_names]
    if unknown:
        description = _DESCRIPTIONS[missing_role]
        hint += f". If {' or '.join(unknown)} is {description}, head it {missing_role}"
    return hint + _WAYS_OUT.get(missing_role, "")


def role_of_values(sheet: Sheet) -> str:
    """The role that gives the error rates. Counts come first if there is no PER but a target."""
    only_targets = all(column.rank == TARGET_PER_RANK for column in sheet.having("per"))
    return "errors" if only_targets and sheet.has("errors", "packets") else "per"


def curve_columns(sheet: Sheet) -> list[Column]:
    """In a table with no column of modes, the columns that may each hold a mode's error curve."""
    if role_of_values(sheet) == "errors":
        return [take(sheet, "errors")]
    named = sheet.having("per")
    best_rank = min((column.rank for column in named), default=QUALIFIED_PER_RANK)
    if best_rank < QUALIFIED_PER_RANK:  # Called PER and no more, unlike "PER QPSK".
        return [column for column in named if column.rank == best_rank]

    # A column of numbers under an unknown heading is a curve that is named after its mode, which
    # may be A or G. Beside a BER or a count of errors, though, it could be anything.
    if not sheet.having("not a PER", "errors"):
        named += sheet.having("", "a", "g")
    curves = [x for x in named if _could_be_a_curve(sheet, x)]
    return sorted(curves) or [take(sheet, "per")]  # The last raises an error if there is none.


def _could_be_a_curve(sheet: Sheet, column: Column) -> bool:
    """Whether it has numbers, other than a constant target or the row numbers of pandas and R."""
    cells = sheet.cells(column)
    if sheet.has_headings() and column.says(_ROW_NUMBERS) and all(map(str.isdigit, cells)):
        return False
    is_a_constant_target = column.rank == TARGET_PER_RANK and len(set(cells)) == 1
    return any(is_number(cell) for cell in cells) and not is_a_constant_target


def axis_of(sheet: Sheet, curve: Column, curves: list[Column]) -> Column:
    """The SNRs of a curve. If the sheet's `curves` have their own, the nearest to its left."""
    # Columns of SNRs that stand side by side, such as Eb/N0 and Es/N0, are one axis.
    neighbours = groupby(sheet.columns, key=lambda column: column.role == "snr_db")
    axes = [list(columns) for is_snr, columns in neighbours if is_snr]
    if len(axes) < 2 or len(curves) == 1:
        return take(sheet, "snr_db")

    if curves[0].position < axes[0][0].position:
        raise ValueError(f"{sheet.place}: put each column of SNRs to the left of its curve")
    to_the_left = [axis for axis in axes if axis[0].position < curve.position]
    return take(sheet, "snr_db", among=to_the_left[-1])
