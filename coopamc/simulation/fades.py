"""Random fades that evolve over the transmissions of one packet.

A fade is the state of a link, in an array whose first axis is the packet. It moves on by one of
two lags: "report", from a CSI report to its transmission, or "retry", from a transmission to the
next report.
"""

import math
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from ..fading import Fading, Lutz, Rayleigh, Rice
from ..fading.nakagami import Nakagami
from ..fading.paths import complex_normal, draw_paths, power
from ..memory import Memory
from ..memory.doppler import MAX_CYCLES, doppler_shifts
from ..plumbing.checks import Array

Lag = Literal["report", "retry"]


class Process(Protocol):
    """How the fades of one link start and evolve."""

    def start(self, rng: np.random.Generator, size: int, above: float) -> Array:
        """`size` independent fades, given that each gain is at least `above`."""

    def after(self, rng: np.random.Generator, fade: Array, lag: Lag) -> Array:
        """The fades one `lag` later."""

    def gain(self, fade: Array) -> Array:
        """The power gain of each fade."""


def process(fading: Fading, memory: Memory, retries: int, doppler: bool) -> Process:
    """The Markov chain of `memory` for this fading, or with `doppler`, Clarke's sum of waves."""
    if doppler:
        return _clarke_process(fading, memory, retries)
    correlation: dict[Lag, float] = {"report": memory.report, "retry": memory.retry}
    if isinstance(fading, Rice | Lutz):
        return _Scatter(fading, correlation)
    if isinstance(fading, Nakagami):
        return _Amplitude(fading, correlation)
    return _ComplexGain(fading, correlation)  # Rayleigh: a memory has refused any other model.


def _gauss_markov(rng: np.random.Generator, w: Array, rho: float) -> Array:
    """√ρ w + √(1-ρ) w', with a new complex Gaussian w'. ρ is the correlation of the powers."""
    if rho == 1:
        return w
    return math.sqrt(rho) * w + math.sqrt(1 - rho) * complex_normal(rng, len(w))


@dataclass(frozen=True)
class _ComplexGain:
    """Rayleigh fading: a fade is one complex Gaussian amplitude."""

    fading: Fading
    correlation: dict[Lag, float]

    def start(self, rng: np.random.Generator, size: int, above: float) -> Array:
        amplitude = np.sqrt(self.fading.draw(rng, size, above))
        return amplitude.astype(complex)  # The phase is of no consequence.

    def after(self, rng: np.random.Generator, fade: Array, lag: Lag) -> Array:
        return _gauss_markov(rng, fade, self.correlation[lag])

    def gain(self, fade: Array) -> Array:
        return fade.real**2 + fade.imag**2


@dataclass(frozen=True)
class _Amplitude:
    """Nakagami fading: a fade is the length of a vector of 2m real Gaussians."""

    fading: Nakagami
    correlation: dict[Lag, float]

    def start(self, rng: np.random.Generator, size: int, above: float) -> Array:
        return np.sqrt(self.fading.draw(rng, size, above))

    def after(self, rng: np.random.Generator, fade: Array, lag: Lag) -> Array:
        # Turn the axes so that one lies along the old vector. The other 2m - 1 Gaussians are then
        # all new, and the sum of their squares is a gamma variable.
        rho = self.correlation[lag]
        m = self.fading.m
        variance = (1 - rho) / (2 * m)  # Of each new Gaussian.
        along = math.sqrt(rho) * fade + math.sqrt(variance) * rng.standard_normal(len(fade))
        power_across = 2 * variance * rng.standard_gamma(m - 0.5, len(fade))
        return np.sqrt(along**2 + power_across)

    def gain(self, fade: Array) -> Array:
        return fade**2


@dataclass(frozen=True)
class _Scatter:
    """Rice or Lutz fading: a fade is a draw of `draw_paths`, of which only the scatter w moves."""

    fading: Rice | Lutz
    correlation: dict[Lag, float]

    def start(self, rng: np.random.Generator, size: int, above: float) -> Array:
        return draw_paths(self.fading, rng, size, above)

    def after(self, rng: np.random.Generator, fade: Array, lag: Lag) -> Array:
        moved = fade.copy()
        moved["w"] = _gauss_markov(rng, fade["w"], self.correlation[lag])
        return moved

    def gain(self, fade: Array) -> Array:
        return power(fade)


@dataclass(frozen=True)
class _Clarke:
    """A fade is a row of complex waves, whose sum is the amplitude.

    Over a lag each wave turns by its own Doppler shift: it is multiplied by its `rotation`.
    """

    rotation: dict[Lag, Array]

    def start(self, rng: np.random.Generator, size: int, above: float) -> Array:
        count = len(self.rotation["report"])
        waves = complex_normal(rng, size, count) / math.sqrt(count)
        # The waves' sum is independent of their differences, so it can be drawn by itself.
        wanted_sum = np.sqrt(Rayleigh().draw(rng, size, above))
        correction = (wanted_sum - waves.sum(axis=1)) / count
        return waves + correction[:, None]

    def after(self, rng: np.random.Generator, fade: Array, lag: Lag) -> Array:
        return fade * self.rotation[lag]

    def gain(self, fade: Array) -> Array:
        return np.abs(fade.sum(axis=1)) ** 2


def _clarke_process(fading: Fading, memory: Memory, retries: int) -> _Clarke:
    """Clarke's process for the motion of `memory`, with enough waves for a whole packet."""
    if memory.cycles is None or not isinstance(fading, Rayleigh):
        raise ValueError(
            "doppler=True needs Rayleigh fading and a memory made by Memory.from_motion; "
            f"got {fading!r} fading and {memory!r}"
        )
    report_cycles, retry_cycles = memory.cycles  # The two lags, in Doppler periods.
    longest = (retries + 1) * (report_cycles + retry_cycles)
    if longest > MAX_CYCLES:
        raise ValueError(
            f"doppler=True follows a packet for at most {MAX_CYCLES} Doppler periods; "
            f"got {longest:.4g}"
        )
    shifts = doppler_shifts(longest)
    over_report = np.exp(2j * np.pi * report_cycles * shifts)
    over_retry = np.exp(2j * np.pi * retry_cycles * shifts)
    return _Clarke({"report": over_report, "retry": over_retry})
