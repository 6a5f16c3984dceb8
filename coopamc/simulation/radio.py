"""One link as the simulator sees it: random fading, a threshold rule and eq. (1)."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..curves import Curves
from ..fading import Fading
from ..modes import ModeTable
from ..plumbing.checks import Array

# A link counts as usable in at least exp(this) of its frames, so that a wait stays finite.
_LOG_RAREST = -300
# PERs are found in blocks of this length. With larger temporary arrays, the system takes their
# memory back after every chunk, and getting it again costs a third of the whole run.
_BLOCK = 16_384


class Frames(NamedTuple):
    """A run of frames on one link. Each array has one value per frame.

    Attributes:
        usable: whether the CSI report reached the lowest threshold. If not, the link is in outage,
            and nothing is sent.
        mode: the mode that the report selects, counted from 0. It is 0 in outage.
        exponent: -ln PER of that mode, at the SNR that the transmission meets. Below the mode's
            knee it may be negative, and the PER is 1.
    """

    usable: Array
    mode: Array
    exponent: Array

    @property
    def per(self) -> Array:
        """The probability that a packet in each frame fails."""
        return np.exp(-np.maximum(self.exponent, 0))

    def failures(self, rng: np.random.Generator) -> Array:
        """Send one packet in each usable frame, and mark the frames in which it fails."""
        # An exponential draw exceeds -ln PER with the probability PER, which saves an exp.
        draws = rng.standard_exponential(len(self.mode))
        return (draws >= self.exponent) & self.usable


def how_many(marks: Array) -> int:
    """How many of the booleans `marks` are true."""
    return int(np.count_nonzero(marks))


@dataclass(frozen=True)
class Radio:
    """A link that fades independently in every frame, with perfect CSI reports.

    Attributes:
        mean: the link's mean SNR, linear.
        edges: the lower threshold of each mode, linear.
    """

    modes: ModeTable
    fading: Fading
    mean: float
    edges: Array

    def draw(self, rng: np.random.Generator, size: int, wait: bool = False) -> Frames:
        """The next `size` frames, or with `wait`, the next `size` usable ones."""
        snr = self.fading.draw(rng, size, self.least_gain if wait else 0.0)
        snr *= self.mean
        return self.frames(reported=snr, met=snr, all_usable=wait)

    def frames(self, reported: Array, met: Array, all_usable: bool) -> Frames:
        """The frames whose reports have the SNRs `reported`, and whose transmissions have `met`.

        If they were drawn to be `all_usable`, rounding must not undo that. `met` is overwritten.
        """
        size = len(reported)
        usable = np.full(size, True) if all_usable else reported >= self.edges[0]
        # Counting the thresholds passed, in bytes, is several times faster than `searchsorted`.
        mode = (reported >= self.edges[1:, None]).sum(axis=0, dtype=np.uint8)
        exponent = met
        for start in range(0, size, _BLOCK):
            block = slice(start, start + _BLOCK)
            self._snr_to_exponent(mode[block].astype(np.intp), exponent[block])
        return Frames(usable, mode, exponent)

    def _snr_to_exponent(self, mode: Array, snr: Array) -> None:
        """Overwrite each `snr` with the -ln PER of its `mode`."""
        curves = self.modes.curves
        if type(curves) is Curves:
            # Eq. (1) gives g γ - ln a. Every packet passes here, so the work is done in place.
            snr *= curves.g.take(mode)
            snr -= curves.log_a.take(mode)
        else:
            snr[:] = -curves.log_per(mode, snr)

    @cached_property
    def least_gain(self) -> float:
        """The power gain below which the link is in outage."""
        return self.edges[0] / self.mean

    @cached_property
    def usable_probability(self) -> float:
        """The probability that a frame is not in outage."""
        log_probability = self.fading.log_survival(np.array([self.least_gain]))[0]
        return float(np.exp(max(log_probability, _LOG_RAREST)))

    def outages_before(self, rng: np.random.Generator, frames: int) -> float:
        """How many outage frames pass while this many usable `frames` come."""
        probability = self.usable_probability
        if probability >= 1:
            return 0.0
        # Each wait is geometric: an exponential, rounded down. As a float it cannot overflow.
        waits = np.floor(rng.standard_exponential(frames) / -np.log1p(-probability))
        return float(waits.sum())


@dataclass(frozen=True)
class Overhearing:
    """The S-R link, which sends no CSI reports.

    Attributes:
        fading: its model, or None if it does not fade.
        mean: its mean SNR, linear, which is read only if it fades.
        epsilon: the PER of each mode on it, which is read only if it does not.
    """

    modes: ModeTable
    fading: Fading | None
    mean: Array
    epsilon: Array

    def per(self, rng: np.random.Generator, mode: Array) -> Array:
        """The relay's PER for frames that the source sends in these modes, counted from 0."""
        if self.fading is None:
            return self.epsilon[mode]
        snr = self.mean * self.fading.draw(rng, len(mode))
        return np.exp(self.modes.curves.log_per(mode, snr))
