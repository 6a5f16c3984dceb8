"""The SNRs at which the global search may put a threshold."""

import numpy as np

from ..average_per import FadingChannel
from ..plumbing.checks import Array

# Relative to the mean SNR: for thresholds that lie where a mode has no chance at all.
_FADES = np.append(np.geomspace(1e-4, 0.2, 9), np.linspace(0.6, 3.4, 15) ** 2)


def candidate_edges(channel: FadingChannel, p_loss: Array) -> Array:
    """Rising, from 0, and dense on each mode's waterfall; shape (points, edges)."""
    modes, mean = channel.modes, channel.mean[:, None]
    count = max(5, 60 // len(modes))
    # The PER at a threshold is mostly well above the target, so the levels crowd near 1.
    levels = (np.log(p_loss)[:, None] - 3) * (0.02 + 0.98 * np.linspace(0, 1, count)) ** 1.7
    above_floor = np.log(np.maximum(1.01 * modes.floors, 1e-300))
    waterfalls = [modes.snr_at(n, np.maximum(levels, above_floor[n])) for n in range(len(modes))]
    top = np.max([x[:, -1:] for x in waterfalls], axis=0)
    # Past a floor only rarity makes a mode safe, and 60 means are as good as never.
    last = top + 60 * mean if modes.floors.any() else 2 * top
    return np.sort(
        np.hstack([0 * mean, *waterfalls, np.minimum(mean * _FADES, last), last]), axis=1
    )
