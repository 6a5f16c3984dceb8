"""The per-mode rule of steps 2 and 5: every used mode averages the same PER, eqs. (7), (8)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .average_per import FAR, Link, Usage, edges_of
from .fading import Fading
from .fading.choice import PAIR
from .modes import HIPERLAN2, ModeTable
from .plumbing import checks
from .plumbing.checks import Array
from .scenario import Scenario
from .sweep import Sweep

# These factors put rounding errors on the safe side of the target.
_JUST_UNDER = 1 - 1e-11
_JUST_OVER = 1 + 4e-15


def mode_thresholds(
    snr_db: ArrayLike,
    target: ArrayLike,
    modes: ModeTable = HIPERLAN2,
    fading_m: float | Fading = 1,
    *,
    fading: float | Fading | None = None,
) -> Array:
    """Lower edges (linear SNR, last axis = mode) at which each mode's average PER is `target`.

    A mode that cannot meet the target gets an empty interval. One that stays under it all the
    way down gets the edge 0, as do the modes below it.

    Args:
        snr_db: the link's mean SNR.
        target: the average PER of every used mode. It broadcasts with `snr_db`.
        modes: the modem.
        fading_m: the link's Nakagami m; 1 is Rayleigh.
        fading: in place of `fading_m`, a model such as `Rice(6)`, or `scenario.fading[0]`.

    >>> mode_thresholds(snr_db=10, target=1e-3).round(2).tolist()
    [1.27, 2.69, 4.97, 24.83, 109.24]
    """
    target = checks.probabilities("target", target)
    for name, choice in (("fading_m", fading_m), ("fading", fading)):
        if isinstance(choice, PAIR):
            raise ValueError(f"{name} must be one number or model, for one link; got {choice!r}")
    # The S-D link of a scenario is such a link, and the scenario checks the other arguments.
    scenario = Scenario.on_line(
        snr_db, p_loss=target, modes=modes, fading_m=fading_m, fading=fading
    )
    floor = modes.curves.least_per
    checks.numbers("target", target, f"above the error floor, {floor:.3g}", lambda x: x > floor)
    edges = unaided_thresholds(scenario.flat()).T.reshape(*scenario.shape, -1)
    return np.where(edges < FAR, edges, np.inf)


def unaided_thresholds(network: Sweep) -> Array:
    """The rule for a source that must meet the loss target by itself; (modes, points)."""

    def rule(part: Sweep) -> tuple[Array]:
        return (equal_per_thresholds(part.direct, part.p_loss),)

    (thresholds,) = network.in_chunks(rule)
    return thresholds


def equal_per_thresholds(link: Link, target: Array) -> Array:
    """Eqs. (7) and (8), from the top mode down; (modes, points).

    Each mode ends where the one above it starts, and starts where its average PER is the target.
    """
    # A target of 1 allows anything. Every threshold is then 0, so the top mode takes every SNR.
    upper = np.where(target < 1, FAR, 0.0)
    target = link.curves.within_reach(target * _JUST_UNDER)
    log_target = np.log(target)
    thresholds = np.empty((len(link.every_mode), len(target)))
    for mode in reversed(range(len(thresholds))):
        # A mode is left out if its PER is over the target even at the end of its interval.
        (used,) = (upper > link.curves.snr_at(mode, log_target)).nonzero()
        lower = upper.copy()
        if used.size:
            end = upper[used]
            start = link[used].lower_edge(mode, target[used], end)
            lower[used] = np.minimum(start * _JUST_OVER, end)
        thresholds[mode] = lower
        upper = lower
    return thresholds


def equal_per_usage(link: Link, thresholds: Array, target: Array) -> Usage:
    """`link.usage` for thresholds that the rule gave for this target, in half the time.

    By eq. (7) or (8) a mode's average PER is the target, unless it starts at an SNR of 0.
    """
    lower, upper = edges_of(thresholds)
    log_tail = link.fading.log_survival(lower / link.mean)  # ln Pr(γ ≥ γ_n)
    log_active = log_tail[0]
    # P_n = Pr(γ ≥ γ_n) - Pr(γ ≥ γ_n+1), and the top mode has only the first term.
    share = np.exp(log_tail - log_active)
    share[:-1] *= -np.expm1(log_tail[1:] - log_tail[:-1])
    errors = target * share

    (point,) = np.nonzero(lower[0] == 0)
    if point.size:
        mode = (upper[:, point] > 0).argmax(axis=0)  # The lowest one in use.
        from_zero = link[point].interval(mode, lower[mode, point], upper[mode, point])
        errors[mode, point] = from_zero.errors  # With no outage, ΣP_n is 1.
    return Usage(share, errors, log_active)
