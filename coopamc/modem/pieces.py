"""Error curves made of many pieces of eq. (1), and eq. (3) for them, piece by piece."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..average_per import FAR, Link
from ..curves import Curves
from ..plumbing.checks import Array
from .points import Pieces

# The size of a link's table of tails: 20 MB.
_MOST_TAILS = 2_500_000


class PiecewiseCurves(Curves):
    """`log_a` and `g` are a rough eq. (1), which only starts searches."""

    def __init__(self, log_a: Array, g: Array, each: Sequence[Pieces]) -> None:
        super().__init__(log_a, g)
        self.each, self.joined = each, Pieces(*map(np.concatenate, zip(*each, strict=True)))
        self.floors = np.array([np.exp(x.log_per[-1]) * (x.slope[-1] == 0) for x in each])
        self.corners = [x.start[1:] for x in each]
        counts = [len(x.start) for x in each]
        self.first_piece = np.cumsum([0, *counts])
        self.ends = np.concatenate([np.append(x, FAR) for x in self.corners])
        self.intercepts = self.joined.log_per + self.joined.slope * self.joined.start
        # Complex numbers sort by their real part first, so one search serves all modes.
        self._keys = np.repeat(np.arange(len(each)), counts) + 1j * self.joined.start

    def piece(self, mode: Array | int, snr: Array | float) -> Array:
        """Where in `joined` each SNR lies."""
        return self._keys.searchsorted(mode + 1j * np.minimum(snr, 1e200), "right") - 1

    def log_per(self, mode: Array | int, snr: Array | float) -> Array:
        k, (start, log_per, slope) = self.piece(mode, snr), self.joined
        return log_per[k] - slope[k] * (np.minimum(snr, 1e200) - start[k])

    def snr_at(self, mode: int, log_per: Array | float) -> Array:
        return self.each[mode].snr_at(log_per)


class PiecewiseLink(Link):
    """Eq. (3) for such curves."""

    curves: PiecewiseCurves

    def tails(self, mode: Array | int, snr: Array | float) -> Array:
        """ln Pr(γ ≥ snr), and the average PER there: in the rest of a piece, and in later ones."""
        (beyond, column), k = self._by_mean, self.curves.piece(mode, snr)
        log_tail = self.fading.log_survival(gain := snr / self.mean)
        log_factor, share = self._rest_of_piece(k, gain, self.mean)
        rest = np.exp(np.minimum(log_factor - log_tail, 0)) * share
        return np.array(
            [log_tail + 0 * rest, rest + np.exp(np.minimum(beyond[k, column] - log_tail, 0))]
        )

    def between(self, mode: Array | int, lower: Array, upper: Array) -> tuple[Array, Array, Array]:
        """The errors above the lower edge, less those above the upper."""
        mass = -np.expm1(log_passed := upper[0] - lower[0])
        return (
            mass,
            np.minimum(np.maximum(lower[1] - upper[1] * np.exp(log_passed), 0), mass),
            lower[0],
        )

    @property
    def points_at_once(self) -> int:
        return _MOST_TAILS // len(self.curves.ends)

    def _tabulate(self, mean: Array) -> Array:
        """ln Pr(error, SNR past piece k)."""
        curves = self.curves
        beyond = np.full((len(curves.ends), len(mean)), -np.inf)
        for first, end in pairwise(curves.first_piece):
            k = np.arange(end - 1, first, -1)[:, None]
            log_factor, share = self._rest_of_piece(k, curves.joined.start[k] / mean, mean)
            with np.errstate(divide="ignore"):
                beyond[k[:, 0] - 1] = np.logaddexp.accumulate(log_factor + np.log(share), axis=0)
        return beyond

    def _rest_of_piece(self, k: Array, gain: Array, mean: Array) -> tuple[Array, Array]:
        """Pr(error, SNR from `gain` × `mean` to the end of piece k), as exp(first) × second."""
        curves, fading = self.curves, self.fading
        tilted = fading.log_survival(gain, tilt := curves.joined.slope.take(k) * mean)
        share = -np.expm1(np.minimum(fading.log_survival(curves.ends[k] / mean, tilt) - tilted, 0))
        return curves.intercepts.take(k) + fading.log_laplace(tilt) + tilted, share
