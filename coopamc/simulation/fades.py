"""Random fades that evolve with a packet. A fade is an array with one row per packet."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..fading import Fading, Lutz, Rayleigh, Rice
from ..fading.paths import complex_normal, draw_paths, power
from ..memory import Memory
from ..memory.doppler import MAX_CYCLES, doppler_shifts
from ..memory.nodes import nakagami_m
from ..plumbing.checks import Array

Lag = Literal["report", "retry"]


def process(fading: Fading, memory: Memory, retries: int, doppler: bool) -> "Process":
    if not doppler:
        return (
            _Scatter(fading, memory) if isinstance(fading, Rice | Lutz) else Process(fading, memory)
        )
    if memory.cycles is None or not isinstance(fading, Rayleigh):
        raise ValueError(
            "doppler=True needs Rayleigh fading and a memory made by Memory.from_motion; "
            f"got {fading!r} fading and {memory!r}"
        )
    if (longest := (retries + 1) * sum(memory.cycles)) > MAX_CYCLES:
        raise ValueError(
            f"doppler=True follows a packet for {MAX_CYCLES} Doppler periods; got {longest:.4g}"
        )
    turns = (np.exp(2j * np.pi * x * doppler_shifts(longest)) for x in memory.cycles)
    return _Clarke(fading, memory, dict(zip(("report", "retry"), turns, strict=True)))


def _gauss_markov(rng: np.random.Generator, w: Array, correlation: float) -> Array:
    if correlation == 1:
        return w
    return math.sqrt(correlation) * w + math.sqrt(1 - correlation) * complex_normal(rng, len(w))


@dataclass(frozen=True)
class Process:
    """Rayleigh fading is one complex Gaussian gain. Nakagami fading is the power of m of them.

    `start` draws fades whose gain is at least `above`, and `after` moves them on by one step.
    """

    fading: Fading
    memory: Memory

    def start(self, rng: np.random.Generator, size: int, above: float) -> Array:
        return np.sqrt(self.fading.draw(rng, size, above)) + 0j  # The phase is of no consequence.

    def after(self, rng: np.random.Generator, fade: Array, lag: Lag) -> Array:
        correlation, m = getattr(self.memory, lag), nakagami_m(self.fading) or 1
        if m == 1:
            return _gauss_markov(rng, fade, correlation)
        # Turn the 2m real Gaussians so that one carries the old gain. The others are all new.
        new = (1 - correlation) / m
        along = math.sqrt(correlation) * fade.real + math.sqrt(new / 2) * rng.standard_normal(
            len(fade)
        )
        return np.sqrt(along**2 + new * rng.standard_gamma(m - 0.5, len(fade))) + 0j

    def gain(self, fade: Array) -> Array:
        return fade.real**2 + fade.imag**2


class _Scatter(Process):
    """The direct path and the shadow last, and only the scatter moves."""

    fading: Rice | Lutz

    def start(self, rng: np.random.Generator, size: int, above: float) -> Array:
        return draw_paths(self.fading, rng, size, above)

    def after(self, rng: np.random.Generator, fade: Array, lag: Lag) -> Array:
        moved = fade.copy()
        moved["w"] = _gauss_markov(rng, fade["w"], getattr(self.memory, lag))
        return moved

    def gain(self, fade: Array) -> Array:
        return power(fade)


@dataclass(frozen=True)
class _Clarke(Process):
    """A sum of waves, each of which turns at its own Doppler shift."""

    turns: dict[str, Array]

    def start(self, rng: np.random.Generator, size: int, above: float) -> Array:
        count = len(self.turns["report"])
        waves = complex_normal(rng, size, count) / math.sqrt(count)
        # The waves' sum is independent of their differences, so it can be drawn by itself.
        total = np.sqrt(Rayleigh().draw(rng, size, above))
        return waves + ((total - waves.sum(axis=1)) / count)[:, None]

    def after(self, rng: np.random.Generator, fade: Array, lag: Lag) -> Array:
        return fade * self.turns[lag]

    def gain(self, fade: Array) -> Array:
        return np.abs(fade.sum(axis=1)) ** 2
