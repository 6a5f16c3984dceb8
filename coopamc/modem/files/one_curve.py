"""Check that a mode's rows are one falling curve, so that no column that was left out matters."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count, permutations

import numpy as np

from ...plumbing.checks import Array
from .sheet import Row, Sheet

# By what factor the parts that a column tells apart may differ. A setting of the modem makes
# different curves however alike they look, and runs of one curve differ by their noise.
_SETTING = (
    r"^(?!.*(err|avg|mean|average|num|sent|total)).*"
    r"(block (?!count)|size|len(gth)?\b|bytes|\b(tbs|cbs)\b|channel|iter|antenna|"
    r"decoder|doppler|speed)"
)
_RUN = r"\b(run|seed|trial|rep|repeat|repetition|batch|date|time|timestamp)\b"
_OF_A_RUN, _OF_ANOTHER = 3, 1.5
# Points this far under a curve's top are mostly counting noise. Near 1, all curves are alike.
_DEPTH, _TOP = 1e-3, 0.9
# Parts beyond this many are not compared, to bound the time.
_MOST_PARTS = 20
# A curve rises if its upper half is this many times its lower half, or if it never falls.
_RISE = 1.25


def check_one_curve(name: str, sheet: Sheet, rows: list[Row], snr: Array, per: Array) -> None:
    for what, labels, allowed in _partitions(sheet, rows, snr):
        parts = defaultdict(list)
        for k, label in enumerate(labels):
            parts[label].append(k)
        each_a_curve = len(parts) > 1 and all(np.ptp(snr[x]) > 0 for x in parts.values())
        if each_a_curve and (not allowed or _differ(parts.values(), snr, per, allowed)):
            starts = ", ".join(f"{k} from {rows[x[0]].place}" for k, x in list(parts.items())[:4])
            raise ValueError(
                f"mode {name!r} holds several curves, told apart by {what} ({starts}); keep the "
                "rows of one, or give each its own mode name"
            )
    levels, place = np.unique(snr, return_inverse=True)
    curve, half = np.bincount(place, per) / np.bincount(place), len(levels) // 2
    if curve[-1] > curve[0] and (
        np.diff(curve).min() >= 0 or curve[-half:].mean() > _RISE * curve[:half].mean()
    ):
        raise ValueError(
            f"PER does not fall as the SNR rises: {name} ({rows[0].place}). It is not a packet "
            "error rate; of a delivery ratio, take 1 minus it"
        )


def _partitions(
    sheet: Sheet, rows: list[Row], snr: Array
) -> Iterator[tuple[str, Iterable[object], float]]:
    """What could tell curves apart, its value in each row, and how far its parts may differ."""
    for x in (x for x in sheet.columns if x not in sheet.used):
        allowed = _OF_A_RUN if x.says(_RUN) else _OF_ANOTHER * (not x.says(_SETTING))
        yield f"the column {x.name!r}", [row.cells[x.place] for row in rows], allowed
    steps, seen = np.sign(np.diff(snr)), defaultdict[float, Iterator[int]](lambda: count(1))
    yield (
        "a sweep that starts again",
        np.cumsum([1, *(steps != np.sign(steps.sum() + 0.5))]),
        _OF_A_RUN,
    )
    yield "repeated SNRs", [next(seen[x]) for x in snr], _OF_A_RUN


def _differ(parts: Iterable[list[int]], snr: Array, per: Array, allowed: float) -> bool:
    """Whether most points of one part lie above where another has already fallen to."""
    in_order = [np.array(x)[np.argsort(snr[x])] for x in list(parts)[:_MOST_PARTS]]
    for one, other in permutations(in_order, 2):
        bound = np.append(1, per[other])[snr[other].searchsorted(snr[one], "right")]
        telling = (bound < _TOP) & (per[one] > _DEPTH * per.max())
        if np.sum(per[one][telling] > allowed * bound[telling]) > telling.sum() / 2:
            return True
    return False
