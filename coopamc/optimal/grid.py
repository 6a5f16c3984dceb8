"""The SNRs at which the survey may put a threshold."""

import numpy as np

from ..average_per import Link
from ..plumbing.checks import Array

# Points on the modes' waterfalls: about so many in all, and at least so many on each.
_ON_WATERFALLS, _ON_EACH = 70, 6
# They run from a PER near 1 to this many e-folds under the loss target. The PER at a good
# threshold is mostly well above the target, so a power crowds them at the upper end.
_UNDER_TARGET, _CROWDING = 4, 1.6
# Points that follow the fading, for thresholds far from any waterfall: √(-ln Pr(SNR ≥ edge)).
# Rayleigh fading makes that the amplitude. A mode that starts at the last is as good as unused.
_FADES = np.concatenate([np.geomspace(0.01, 0.45, 9), np.linspace(0.6, 3.4, 15), [4, 5, 6, 8]])
# The gains at which a fading model is tabulated to find those points.
_GAINS = np.geomspace(1e-9, 1e5, 300)


def candidate_edges(link: Link, p_loss: float) -> Array:
    """Rising from 0, for a link at one mean SNR."""
    curves, count = link.curves, len(link.every_mode)
    steps = np.linspace(1e-5, 1, max(_ON_EACH, _ON_WATERFALLS // count)) ** _CROWDING
    levels = (np.log(p_loss) - _UNDER_TARGET) * steps
    falls = np.array([curves.snr_at(n, levels) for n in range(count)])
    depth = np.sqrt(np.maximum(-link.fading.log_survival(_GAINS), 0))
    fades = link.mean * np.exp(np.interp(_FADES, depth, np.log(_GAINS)))
    # A measured curve can drop from 1 at its first point, so that point gets a twin below it.
    edges = np.concatenate([[0], falls.ravel(), falls[:, 0] * (1 - 1e-6), fades])
    edges = np.unique(edges[edges < np.inf])
    return np.append(edges, edges[-1] + fades[-1])
