"""Both error rates of the rule for holes, as docs/files.md gives them.

Run it to print them. Arguments are CSV files with the columns mode, snr_db and per.
"""

import csv
import sys
from collections import Counter, defaultdict
from itertools import product

import numpy as np

from coopamc.modem.implausible_points import is_stray

STEPS_DB = (0.25, 0.5, 1)
FLOORS = (0, 1e-3)
ENOUGH_ERRORS = 100


def tally(curves):
    """Count the real zeros that are skipped, and the made holes that are kept.

    A hole is made of each point between 0 and 1 that has points with errors on both sides.
    """
    counts = Counter()
    for snr, per, packets in curves:
        if not per.any():
            continue
        before_errors = (per == 0) & (snr < snr[per > 0].max())
        counts["zeros"] += int(before_errors.sum())
        skipped = is_stray(snr, per, packets) & (per == 0)
        counts["zeros skipped"] += int(skipped.sum())
        for k in np.flatnonzero(per > 0)[1:-1]:
            if per[k] == 1:
                continue
            with_a_hole = np.where(np.arange(len(per)) == k, 0, per)
            is_kept = not is_stray(snr, with_a_hole, packets)[k]
            for kind in ["holes", "deep holes"] if per[k] > 0.01 else ["holes"]:
                counts[kind] += 1
                counts[f"{kind} kept"] += is_kept
    return counts


def simulated(packets, with_counts, repeats):
    """Curves of eq. (1) with ln a from 3 to 30, with and without a floor, and binomial noise."""
    rng = np.random.default_rng(2008)
    for step_db, floor, repeat in product(STEPS_DB, FLOORS, range(repeats)):
        log_a = rng.uniform(3, 30)
        snr_db = np.arange(-1, 8, step_db) + rng.uniform(0, step_db)  # The PER leaves 1 at 0 dB.
        true_per = np.clip(np.exp(log_a * (1 - 10 ** (snr_db / 10))), floor, 1)
        # Every other curve stops a point at its 100th error, as simulators do.
        sent = np.full(len(snr_db), packets)
        errors = rng.binomial(sent, true_per)
        if repeat % 2:
            until_enough = ENOUGH_ERRORS + rng.negative_binomial(ENOUGH_ERRORS, true_per.clip(1e-9))
            errors = np.where(until_enough < sent, ENOUGH_ERRORS, errors.clip(max=ENOUGH_ERRORS))
            sent = np.minimum(sent, until_enough)
        yield snr_db, errors / sent, sent if with_counts else np.nan


def published(path):
    points = defaultdict(list)
    with open(path, encoding="utf-8") as file:
        for row in csv.DictReader(line for line in file if not line.startswith("#")):
            points[row["mode"]].append((float(row["snr_db"]), float(row["per"])))
    for curve in points.values():
        yield *np.array(sorted(curve)).T, np.nan


if __name__ == "__main__":
    for path in sys.argv[1:]:
        print(path, dict(tally(published(path))))
    for packets, with_counts in product((100, 1000, 100_000), (False, True)):
        print(packets, with_counts, dict(tally(simulated(packets, with_counts, repeats=200))))
