"""Problem (5) itself: the best thresholds of all, with no rule that ties the modes together."""

from typing import Literal

import numpy as np

from ..design import Design, score
from ..memory.scoring import Analysis
from ..plumbing.progress import progress_bar
from ..scenario import Scenario, check_scenario
from .problem import Problem
from .solver import solve

MAX_POINTS = 10_000


def optimal_arq(
    scenario: Scenario,
    loss: Literal["paper", "strict"] = "paper",
    *,
    objective: Literal["efficiency", "goodput"] = "efficiency",
    progress: bool = True,
) -> Design:
    """Maximize eq. (2), or goodput, over both threshold vectors, subject to the loss target.

    Guaranteed: the target is met wherever `feasible` is True, and with the defaults the efficiency
    is at least that of `cooperative_arq`. There are several local optima, so that the result is
    the global one is tested, not proved. With no retries it is the best AMC alone.
    It designs for the scenario's memory.

    Args:
        scenario: up to 10,000 operating points.
        loss: "paper" limits eq. (6). "strict" limits the strict loss rate, for a relay that
            cannot wait out an outage.
        objective: "efficiency" is eq. (2), which also pays for lost packets. "goodput" counts
            delivered bits per symbol.
        progress: show a progress bar if the run is long.

    >>> scenario = Scenario.on_line(snr_db=10, d=0.2)
    >>> for loss in ("paper", "strict"):
    ...     print(f"{optimal_arq(scenario, loss).efficiency:.3f}")
    1.710
    1.565
    >>> print(f"{optimal_arq(scenario, objective='goodput').goodput:.3f}")
    1.617
    """
    check_scenario(scenario)
    if loss not in ("paper", "strict"):
        raise ValueError(f'loss must be "paper" or "strict"; got {loss!r}')
    if objective not in ("efficiency", "goodput"):
        raise ValueError(f'objective must be "efficiency" or "goodput"; got {objective!r}')
    network, count = scenario.flat(), len(scenario.modes)
    if len(network) > MAX_POINTS:
        raise ValueError(f"scenario has {len(network):,} points; optimal_arq takes {MAX_POINTS:,}")

    step = max(1, min(64, 14_000 // count**2, 2_500_000 // (scenario.modes.pieces + 1)))
    memory = network.memory
    if isinstance(memory, Analysis):
        from ..memory.optimum import points_at_once, solve_under  # It builds on this package.

        step = min(step, points_at_once(network))
        if objective == "goodput" and memory.lasting:
            raise ValueError(
                'objective="goodput" needs a memory with retry = 0 and no Lutz link, or goodput '
                f"has no meaning; got {scenario.memory} and {scenario.summary()}"
            )
    designs, feasible = np.empty((2, count, len(network))), np.empty(len(network), bool)
    with progress_bar(len(network), "points", progress) as advance:
        for points in (slice(start, start + step) for start in range(0, len(network), step)):
            question = network[points], loss == "strict", objective == "goodput"
            found = (
                solve_under(memory, *question)
                if isinstance(memory, Analysis)
                else solve(Problem(*question))
            )
            designs[..., points], feasible[points] = found
            advance(len(question[0]))
    goal = " for goodput" if objective == "goodput" else ""
    return score(f"Optimum{goal}, {loss} loss", scenario, designs[0], designs[1], feasible)
