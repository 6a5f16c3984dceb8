"""A true Doppler process, with Clarke's spectrum."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from ..fading.paths import complex_normal
from ..plumbing import checks
from ..plumbing.checks import Array

MAX_CYCLES = 100
_MAX_NUMBERS = 20_000_000


def clarke_gains(cycles: ArrayLike, traces: int = 1, seed: int = 0) -> Array:
    """Complex gains with unit power and autocorrelation J₀(2π f_D τ); one row per trace.

    Args:
        cycles: the times to sample, multiplied by the Doppler frequency f_D; from 0 to 100.
        traces: how many independent traces to draw.
        seed: the same seed gives the same traces.

    >>> clarke_gains([0, 0.1, 0.2], traces=2).shape
    (2, 3)
    """
    allowed = f"from 0 to {MAX_CYCLES}"
    times = checks.numbers(
        "cycles", cycles, allowed, lambda x: (x >= 0) & (x <= MAX_CYCLES)
    ).ravel()
    shifts = doppler_shifts(times.max())
    if len(times) * len(shifts) > _MAX_NUMBERS:
        raise ValueError(
            f"cycles may have {_MAX_NUMBERS // len(shifts):,} values; got {len(times):,}"
        )
    traces = checks.whole_number("traces", traces, 1, _MAX_NUMBERS // (len(times) + len(shifts)))
    rng = np.random.default_rng(checks.whole_number("seed", seed, 0, 2**128))
    waves = complex_normal(rng, traces, len(shifts)) / math.sqrt(len(shifts))
    return waves @ np.exp(2j * np.pi * np.outer(shifts, times))


def doppler_shifts(longest: float) -> Array:
    """Waves from evenly spaced angles; enough of them give J₀ exactly, up to the `longest` lag."""
    count = math.ceil(4 * longest) + 6
    return np.cos(np.pi * (np.arange(count) + 0.5) / count)
