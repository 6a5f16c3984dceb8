"""The per-mode rule of steps 2 and 5: every used mode averages the same PER, eqs. (7), (8)."""

import numpy as np
from numpy.typing import ArrayLike

from .average_per import FAR, FadingChannel
from .fading import Fading, Rayleigh
from .fading.choice import PAIR
from .modes import HIPERLAN2, ModeTable
from .plumbing import checks
from .plumbing.checks import Array
from .plumbing.sweep import NetworkSweep
from .scenario import Scenario, mean_snr_db

# These margins put rounding errors on the safe side of the target.
_TARGET_MARGIN = 1 - 1e-11
_ROUNDING = 4e-15
_KINK_MARGIN = 2e-4


def mode_thresholds(
    snr_db: ArrayLike, target: ArrayLike, modes: ModeTable = HIPERLAN2, fading_m: float | Fading = 1
) -> Array:
    """Lower edges (linear SNR, last axis = mode) at which each mode's average PER is `target`.

    `snr_db` is the link's mean SNR. A mode that cannot meet the target gets an empty interval.
    One that stays under it all the way down gets the edge 0, as do the modes below it.

    >>> mode_thresholds(snr_db=10, target=1e-3).round(2).tolist()
    [1.27, 2.69, 4.97, 24.83, 109.24]
    """
    snr_db = mean_snr_db("snr_db", snr_db)
    target = checks.numbers("target", target, "above 0 and below 1", checks.is_probability)
    if isinstance(fading_m, PAIR):
        raise ValueError(f"fading_m must be one number, for this one link; got {fading_m!r}")
    link = Scenario.on_line(snr_db, p_loss=target, modes=modes, fading_m=fading_m)
    if (target <= (floor := modes.floors.min())).any():
        raise ValueError(f"target must be above the error floor, {floor:.3g}; got {target.min():g}")
    network = link.flat()
    edges = source_thresholds(network, network.p_loss).T.reshape(*link.shape, -1)
    return np.where(edges < FAR, edges, np.inf)


def source_thresholds(network: NetworkSweep, target: Array) -> Array:
    """`equal_per_thresholds` for the direct link of a sweep of any length."""
    return network.in_chunks(
        lambda points: (equal_per_thresholds(network.direct[points], target[points]),)
    )[0]


def equal_per_thresholds(channel: FadingChannel, target: Array) -> Array:
    """Work down from the top mode; shape (modes, points). A target of 1 allows anything."""
    modes = channel.modes
    closed_form = isinstance(channel.fading, Rayleigh) and not modes.pieces
    upper = np.where(target < 1, FAR, 0.0)
    target = target * _TARGET_MARGIN
    log_target = np.log(target)
    edges = np.empty((len(modes), len(target)))
    for n in reversed(range(len(modes))):
        safe = modes.snr_at(n, log_target)
        used = np.flatnonzero(upper > safe)
        if used.size:
            part, goal, high = channel[used], target[used], upper[used]
            if closed_form:
                edge = _rayleigh_edge(part, modes.log_a[n], modes.g[n], goal, high)
            else:
                edge = _any_edge(part, n, goal, high, safe[used])
            upper[used] = np.minimum(edge * (1 + _ROUNDING), high)
        edges[n] = upper
    return or_closest(modes, edges)


def or_closest(modes: ModeTable, edges: Array) -> Array:
    """Where error floors rule out every mode, use the one with the lowest, to show what is lost."""
    if (edges[0] < FAR).all():
        return edges
    best = int(modes.floors.argmin())
    start = modes.snr_at(best, np.log(1.001 * modes.floors[best]))
    return np.where((edges[0] >= FAR) & (np.arange(len(modes))[:, None] <= best), start, edges)


def _rayleigh_edge(
    channel: FadingChannel, log_a: float, g: float, target: Array, upper: Array, close: float = 1e-6
) -> Array:
    mean, knee = channel.mean, max(log_a / g, 0)
    decay = g + 1 / mean
    mass = -np.expm1((knee - upper) / mean)
    errors = np.exp(min(log_a, 0)) * -np.expm1(decay * (knee - upper)) / (decay * mean)
    # Below the knee every packet fails, which gives the edge in closed form.
    spare = np.maximum(target * mass - errors, 0)
    edge = np.maximum(knee - mean * np.log1p(spare / (1 - target)), 0)

    above = np.flatnonzero(spare == 0)
    if above.size:
        mean, decay, upper = mean[above], decay[above], upper[above]
        log_ratio = log_a - np.log(target[above])
        offset = log_ratio - np.log(decay * mean)
        # Above it ln(average PER) is convex with a slope between -g and -g/2, so Newton's
        # steps rise straight to the root from either of these lower bounds.
        x = np.maximum(np.maximum(offset / g, 2 * log_ratio / g - upper), knee)
        for _ in range(30):
            minus_width = np.minimum(x - upper, -1e-200)
            failing, total = np.expm1(decay * minus_width), np.expm1(minus_width / mean)
            slope = np.minimum(np.maximum(1 / (mean * total) - decay / failing, g / 2), g)
            step = (offset - g * x + np.log(failing / total)) / slope
            x += step
            if g * step.max() < close:
                break
        edge[above] = x
    return edge


def _any_edge(channel: FadingChannel, mode: int, target: Array, upper: Array, safe: Array) -> Array:
    """Newton's method on the log-odds of the average PER, kept inside a shrinking bracket."""
    span, mean = channel.interval(mode, upper), channel.mean
    edge, pending = np.zeros_like(target), np.arange(len(target))
    # On a smooth curve the last step squares the miss. Across a kink it may not, so a measured
    # curve aims a little low and stops at the first point that it has seen to be safe.
    smooth = not channel.modes.pieces
    goal = np.log(target / (1 - target)) - (0 if smooth else _KINK_MARGIN)

    # The average is below the PER at the lower edge, so the root is left of `high`.
    high, log_a, g = safe, channel.modes.log_a[mode], channel.modes.g[mode]
    # Guess by eq. (1) under Rayleigh fading, slid sideways to agree with the curve at `high`.
    shift = 0 if smooth else high - np.maximum((log_a - np.log(target)) / g, 0)
    x = _rayleigh_edge(channel, log_a, g, target, upper - shift, 1e-6 if smooth else 0.3) + shift
    # `low` is negative until some edge has proved too low: the answer may still be 0.
    low, x = np.full_like(high, -1e-300), np.clip(x, 0, high)
    with np.errstate(all="ignore"):  # A step that is not finite falls back to bisection.
        for _ in range(200):
            if not pending.size:
                break
            mass, errors, log_tail = span.down_to(x)
            rounding = -_ROUNDING * log_tail
            excess = np.log(errors / (mass - errors)) - goal + rounding
            low, high = np.where(excess > 0, x, low), np.where(excess > 0, high, x)
            if not smooth and (np.abs(excess) < _KINK_MARGIN).all():
                edge[pending] = x
                break
            hazard = np.exp(channel.fading.log_density(x / mean) - log_tail) / mean
            per = np.exp(channel.modes.log_per(mode, x))
            step = excess / (hazard * (per / errors - (1 - per) / (mass - errors)))
            if smooth:
                settled = (np.abs(excess) < 1e-6 + rounding) & (np.abs(step) < 1e-5 * x)
                newton = x + step
            else:
                settled = np.abs(excess) < _KINK_MARGIN
                newton = np.where(settled, x, x + step)
            middle = np.where(low < 0, 0, (low + high) / 2)
            x = np.where(settled | ((newton > low) & (newton < high)), newton, middle)
            edge[pending] = np.where(settled, x, high)
            going = ~settled & (high - low > (1e-14 if smooth else 1e-7) * high + 1e-100)
            if not going.all():
                span.keep(going)
                pending, mean, goal = pending[going], mean[going], goal[going]
                x, low, high = x[going], low[going], high[going]
    return edge
