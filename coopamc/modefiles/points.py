"""From the cells of one curve to checked points, with the SNR as Es/N0 in dB."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from ..measured.curve import Points
from ..plumbing.warn import warn
from .cells import NumberReader
from .headers import Column
from .text import Row, Sheet

# A curve digitized from a plot overshoots a little.
MOST_PER = 1.05
_MISSING = re.compile(r"|[+-]?nan|n/?a|#n/a|null|none|-+|–", re.IGNORECASE)
# Where it lies in the file, the SNR, and the PER or NaN.
RawPoint = tuple[str, float, float]


@dataclass
class Reading:
    """The user's options, and what to tell them once the whole file has been read."""

    noise_dbm: float | None = None
    threshold_per: float | None = None
    notes: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def tell(self, file_name: str) -> None:
        for note, places in self.notes.items():
            places = list(dict.fromkeys(places))
            more = f" and {len(places) - 8} more" if len(places) > 8 else ""
            warn(f"{file_name}, {', '.join(places[:8])}{more}: {note}")


def raw_points(sheet: Sheet, rows: Iterable[Row], reading: Reading) -> list[RawPoint]:
    reader = NumberReader(sheet)

    def number(row: Row, role: str) -> float:
        return math.nan if _MISSING.fullmatch(row.cells[role]) else float(reader.read(row, role))

    def per(row: Row) -> float:
        if "per" in sheet.layout:
            return number(row, "per")
        if "errors" not in sheet.layout:
            return reading.threshold_per or math.nan
        errors, packets = number(row, "errors"), number(row, "packets")
        if errors > packets:
            raise ValueError(f"line {row.line}: {errors:g} errors in only {packets:g} packets")
        return errors / packets if packets else math.nan

    return [(f"line {row.line}", number(row, "snr_db"), per(row)) for row in rows]


def checked_points(
    raw: list[RawPoint], axis: Column, rate: float, reading: Reading, file: str = ""
) -> Points:
    """`file` names the member of an index that the points come from."""
    offset_db, kept = _offset_db(axis, rate, reading), []
    for place, snr, per in raw:
        if math.isnan(snr) or math.isnan(per):
            reading.notes["skipped, for a blank or NaN value"].append(f"{file} {place}".strip())
            continue
        if 1 < per <= MOST_PER:
            reading.notes["a PER just above 1 was clipped"].append(f"{file} {place}".strip())
        elif not 0 <= per <= 1:
            raise ValueError(
                f"{place}: per must be from 0 to 1, or a percentage such as 1.5%; got {per:g}"
            )
        if axis.key.endswith(("lin", "linear")):
            snr = 10 * math.log10(snr) if snr > 0 else -math.inf
        if not abs(snr + offset_db) <= 100:
            raise ValueError(
                f"{place}: snr_db must be from -100 to 100 dB; got {snr + offset_db:g}"
            )
        kept.append((snr + offset_db, min(per, 1)))
    if not kept:
        raise ValueError(f"{raw[0][0]}: every point of this mode is blank or NaN")
    snr_db, pers = np.array(kept).T
    return Points.sorted(snr_db, pers, file or raw[0][0])


def _offset_db(axis: Column, rate: float, reading: Reading) -> float:
    if axis.key.startswith("eb"):
        note = "converted from Eb/N0 to Es/N0, by adding 10·log10(rate)"
        reading.notes[note].append(f"column {axis.heading!r}")
        return 10 * math.log10(rate)
    if reading.noise_dbm is not None:
        return -reading.noise_dbm
    if axis.key.startswith("rssi") or axis.key.endswith("dbm"):
        raise ValueError(
            f"{axis.heading!r} is a received power, not an SNR; give the noise power as "
            "noise_dbm (--noise-dbm), such as -91"
        )
    return 0.0
