"""Error curves made of many pieces of eq. (1), and eq. (3) for them, piece by piece."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..average_per import FAR, Interval
from ..curves import Curves
from ..fading.link import GeneralLink, share_before
from ..plumbing.checks import Array
from .points import Pieces

# The size of a link's table of tails: 20 MB.
_MOST_TAILS = 2_500_000
# An infinite SNR is cut off here, so that a slope of 0 times it is 0.
_LARGEST_SNR = 1e200


class PiecewiseCurves(Curves):
    """`log_a` and `g` are a rough eq. (1), which only starts searches.

    Attributes:
        each: the pieces of each mode.
        joined: those of all modes, one after the other.
        first_piece: where each mode starts in `joined`, and at last their total number.
        ends: the SNR at which each piece of `joined` ends.
        intercepts: the ln a of each piece of `joined`.
    """

    def __init__(self, log_a: Array, g: Array, each: Sequence[Pieces]) -> None:
        super().__init__(log_a, g)
        self.each = each
        self.joined = Pieces(
            start=np.concatenate([pieces.start for pieces in each]),
            log_per=np.concatenate([pieces.log_per for pieces in each]),
            slope=np.concatenate([pieces.slope for pieces in each]),
        )
        self.floors = np.array([_floor(pieces) for pieces in each])
        self.corners = [pieces.start[1:] for pieces in each]
        counts = [len(pieces.start) for pieces in each]
        self.first_piece = np.cumsum([0, *counts])
        self.ends = np.concatenate([np.append(corners, FAR) for corners in self.corners])
        self.intercepts = self.joined.log_per + self.joined.slope * self.joined.start
        # Complex numbers sort by their real part first, so one search serves all modes.
        mode_of_piece = np.repeat(np.arange(len(each)), counts)
        self._keys = mode_of_piece + 1j * self.joined.start

    def piece(self, mode: Array | int, snr: Array | float) -> Array:
        """Where in `joined` each SNR lies."""
        key = mode + 1j * np.minimum(snr, _LARGEST_SNR)
        return self._keys.searchsorted(key, "right") - 1

    def log_per(self, mode: Array | int, snr: Array | float) -> Array:
        piece = self.piece(mode, snr)
        into_piece = np.minimum(snr, _LARGEST_SNR) - self.joined.start[piece]
        return self.joined.log_per[piece] - self.joined.slope[piece] * into_piece

    def snr_at(self, mode: int, log_per: Array | float) -> Array:
        """As for eq. (1), but `inf` for a PER below the mode's floor."""
        return self.each[mode].snr_at(log_per)


class _Above(NamedTuple):
    """ln Pr(γ ≥ edge), and the average PER of those frames."""

    log_tail: Array
    per: Array


class PiecewiseLink(GeneralLink):
    """Eq. (3) for such curves."""

    curves: PiecewiseCurves

    def tails(self, mode: Array | int, snr: Array | float) -> _Above:
        """The errors above an edge are those in the rest of its piece, and those in later ones."""
        log_later_errors, column = self._by_mean
        piece = self.curves.piece(mode, snr)
        gain = snr / self.mean
        log_tail = self.fading.log_survival(gain)
        log_endless, share = self._rest_of_piece(piece, gain, self.mean)
        in_this_piece = np.exp(np.minimum(log_endless - log_tail, 0)) * share
        in_later_pieces = np.exp(np.minimum(log_later_errors[piece, column] - log_tail, 0))
        per = in_this_piece + in_later_pieces
        return _Above(log_tail + np.zeros_like(per), per)

    def between(self, mode: Array | int, lower: _Above, upper: _Above) -> Interval:
        """The errors above the lower edge, less those above the upper."""
        log_reaches_upper = upper.log_tail - lower.log_tail
        mass = -np.expm1(log_reaches_upper)
        errors = lower.per - upper.per * np.exp(log_reaches_upper)
        return Interval(mass, np.minimum(np.maximum(errors, 0), mass), lower.log_tail)

    @property
    def points_at_once(self) -> int:
        return _MOST_TAILS // len(self.curves.ends)

    def _tabulate(self, mean: Array) -> Array:
        """ln Pr(the packet fails, and the SNR lies past this piece); (pieces, mean SNRs)."""
        curves = self.curves
        log_later_errors = np.full((len(curves.ends), len(mean)), -np.inf)
        for first, end in pairwise(curves.first_piece):
            from_the_last = np.arange(end - 1, first, -1)
            piece = from_the_last[:, None]
            log_endless, share = self._rest_of_piece(piece, curves.joined.start[piece] / mean, mean)
            with np.errstate(divide="ignore"):
                log_errors = log_endless + np.log(share)
            log_later_errors[from_the_last - 1] = np.logaddexp.accumulate(log_errors, axis=0)
        return log_later_errors

    def _rest_of_piece(self, piece: Array, gain: Array, mean: Array) -> tuple[Array, Array]:
        """The errors from the SNR `gain` × `mean` to the end of a piece, as two factors.

        The first is ln Pr(error, higher SNR) if the piece had no end. The second is the share of
        that which comes before its end.
        """
        tilt = self.curves.joined.slope.take(piece) * mean
        tilted_tail = self.fading.log_survival(gain, tilt)
        tilted_tail_at_end = self.fading.log_survival(self.curves.ends.take(piece) / mean, tilt)
        log_factor = self.curves.intercepts.take(piece) + self.fading.log_laplace(tilt)
        return log_factor + tilted_tail, share_before(tilted_tail_at_end, tilted_tail)


def _floor(pieces: Pieces) -> float:
    """The PER that a curve keeps at any SNR."""
    if pieces.slope[-1] == 0:
        return np.exp(pieces.log_per[-1])
    return 0.0
