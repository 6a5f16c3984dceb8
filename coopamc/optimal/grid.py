"""The SNRs at which the survey may put a threshold."""

import numpy as np

from ..average_per import Link
from ..plumbing.checks import Array

# Points on the modes' waterfalls: about this many in all, and at least this many on each.
_ON_ALL_WATERFALLS = 70
_ON_EACH_WATERFALL = 6
# They run from a PER near 1 to this many e-folds under the loss target.
_UNDER_TARGET = 4
# The PER at a good threshold is mostly well above the target, so this power crowds them there.
_CROWDING = 1.6
# A measured curve can drop from 1 at its first point, so that point gets a twin just below it.
_JUST_BELOW = 1 - 1e-6
# Points that follow the fading, for thresholds far from any waterfall. Each is a height
# √(-ln Pr(SNR ≥ edge)), which for Rayleigh fading is the amplitude. A mode that starts at the
# last one is as good as unused.
_HEIGHTS = np.concatenate([np.geomspace(0.01, 0.45, 9), np.linspace(0.6, 3.4, 15), [4, 5, 6, 8]])
# The gains at which a fading model is tabulated to find those points.
_GAINS = np.geomspace(1e-9, 1e5, 300)


def candidate_edges(link: Link, p_loss: float) -> Array:
    """Linear SNRs that rise from 0, for a link at one mean SNR."""
    across_fading = _across_fading(link)
    edges = np.concatenate([[0], _on_waterfalls(link, p_loss), across_fading])
    edges = np.unique(edges[np.isfinite(edges)])
    never_reached = edges[-1] + across_fading[-1]
    return np.append(edges, never_reached)


def _on_waterfalls(link: Link, p_loss: float) -> Array:
    """The SNRs at which each mode passes a ladder of PERs; `inf` for one under its error floor."""
    modes = len(link.every_mode)
    points = max(_ON_EACH_WATERFALL, _ON_ALL_WATERFALLS // modes)
    lowest_log_per = np.log(p_loss) - _UNDER_TARGET
    log_pers = lowest_log_per * np.linspace(1e-5, 1, points) ** _CROWDING
    snr = np.array([link.curves.snr_at(mode, log_pers) for mode in range(modes)])
    first_points = snr[:, 0]
    return np.append(snr, first_points * _JUST_BELOW)


def _across_fading(link: Link) -> Array:
    heights = np.sqrt(np.maximum(-link.fading.log_survival(_GAINS), 0))
    log_gains = np.interp(_HEIGHTS, heights, np.log(_GAINS))
    return link.mean * np.exp(log_gains)
