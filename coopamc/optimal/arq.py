"""`optimal_arq`: solve problem (5) at each operating point."""

from typing import Literal

import numpy as np

from ..average_per import FAR
from ..baselines import liu_thresholds
from ..design import Design, score
from ..fixed_rate import best_pair
from ..joint import best_target, split_target
from ..memory.network import StaleNetwork
from ..network import Network
from ..plumbing import checks
from ..plumbing.checks import Array
from ..plumbing.progress import progress_bar
from ..scenario import Scenario, check_scenario
from ..thresholds import unaided_thresholds
from .coarse import StaleProblem, TiedProblem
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
    checks.one_of("loss", loss, "paper", "strict")
    checks.one_of("objective", objective, "efficiency", "goodput")
    network, strict, goodput = scenario.flat(), loss == "strict", objective == "goodput"
    if len(network) > MAX_POINTS:
        raise ValueError(f"scenario has {len(network):,} points; optimal_arq takes {MAX_POINTS:,}")
    if goodput:
        network.require_fresh_fading('objective="goodput"')

    kind = (
        (TiedProblem if network.tied else StaleProblem)
        if isinstance(network, StaleNetwork)
        else Problem
    )
    with progress_bar(len(network), "points", progress) as advance:
        (rivals,) = network.in_chunks(_rivals, cost=len(network.modes))
        designs, feasible = np.empty(rivals[:, :, 0].shape), np.empty(len(network), bool)
        for k in range(len(network)):
            problem = kind(network[k : k + 1], strict, goodput)
            designs[..., k], feasible[k] = solve(problem, rivals[..., k])
            advance(1)
    name = f"Optimum{' for goodput' if goodput else ''}, {loss} loss"
    return score(name, scenario, network, designs[0], designs[1], feasible)


def _rivals(network: Network) -> tuple[Array]:
    """The thresholds of the other schemes; shape (2, modes, schemes, points)."""
    alone, liu = unaided_thresholds(network), liu_thresholds(network)[0]
    steps, fixed = split_target(network, best_target(network))[:2], best_pair(network)[:2]
    rivals = np.stack([steps, (alone, 0 * alone), (liu, liu), fixed], axis=2).clip(max=FAR)
    rivals[1] *= network.retries > 0
    return (rivals,)
