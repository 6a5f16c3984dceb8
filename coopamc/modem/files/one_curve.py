"""Check that a mode's rows are one falling curve, so that no column that was left out matters.

The rows are split into parts in several ways: by the values in each column that was left out,
where the sweep of SNRs starts again, and where an SNR is repeated. If the parts of any such
split are different curves, the file is refused.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count, permutations
from typing import NamedTuple

import numpy as np

from ...plumbing.checks import Array
from ..implausible_points import mean_per_by_snr
from .sheet import Row, Sheet

# The next two patterns are searched for in a heading, in lower case and without punctuation.
# A setting of the modem or the channel makes different curves, however alike they look.
_SETTING = (
    r"^(?!.*(err|avg|mean|average|num|sent|total))"  # Not a result, such as "mean iterations".
    r".*(block (?!count)|size|len(gth)?\b|bytes|\b(tbs|cbs)\b"  # The length of a packet.
    r"|channel|iter|antenna|decoder|doppler|speed)"
)
# Runs of one curve differ by their noise alone.
_RUN = r"\b(run|seed|trial|rep|repeat|repetition|batch|date|time|timestamp)\b"
# By what factor the PERs of two parts may differ, if they are runs, and if nothing is known.
_FACTOR_BETWEEN_RUNS = 3
_FACTOR_OTHERWISE = 1.5
# Points under this part of a mode's highest PER are mostly counting noise.
_NOISE_LEVEL = 1e-3
# Above this PER, all curves are alike.
_SATURATED_PER = 0.9
# Parts beyond this many are not compared, to bound the time.
_MOST_PARTS_COMPARED = 20
_MOST_PARTS_NAMED = 4
# A curve rises if its mean PER at the higher half of its SNRs is this many times that at the lower.
_RISE = 1.25


class _Split(NamedTuple):
    """A way to split the rows into parts.

    Attributes:
        description: what tells the parts apart, for the message.
        labels: one for each row. Rows with the same label make a part.
        allowed_factor: how far the parts' PERs may differ, or None if there may be only one part.
    """

    description: str
    labels: Iterable[object]
    allowed_factor: float | None


def check_one_curve(name: str, sheet: Sheet, rows: list[Row], snr_db: Array, per: Array) -> None:
    """Refuse the mode's rows if they hold several curves.

    `snr_db` and `per` have a value for each row, in the order of the file.
    """
    for split in _splits(sheet, rows, snr_db):
        parts = defaultdict(list)  # For each label, the indices of its rows.
        for index, label in enumerate(split.labels):
            parts[label].append(index)
        if _are_several_curves(list(parts.values()), snr_db, per, split.allowed_factor):
            starts = [f"{label} from {rows[part[0]].place}" for label, part in parts.items()]
            raise ValueError(
                f"mode {name!r} holds several curves, told apart by {split.description} "
                f"({', '.join(starts[:_MOST_PARTS_NAMED])}); keep the rows of one, or give each "
                "its own mode name"
            )


def check_falls(name: str, rows: list[Row], snr_db: Array, per: Array) -> None:
    """Refuse a curve that ends above its start, and either never falls or clearly rises."""
    _, _, mean_per = mean_per_by_snr(snr_db, per)
    if mean_per[-1] <= mean_per[0]:
        return
    never_falls = np.diff(mean_per).min() >= 0
    half = len(mean_per) // 2
    if never_falls or mean_per[-half:].mean() > _RISE * mean_per[:half].mean():
        raise ValueError(
            f"PER does not fall as the SNR rises: {name} ({rows[0].place}). It is not a packet "
            "error rate; of a delivery ratio, take 1 minus it"
        )


def _splits(sheet: Sheet, rows: list[Row], snr_db: Array) -> Iterator[_Split]:
    for column in sheet.left_out():
        allowed_factor: float | None
        if column.says(_RUN):
            allowed_factor = _FACTOR_BETWEEN_RUNS
        elif column.says(_SETTING):
            allowed_factor = None
        else:
            allowed_factor = _FACTOR_OTHERWISE
        cells = [row.cell(column) for row in rows]
        yield _Split(f"the column {column.name!r}", cells, allowed_factor)
    yield _Split("a sweep that starts again", _sweep_numbers(snr_db), _FACTOR_BETWEEN_RUNS)
    yield _Split("repeated SNRs", _occurrence_numbers(snr_db), _FACTOR_BETWEEN_RUNS)


def _sweep_numbers(snr_db: Array) -> Array:
    """Each row's sweep, from 1. A new one starts where the SNR fails to move in its usual way."""
    directions = np.sign(np.diff(snr_db))
    usual_direction = 1 if directions.sum() >= 0 else -1
    starts_a_sweep = np.append(True, directions != usual_direction)
    return np.cumsum(starts_a_sweep)


def _occurrence_numbers(snr_db: Array) -> list[int]:
    """For each row, 1 if it is the first with its SNR, 2 if it is the second, and so on."""
    counters: defaultdict[float, Iterator[int]] = defaultdict(lambda: count(1))
    return [next(counters[level]) for level in snr_db.tolist()]


def _are_several_curves(
    parts: list[list[int]], snr_db: Array, per: Array, allowed_factor: float | None
) -> bool:
    """Whether every part spans several SNRs, and two of them differ by more than is allowed."""
    if len(parts) < 2 or any(np.ptp(snr_db[part]) == 0 for part in parts):
        return False
    if allowed_factor is None:
        return True
    by_snr = [np.array(part)[np.argsort(snr_db[part])] for part in parts[:_MOST_PARTS_COMPARED]]
    return any(
        _lies_above(one, other, snr_db, per, allowed_factor)
        for one, other in permutations(by_snr, 2)
    )


def _lies_above(one: Array, other: Array, snr_db: Array, per: Array, factor: float) -> bool:
    """Whether most points of `one` are over `factor` times what `other` has already fallen to.

    Both are indices of rows, in rising SNR. Points that could show no difference do not count.
    """
    # The other part's PER at its nearest SNR at or below each point, and 1 before its first.
    others_passed = np.searchsorted(snr_db[other], snr_db[one], side="right")
    other_per = np.append(1, per[other])[others_passed]
    counts = (other_per < _SATURATED_PER) & (per[one] > _NOISE_LEVEL * per.max())
    is_above = per[one][counts] > factor * other_per[counts]
    return bool(np.count_nonzero(is_above) > len(is_above) / 2)
