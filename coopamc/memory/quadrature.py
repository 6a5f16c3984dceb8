"""Gauss-Legendre nodes that resolve one link's thresholds, error curves and memory.

The variable of integration is an amplitude r, in which a Gauss-Markov step has the same width
everywhere. The r axis is cut into panels, within which every integrand is smooth, and each panel
gets four nodes. A "deviation" is the standard deviation in r of half a step, from a node to its
hidden value in `steps.py`: √(1-ρ)/2 for the correlation ρ.
"""

import math
from typing import NamedTuple

import numpy as np

from ..average_per import FAR, Link
from ..curves import Curves
from ..fading import Rice
from ..fading.lutz import State
from ..plumbing.checks import Array
from .nodes import Nodes, Policy, nakagami_m, states

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
# Panels end where the PER has fallen by these e-folds. Four nodes follow a fall of about 6.
_WATERFALL = np.array([1e-9, 2.5, 6, 10, 15, 21, 28])
# The same for a step too narrow to resolve, and for a measured curve with too many corners.
_FINE_WATERFALL = np.append(np.linspace(1e-9, 2, 16), np.arange(2.5, 29, 0.6))
_MOST_CORNERS = 256
# They end where the density past the lowest threshold has fallen by these e-folds.
_TAIL = np.array([1.0, 3, 7, 13, 21, 32])
# They end this many deviations from a threshold or a knee, if steps are resolved and if not.
_CLOSE = np.array([-1.2, 1.2])
_FURTHER = np.array([-12, -8, -4, -1.2, 1.2, 4, 8, 12])
# The density is negligible this far from its centre, and smooth over a panel of this width.
_BULK = 6
_WIDEST = 0.75
# Four nodes resolve a step over a panel of this many deviations, and a step reaches this many.
_RESOLVED = 4.5
_REACH = 16
# A step that would need more panels is resolved near the thresholds alone.
_MOST_PANELS = 1000
# Towards 0 each panel is this many times narrower than the last, until about this many of them
# would fit below the lowest threshold or knee.
_NARROWING = 3.0
_NEAR_ZERO = 20
# The largest amplitude of a lowest threshold, past the centre. Further out, panels get too narrow.
_DEEPEST = 150


class _Axis(NamedTuple):
    """The amplitude r = √(scale × gain), whose density falls like exp(-(r - centre)²)."""

    scale: float
    centre: float


def policies(link: Link, edges: Array, report: float, retry: float) -> list[Policy]:
    """One policy for each set of thresholds, all on the same nodes.

    Args:
        link: a link with one mean SNR.
        edges: the thresholds, as linear SNRs; (sets, modes).
        report: the correlation from a CSI report to its transmission.
        retry: the correlation from a transmission to the next report.
    """
    mean = link.mean[0]
    deviations = [math.sqrt(1 - rho) / 2 for rho in {report, retry} if 0 < rho < 1]
    gains = []
    log_probabilities = []
    for state in states(link.fading):
        ends = _panel_ends(link.curves, _axis(state), mean, edges, deviations)
        gain, log_probability = _gauss_nodes(state, ends)
        gains.append(gain)
        log_probabilities.append(log_probability)
    gain = np.concatenate(gains)
    log_probability = np.concatenate(log_probabilities)
    state_number = np.repeat(np.arange(len(gains)), [len(part) for part in gains])

    # The mode that each set selects at each node, from 1, with 0 for outage; (sets, nodes).
    selected = np.array([np.searchsorted(row, gain * mean, "right") for row in edges])
    if not selected.any(axis=1).all():
        raise _out_of_reach(link, edges[:, 0].max())
    nodes = Nodes(link, gain, log_probability, state_number, report, retry)
    log_active = link.fading.log_survival(edges[:, :1] / mean)
    return [_policy(nodes, log_probability, selected[k], log_active[k]) for k in range(len(edges))]


def _out_of_reach(link: Link, threshold: float) -> ValueError:
    """The error for a lowest `threshold` that lies above every node."""
    axes = [_axis(state) for state in states(link.fading)]
    largest_gain = max((_DEEPEST + axis.centre) ** 2 / axis.scale for axis in axes)
    limit_db, given_db, mean_db = 10 * np.log10([largest_gain, threshold, link.mean[0]])
    return ValueError(
        f"under a memory and {link.fading!r} fading, the lowest threshold can be at most "
        f"{limit_db:.0f} dB above the mean SNR; got {given_db:.4g} dB at a mean of {mean_db:.4g} dB"
    )


def _policy(nodes: Nodes, log_probability: Array, selected: Array, log_active: Array) -> Policy:
    """A batch of one design, which uses the mode `selected` at each node, or none for 0."""
    silent = selected == 0
    log_usable = np.where(silent, -np.inf, log_probability)
    start = np.exp(log_usable - log_usable.max())
    start /= start.sum()
    use = selected == np.arange(1, len(nodes.per) + 1)[:, None]
    return Policy(
        nodes, use[None].astype(float), silent[None].astype(float), start[None], log_active
    )


def _axis(state: State) -> _Axis:
    """The amplitude that suits this state of a link."""
    fading = state.fading
    if isinstance(fading, Rice):
        return _Axis((1 + fading.k) / state.scale, math.sqrt(fading.k))
    m = nakagami_m(fading)
    if m is None:
        raise ValueError(
            f"a memory needs Rayleigh, Nakagami, Rice or Lutz fading; got {type(fading).__name__}"
        )
    return _Axis(m / state.scale, math.sqrt(m))


def _gauss_nodes(state: State, ends: Array) -> tuple[Array, Array]:
    """The gain and ln probability of each node of `state`, in the panels between these `ends`."""
    scale = _axis(state).scale
    half_width = np.diff(ends)[:, None] / 2
    r = (ends[:-1, None] + half_width * (1 + _NODES)).ravel()
    weight_in_r = (half_width * _WEIGHTS).ravel()
    gain = r**2 / scale
    weight_in_gain = 2 * r / scale * weight_in_r
    # The state's density is share × p(gain / state.scale) / state.scale.
    log_density = state.fading.log_density(gain / state.scale)
    return gain, log_density + np.log(state.share * weight_in_gain / state.scale)


def _panel_ends(
    curves: Curves, axis: _Axis, mean: float, edges: Array, deviations: list[float]
) -> Array:
    """Rising amplitudes, from 0, for the thresholds `edges` (sets, modes) at this `mean` SNR."""

    def amplitude(snr: Array) -> Array:
        return np.sqrt(axis.scale * np.minimum(snr, FAR) / mean)

    # The density: its bulk, and its tail past each lowest threshold, with which the axis ends.
    thresholds = amplitude(edges)
    bottom = max(axis.centre - _BULK, 0)
    bulk = np.arange(bottom, axis.centre + _BULK, _WIDEST)
    depth = np.maximum(thresholds[:, :1] - axis.centre, 0)
    depth[depth >= _DEEPEST] = 0  # Such a threshold gets no nodes, and `policies` refuses it.
    tails = axis.centre + np.sqrt(depth**2 + _TAIL).ravel()
    top = tails.max()

    # The error curves. An integrand jumps at a threshold, and has a corner at a knee.
    finest = (top - bottom) / _MOST_PANELS
    resolved = _RESOLVED * min(deviations, default=1) > finest
    waterfalls = [amplitude(_waterfall(curves, mode, resolved)) for mode in range(len(curves.g))]
    knees = [waterfall[0] for waterfall in waterfalls]
    sharp = np.append(thresholds, knees)
    ends = [np.array([0, top]), bulk, tails, sharp, *waterfalls, _towards_zero(sharp)]

    # The steps, which blur each sharp place. Well above the last of those and of the waterfalls
    # all is flat, and a step need not be resolved.
    flat_from = sharp[sharp < top].max(initial=0)
    for waterfall in waterfalls:
        if waterfall[0] < top:
            flat_from = max(flat_from, waterfall.max())
    offsets = _CLOSE if resolved else _FURTHER
    for deviation in deviations:
        away_from_zero = sharp[sharp > deviation / 4]
        ends.append((away_from_zero[:, None] + deviation * offsets).ravel())
        width = max(_RESOLVED * deviation, finest)
        ends.append(np.arange(bottom, min(flat_from + _REACH * deviation, top), width))

    every_end = np.concatenate(ends)
    return np.unique(every_end[(every_end >= 0) & (every_end <= top)])


def _towards_zero(sharp: Array) -> Array:
    """Panel ends that close in on 0, where the density may have a pole, below all `sharp` ones."""
    narrowest = sharp[sharp > 0].min(initial=1) / _NEAR_ZERO
    count = math.log(1 / narrowest) / math.log(_NARROWING)
    return _WIDEST * _NARROWING ** -np.arange(1, count + 1)


def _waterfall(curves: Curves, mode: int, steps_are_resolved: bool) -> Array:
    """SNRs down one error curve, the first at its knee, and then the corners of a measured one."""
    corners = curves.corners[mode]
    if len(corners) > _MOST_CORNERS:
        e_folds = _FINE_WATERFALL
        corners = corners[[0, -1]]
    elif steps_are_resolved:
        e_folds = _WATERFALL
    else:
        e_folds = _FINE_WATERFALL
    return np.concatenate([curves.snr_at(mode, -e_folds), corners])
