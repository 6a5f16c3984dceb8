"""One link as the simulator sees it: random fading, a threshold rule and eq. (1)."""

from dataclasses import dataclass

import numpy as np

from ..fading import Fading
from ..modes import ModeTable
from ..plumbing.checks import Array


@dataclass(frozen=True)
class Radio:
    """Modes are numbered from 1 here, and 0 is outage."""

    modes: ModeTable
    fading: Fading
    mean: float
    edges: Array

    def draw(self, rng: np.random.Generator, size: int, wait: bool = False) -> tuple[Array, Array]:
        """The mode and -ln PER in `size` fresh frames, or in the next `size` usable ones."""
        snr = self.fading.draw(rng, size, self.edges[0] / self.mean if wait else 0.0)
        snr *= self.mean
        mode = self.choose(snr, wait)
        return mode, self.exponent(mode, snr)

    def choose(self, snr: Array, usable: bool) -> Array:
        """The mode for each report. If they are known to be `usable`, rounding cannot undo that."""
        count = np.ones(len(snr), np.uint8) if usable else (snr >= self.edges[0]).view(np.uint8)
        for edge in self.edges[1:]:
            count += (snr >= edge).view(np.uint8)
        return count.astype(np.intp)

    def exponent(self, mode: Array, snr: Array) -> Array:
        """-ln PER, which is 0 in outage."""
        return -self.modes.curves.log_per(np.maximum(mode - 1, 0), snr) * (mode > 0)

    def send(self, rng: np.random.Generator, size: int, wait: bool = False) -> tuple[Array, Array]:
        """The mode of each packet and whether it failed. In outage, all fail."""
        mode, exponent = self.draw(rng, size, wait)
        # An exponential draw exceeds -ln PER with probability PER, which saves an exp.
        return mode, rng.standard_exponential(size) >= exponent

    @property
    def usable(self) -> float:
        """The chance that a frame is not in outage."""
        log_chance = self.fading.log_survival(np.array([self.edges[0] / self.mean]))
        return float(np.exp(max(log_chance[0], -300)))

    def outages_before(self, rng: np.random.Generator, frames: int) -> float:
        """How many outage frames pass while `frames` usable ones come: geometric waits."""
        if (usable := self.usable) >= 1:
            return 0.0
        return float(np.floor(rng.standard_exponential(frames) / -np.log1p(-usable)).sum())


@dataclass(frozen=True)
class Overhearing:
    """The S-R link, which sends no reports. If it does not fade, its PERs are `epsilon`."""

    modes: ModeTable
    fading: Fading | None
    mean: Array
    epsilon: Array

    def per(self, rng: np.random.Generator, mode: Array) -> Array:
        """The relay's PER for frames sent in these modes, numbered from 1."""
        if self.fading is None:
            return per_mode(self.epsilon)[mode]
        snr = self.mean * self.fading.draw(rng, len(mode))
        return np.exp(self.modes.curves.log_per(np.maximum(mode - 1, 0), snr))  # Outage is mode 0.


def per_mode(values: Array) -> Array:
    """`values` as a look-up table for mode numbers, with 0 for outage."""
    return np.concatenate([[0.0], values])
