"""Problem (5) itself: the best thresholds of all, with no rule that ties the modes together."""

from typing import Literal

import numpy as np

from ..baselines import amc_only
from ..design import Design, mode_first, score
from ..joint import cooperative_arq
from ..plumbing.checks import Array
from ..plumbing.progress import progress_bar
from ..plumbing.sweep import NetworkSweep
from ..scenario import Scenario, check_scenario
from .polish import Polisher
from .starts import Starts

MAX_POINTS = 10_000
_ROUGH, _FINE = 2e-5, 1e-9


def optimal_arq(
    scenario: Scenario, loss: Literal["paper", "strict"] = "paper", *, progress: bool = True
) -> Design:
    """Maximize eq. (2) over both threshold vectors, subject to the loss target.

    Guaranteed: the target is met, and with `loss="paper"` the efficiency is at least that of
    `cooperative_arq`. Problem (5) has several local optima, so that the result is the global
    one is tested, not proved.

    Args:
        scenario: up to 10,000 operating points, with at least one retry.
        loss: "paper" limits eq. (6). "strict" limits the strict loss rate, for a relay that
            cannot wait out an outage.
        progress: show a progress bar if the run is long.

    >>> scenario = Scenario.on_line(snr_db=10, d=0.2)
    >>> for loss in ("paper", "strict"):
    ...     print(f"{optimal_arq(scenario, loss).efficiency:.3f}")
    1.710
    1.565
    """
    check_scenario(scenario)
    if loss not in ("paper", "strict"):
        raise ValueError(f'loss must be "paper" or "strict"; got {loss!r}')
    if scenario.retries == 0:
        raise ValueError("retries must be 1 or more for optimal_arq; got 0")
    network = scenario.flat()
    if len(network) > MAX_POINTS:
        raise ValueError(f"scenario has {len(network):,} points; optimal_arq takes {MAX_POINTS:,}")

    # Under the strict loss an outage is never better than a hopeless attempt. So the best relay
    # is always on, and then the two loss rates are equal.
    always_on = loss == "strict"
    known = amc_only(scenario) if always_on else cooperative_arq(scenario)
    feasible = np.stack([mode_first(known.source_thresholds), mode_first(known.relay_thresholds)])
    best = np.empty_like(feasible)
    with progress_bar(len(network), "points", progress) as advance:
        for k in range(len(network)):
            best[..., k] = _solve(network[k : k + 1], feasible[..., k], always_on)
            advance(1)
    return score(f"Optimum, {loss} loss", scenario, *best)


def _solve(point: NetworkSweep, feasible: Array, always_on: bool) -> Array:
    polisher = Polisher(point, feasible, always_on)
    for start in Starts(point, always_on).find(feasible):
        polisher.polish(start, _ROUGH)
    for link in (0, 1):
        # Whether the slowest mode is worth using is the usual choice between two local optima.
        start = polisher.best.copy()
        edges = start[link]
        if (above := edges[edges > edges[0]]).size:
            edges[edges == above[0]] = edges[0]
            polisher.polish(start, _ROUGH)
    polisher.polish(polisher.best, _FINE)
    return polisher.best
