"""Gauss-Legendre nodes that resolve one link's thresholds, error curves and memory."""

import numpy as np

from ..average_per import FAR, Link
from ..curves import Curves
from ..fading.lutz import State
from ..plumbing.checks import Array
from .nodes import Nodes, Policy, state_scale, states

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
# Panels end where the PER has fallen by these e-folds. Four nodes follow a fall of about 6.
_WATERFALL = np.array([1e-9, 2.5, 6, 10, 15, 21, 28])
# The same for a step too narrow to resolve, and for a measured curve with too many corners.
_FINE_WATERFALL = np.append(np.linspace(1e-9, 2, 16), np.arange(2.5, 29, 0.6))
_MOST_CORNERS = 256
# They end where the density past the lowest threshold has fallen by these e-folds,
_TAIL = np.array([1.0, 3, 7, 13, 21, 32])
# and this many deviations of half a step from a threshold, if the step is resolved and if not.
_CLOSE, _FURTHER = np.array([-1.2, 1.2]), np.array([-12, -8, -4, -1.2, 1.2, 4, 8, 12])
# In amplitude, the density is negligible this far from its centre, and smooth over such a panel.
_BULK, _WIDEST = 6, 0.75
# Four nodes resolve a step over a panel of this many deviations, and it reaches this many.
_RESOLVED, _REACH = 4.5, 16
# A step that would need more panels is resolved near the thresholds alone.
_MOST_PANELS = 1000
# The largest amplitude of a lowest threshold, past the centre. Further out, panels get too narrow.
_DEEPEST = 150


def policies(link: Link, edges: Array, report: float, retry: float) -> list[Policy]:
    """One link at its one mean SNR, under each row of `edges`."""
    fading, mean = link.fading, link.mean[0]
    deviations = [np.sqrt(1 - x) / 2 for x in {report, retry} if 0 < x < 1]
    parts = [_nodes(link.curves, state, mean, edges, deviations) for state in states(fading)]
    gain, log_chance = map(np.concatenate, zip(*parts, strict=True))
    state = np.repeat(np.arange(len(parts)), [len(x) for x, _ in parts])
    mode = np.array([np.searchsorted(row, gain * mean, "right") for row in edges])
    if not mode.any(axis=1).all():
        reach = max((_DEEPEST + c) ** 2 / s for s, c in map(state_scale, states(fading)))
        limit, given, mean_db = 10 * np.log10([reach, edges[:, 0].max(), mean])
        raise ValueError(
            f"under a memory and {fading!r} fading, the lowest threshold can be at most "
            f"{limit:.0f} dB above the mean SNR; got {given:.4g} dB at a mean of {mean_db:.4g} dB"
        )
    nodes = Nodes(link, gain, log_chance, state, report, retry)
    log_active = fading.log_survival(edges[:, :1] / mean)
    return [_policy(nodes, log_chance, *x) for x in zip(mode, log_active, strict=True)]


def _policy(nodes: Nodes, log_chance: Array, mode: Array, log_active: Array) -> Policy:
    usable = np.where(mode > 0, log_chance, -np.inf)
    start = np.exp(usable - usable.max())
    use = mode == np.arange(1, len(nodes.per) + 1)[:, None]
    return Policy(
        nodes, 1.0 * use[None], 1.0 * (mode == 0)[None], start[None] / start.sum(), log_active
    )


def _nodes(
    curves: Curves, state: State, mean: float, edges: Array, deviations: list[float]
) -> tuple[Array, Array]:
    """Gains and ln probabilities. The variable is the amplitude, in which a step has one width."""
    scale, centre = state_scale(state)

    def amplitude(snr: Array) -> Array:
        return np.sqrt(scale * np.minimum(snr, FAR) / mean)

    past = np.maximum(amplitude(edges[:, :1]) - centre, 0)
    tails = centre + np.sqrt(np.where(past < _DEEPEST, past, 0) ** 2 + _TAIL)
    bottom, top = max(centre - _BULK, 0), tails.max()
    finest = (top - bottom) / _MOST_PANELS
    resolved = _RESOLVED * min(deviations, default=1) > finest
    falls = [amplitude(_waterfall(curves, n, resolved)) for n in range(len(curves.g))]
    sharp = np.unique(np.concatenate([amplitude(edges).ravel(), [x[0] for x in falls]]))
    offsets = _CLOSE if resolved else _FURTHER
    around = [(sharp[sharp > x / 4, None] + x * offsets).ravel() for x in deviations]
    even = [np.arange(bottom, centre + _BULK, _WIDEST)]
    # Well above the last threshold and waterfall all is flat, and a step need not be resolved.
    flat = max([sharp[sharp < top].max(initial=0), *(x.max() for x in falls if x[0] < top)])
    for x in deviations:
        even.append(np.arange(bottom, min(flat + _REACH * x, top), max(_RESOLVED * x, finest)))
    # Towards 0, where the density may have a pole, each panel is a third of the last.
    least = min(sharp[sharp > 0].min(initial=1), 1) / 20
    fades = _WIDEST * 3.0 ** -np.arange(1, np.log(1 / least) / np.log(3) + 1)
    breaks = np.concatenate([[0, top], tails.ravel(), *even, fades, sharp, *falls, *around])
    breaks = np.unique(breaks[(breaks >= 0) & (breaks <= top)])

    half = np.diff(breaks)[:, None] / 2
    r = (breaks[:-1, None] + half * (1 + _NODES)).ravel()
    gain = r**2 / scale
    width = 2 * r / scale * (half * _WEIGHTS).ravel()
    return gain, state.fading.log_density(gain / state.scale) + np.log(
        state.share * width / state.scale
    )


def _waterfall(curves: Curves, n: int, coarse: bool) -> Array:
    """SNRs down one error curve, from its knee, with the corners of a measured one."""
    corners = curves.corners[n]
    few = len(corners) <= _MOST_CORNERS
    levels = _WATERFALL if coarse and few else _FINE_WATERFALL
    return np.append(curves.snr_at(n, -levels), corners if few else corners[[0, -1]])
