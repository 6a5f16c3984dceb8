"""Gauss-Legendre nodes that resolve one link's thresholds, error curves and memory."""

import numpy as np

from ..average_per import FAR, FadingChannel
from ..fading import Fading
from ..measured.table import MeasuredTable
from ..modes import ModeTable
from ..plumbing.checks import Array
from .link import Link, Policy, amplitude_scale, states, step_on

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
# Panels end where the PER, or the density past the lowest threshold, has fallen by these e-folds.
_WATERFALL = np.array([1e-9, 2.5, 6, 10, 15, 21, 28])
_FINE_WATERFALL = np.append(1e-9, np.arange(0.75, 29, 0.75))
_TAIL = np.array([1.0, 3, 7, 13, 21, 32])
# And this many deviations of half a step from each threshold.
_CLOSE, _FURTHER = np.array([-1.2, 1.2]), np.array([-12, -8, -4, -1.2, 1.2, 4, 8, 12])
_MOST_PANELS = 1000
_DEEPEST = 150


def policies(channel: FadingChannel, edges: Array, report: float, retry: float) -> list[Policy]:
    """One link at its one mean SNR, under each row of `edges`."""
    modes, fading, mean = channel.modes, channel.fading, channel.mean[0]
    deviations = [np.sqrt(1 - x) / 2 for x in {report, retry} if 0 < x < 1]
    gains, log_chances = [], []
    for share, scale, model in states(fading):
        gain, log_chance = _nodes(modes, model, mean * scale, edges, deviations)
        gains.append(gain * scale)
        log_chances.append(log_chance + np.log(share))
    gain, log_chance = np.concatenate(gains), np.concatenate(log_chances)
    state = np.repeat(np.arange(len(gains)), [len(x) for x in gains])
    mode = np.array([np.searchsorted(row, gain * mean, "right") for row in edges])
    if not mode.any(axis=1).all():
        raise ValueError(
            f"under a memory, a link's lowest threshold must be within about 40 dB of its mean "
            f"SNR, {10 * np.log10(mean):.4g} dB; got {10 * np.log10(edges[:, 0].max()):.4g} dB"
        )

    stale = step_on(fading, gain, log_chance, state, "report", report)
    later = stale if retry == report else step_on(fading, gain, log_chance, state, "retry", retry)
    per = np.exp([modes.log_per(n, gain * mean) for n in range(len(modes))])[None]
    chance = np.exp(log_chance)
    link = Link(chance[None] / chance.sum(), per, stale.mean(per), stale, later)
    log_active = fading.log_survival(edges[:, :1] / mean)
    return [_policy(link, log_chance, *x) for x in zip(mode, log_active, strict=True)]


def _policy(link: Link, log_chance: Array, mode: Array, log_active: Array) -> Policy:
    usable = np.where(mode > 0, log_chance, -np.inf)
    start = np.exp(usable - usable.max())
    use = mode == np.arange(1, link.per.shape[1] + 1)[:, None]
    return Policy(
        link, 1.0 * use[None], 1.0 * (mode == 0)[None], start[None] / start.sum(), log_active
    )


def _nodes(
    modes: ModeTable, fading: Fading, mean: float, edges: Array, deviations: list[float]
) -> tuple[Array, Array]:
    """Gains and ln probabilities. The variable is the amplitude r, in which a step has one width."""
    scale, centre = amplitude_scale(fading)

    def amplitude(snr: Array) -> Array:
        return np.sqrt(scale * np.minimum(snr, FAR) / mean)

    past = np.maximum(amplitude(edges[:, :1]) - centre, 0)
    tails = centre + np.sqrt(np.where(past < _DEEPEST, past, 0) ** 2 + _TAIL)
    bottom, top = max(centre - 6, 0), tails.max()
    wanted = min([0.75, *(4.5 * x for x in deviations)])
    resolved = wanted > (top - bottom) / _MOST_PANELS
    even = np.arange(
        bottom, top if deviations else centre + 6, max(wanted, (top - bottom) / _MOST_PANELS)
    )

    curves = [amplitude(_waterfall(modes, n, resolved)) for n in range(len(modes))]
    sharp = np.unique(np.concatenate([amplitude(edges).ravel(), [x[0] for x in curves]]))
    offsets = _CLOSE if resolved else _FURTHER
    around = [(sharp[sharp > x / 4, None] + x * offsets).ravel() for x in deviations]
    least = min(sharp[sharp > 0].min(initial=1), 1) / 20
    fades = 0.75 * 3.0 ** -np.arange(1, np.log(1 / least) / np.log(3) + 1)
    breaks = np.concatenate([[0, top], tails.ravel(), even, fades, sharp, *curves, *around])
    breaks = np.unique(breaks[(breaks >= 0) & (breaks <= top)])

    half = np.diff(breaks)[:, None] / 2
    r = (breaks[:-1, None] + half * (1 + _NODES)).ravel()
    gain = r**2 / scale
    return gain, fading.log_density(gain) + np.log(2 * r / scale * (half * _WEIGHTS).ravel())


def _waterfall(modes: ModeTable, n: int, coarse: bool) -> Array:
    """SNRs down one error curve, from its knee, with the corners of a measured one."""
    corners = modes.curves[n].start[1:] if isinstance(modes, MeasuredTable) else np.empty(0)
    few = len(corners) <= 64
    levels = _WATERFALL if coarse and few else _FINE_WATERFALL
    return np.append(modes.snr_at(n, -levels), corners if few else corners[[0, -1]])
