"""Reading B of the per-mode rule, in which no threshold lies below its mode's knee.

The paper does not say whether one may. The rest of the package follows reading A, in which it
may, and this file builds B from the public functions alone.
"""

import dataclasses
import math
import warnings

import numpy as np

from .design import Design, evaluate
from .joint import MAX_TARGET, cooperative_arq
from .plumbing.checks import Array
from .scenario import Scenario, check_scenario

_TARGETS = 400
# The points times modes that are scored in one call, which bounds the memory.
_NUMBERS_AT_ONCE = 500_000


def reading_b(scenario: Scenario) -> Design:
    """The joint design, with each threshold that lies below its mode's knee raised to it.

    Step 7 tries 400 targets of the source, and keeps the most efficient of the raised designs that
    meet the loss target. Where none does, the efficiency is NaN.

    Args:
        scenario: the operating points. With `retries=0` the result is AMC alone, and with
            `scenario.without_relay()` it is traditional ARQ.

    >>> print(f"{reading_b(Scenario.on_line(snr_db=5, d=0.5)).efficiency:.3f}")
    0.924
    """
    check_scenario(scenario)
    if scenario.memory is not None:
        raise ValueError(
            f"reading_b needs a scenario without a memory; got {scenario.memory!r}. Design "
            "without it, and score those thresholds under it with evaluate"
        )
    targets = _source_targets(scenario)
    best_row = _merits(scenario, targets).argmax(axis=0, keepdims=True)
    (best_target,) = np.take_along_axis(targets, best_row, axis=0)

    design = _raised(scenario, best_target)
    return dataclasses.replace(
        design,
        scheme=f"{'Joint design' if scenario.retries else 'AMC alone'}, reading B",
        efficiency=np.where(design.feasible, design.efficiency, np.nan)[()],
        goodput=np.where(design.feasible, design.goodput, np.nan)[()],
        choices={"source_target": best_target},
    )


def _source_targets(scenario: Scenario) -> Array:
    """Step 1: a row for each target. They are dense near the loss target, and near 1."""
    p_loss = np.asarray(scenario.p_loss)
    if scenario.retries == 0:
        return p_loss[None]
    odds = np.geomspace(p_loss / (1 - p_loss), MAX_TARGET / (1 - MAX_TARGET), _TARGETS)
    return odds / (1 + odds)


def _merits(scenario: Scenario, targets: Array) -> Array:
    """The efficiency for each row of targets, or -1 where the loss target is missed."""
    calls = math.ceil(targets.size * len(scenario.modes) / _NUMBERS_AT_ONCE)
    merits = []
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # They are only trials.
        for rows in np.array_split(targets, min(calls, len(targets))):
            trials = _raised(scenario, rows)
            merits.append(np.where(trials.feasible, trials.efficiency, -1))
    return np.concatenate(merits)


def _raised(scenario: Scenario, source_target: Array) -> Design:
    """Steps 2-6 under reading B."""
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # It is not the result.
        reading_a = cooperative_arq(scenario, source_target=source_target)
    knees = np.maximum.accumulate(scenario.modes.knee)  # Thresholds must stay in order.
    source = np.maximum(reading_a.source_thresholds, knees)
    if scenario.retries == 0:
        return evaluate(scenario, source)
    return evaluate(scenario, source, np.maximum(reading_a.relay_thresholds, knees))
