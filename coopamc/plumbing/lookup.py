"""A design as a radio needs it: which mode to use from which SNR on."""

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from ..design import Design


def lookup_columns(design: "Design") -> dict[str, list[Any]]:
    """One row per operating point, link and used mode, in rising SNR."""
    scenario = design.scenario
    edges = design.flat_thresholds()[: 2 if scenario.retries else 1].transpose(2, 0, 1)
    upper = np.concatenate([edges[..., 1:], np.full_like(edges[..., :1], np.inf)], axis=-1)
    point, link, mode = np.nonzero(edges < upper)
    with np.errstate(divide="ignore"):
        from_db = np.round(10 * np.log10(edges[point, link, mode]), 4)
    conditions = scenario.columns() | {"feasible": np.ravel(design.feasible)}
    return {name: values[point].tolist() for name, values in conditions.items()} | {
        "try": [("first", "retry")[k] for k in link],
        "mode": [scenario.modes.names[n] for n in mode],
        "rate": scenario.modes.rate[mode].tolist(),
        "from_snr_db": from_db.tolist(),
    }
