"""A design as columns of a table: for the screen, for a data frame, and for a radio."""

from __future__ import annotations

import dataclasses
from typing import TYPE_CHECKING, Any

import numpy as np

from .checks import Array

if TYPE_CHECKING:
    from ..design import Design

_RESULTS = ("efficiency", "plr", "strict_plr", "goodput", "feasible")
# A look-up table has this many decimals of a dB, so that rounding never changes a loss rate.
_DECIMALS = 12


def result_columns(design: Design) -> dict[str, Array]:
    """A row for each operating point: what tells it from the others, and its scores."""
    results = {name: np.ravel(getattr(design, name)) for name in _RESULTS}
    return design.scenario._columns() | results


def frame_columns(design: Design) -> dict[str, Any]:
    """`result_columns`, then `design.choices`, the thresholds, N_r and the fading."""
    columns: dict[str, Any] = result_columns(design)
    for name, values in design.choices.items():
        columns[name] = np.ravel(values)
    for link, thresholds in zip(("source", "relay"), _thresholds_in_use(design), strict=False):
        for number, edges in enumerate(thresholds, start=1):
            columns[f"{link}_threshold_{number}"] = edges

    scenario = design.scenario
    columns["retries"] = scenario.retries
    models = (*scenario.fading, scenario.sr_fading)
    for link, model in zip(("sd", "rd", "sr"), models, strict=True):
        for name, value in _parameters(model).items():
            columns[f"{link}_fading_{name}"] = value
    return columns


def lookup_columns(design: Design) -> dict[str, list[Any]]:
    """A row for each operating point, link and used mode, in rising SNR."""
    thresholds = _thresholds_in_use(design).transpose(2, 0, 1)  # (points, link, modes)
    upper = np.full_like(thresholds, np.inf)
    upper[..., :-1] = thresholds[..., 1:]
    point, link, mode = np.nonzero(thresholds < upper)  # An unused mode's interval is empty.
    with np.errstate(divide="ignore"):
        from_snr_db = 10 * np.log10(thresholds[point, link, mode])

    def on_each_row(by_point: dict[str, Any]) -> dict[str, list[Any]]:
        return {name: np.ravel(values)[point].tolist() for name, values in by_point.items()}

    conditions = design.scenario._columns()
    modes = design.scenario.modes
    columns = on_each_row(conditions | {"feasible": design.feasible})
    columns["try"] = np.array(["first", "retry"])[link].tolist()
    columns["mode"] = [modes.names[n] for n in mode]
    columns["rate"] = modes.rate[mode].tolist()
    columns["from_snr_db"] = np.round(from_snr_db, _DECIMALS).tolist()

    # Points can share all their conditions, and differ in a choice. Then number them.
    points = len(thresholds)
    distinct_conditions = np.unique(np.column_stack(list(conditions.values())), axis=0)
    if len(distinct_conditions) < points:
        columns |= on_each_row({"point": np.arange(points), **design.choices})
    return columns | on_each_row({"plr": design.plr, "strict_plr": design.strict_plr})


def _thresholds_in_use(design: Design) -> Array:
    """The source's thresholds, and the relay's if it retransmits; (link, modes, points)."""
    if design.scenario.retries:
        return design._edges()
    return design._edges()[:1]


def _parameters(model: Any) -> dict[str, Any]:
    """What tells a fading model from others. Numbers, where possible, keep a table numeric."""
    if model is None:
        return {}
    if not type(model).__module__.startswith("coopamc."):
        return {"model": repr(model)}
    # The one model with no parameters is Rayleigh fading, which is Nakagami fading with m = 1.
    return dataclasses.asdict(model) or {"m": 1.0}
