"""`optimal_arq`: solve problem (5) at each operating point."""

from typing import Literal

import numpy as np

from ..average_per import FAR
from ..baselines import liu_thresholds
from ..design import Design, score
from ..fixed_rate import best_pair
from ..joint import best_target, split_target
from ..memory.network import OutdatedNetwork
from ..network import RELAY, SOURCE, Network
from ..plumbing import checks
from ..plumbing.checks import Array
from ..plumbing.progress import progress_bar
from ..scenario import Scenario, check_scenario
from ..thresholds import unaided_thresholds
from .coarse import OutdatedProblem, TiedProblem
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
    is at least that of `cooperative_arq`. The problem has several local optima. Tests, and not
    a proof, support that the result is the global one. With no retransmissions it is the best AMC
    alone. If the scenario has a memory, the design takes it into account.

    Args:
        scenario: up to 10,000 operating points.
        loss: "paper" limits eq. (6). "strict" limits the strict loss rate, for a relay that
            cannot wait out an outage.
        objective: "efficiency" is eq. (2), which also counts lost packets. "goodput" counts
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
    network = scenario.flat()
    strict = loss == "strict"
    goodput = objective == "goodput"
    if len(network) > MAX_POINTS:
        raise ValueError(f"scenario has {len(network):,} points; optimal_arq takes {MAX_POINTS:,}")
    if goodput:
        network.require_independent_fading('objective="goodput"')

    problem_class = _problem_class(network)
    designs = np.empty((2, len(network.modes), len(network)))
    feasible = np.empty(len(network), bool)
    with progress_bar(len(network), "points", progress) as advance:
        (rivals,) = network.in_chunks(_rivals, cost=len(network.modes))
        for point in range(len(network)):
            problem = problem_class(network[point : point + 1], strict, goodput)
            designs[..., point], feasible[point] = solve(problem, rivals[..., point])
            advance(1)

    title = "Optimum for goodput" if goodput else "Optimum"
    scheme = f"{title}, {loss} loss"
    return score(scheme, scenario, network, designs[SOURCE], designs[RELAY], feasible)


def _problem_class(network: Network) -> type[Problem]:
    if not isinstance(network, OutdatedNetwork):
        return Problem
    if network.tied:
        return TiedProblem
    return OutdatedProblem


def _rivals(network: Network) -> tuple[Array]:
    """The thresholds of the other schemes; (link, mode, scheme, point)."""
    steps = split_target(network, best_target(network))
    alone = unaided_thresholds(network)
    liu, _ = liu_thresholds(network)
    fixed = best_pair(network)
    sources = np.stack([steps.source, alone, liu, fixed.source], axis=1)
    relays = np.stack([steps.relay, np.zeros_like(alone), liu, fixed.relay], axis=1)
    if network.retries == 0:
        relays[:] = 0
    return (np.minimum([sources, relays], FAR),)
