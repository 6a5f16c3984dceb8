"""A true Doppler process, with Clarke's spectrum."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from ..fading.paths import complex_normal
from ..plumbing import checks
from ..plumbing.checks import Array
from ..plumbing.seeds import Seed, seed_number

MAX_CYCLES = 100
# The most complex numbers that the waves, or the waves and the traces, may take.
_MAX_NUMBERS = 20_000_000
# This many waves for each Doppler period of the longest lag, and this many more, reproduce J₀.
_WAVES_PER_CYCLE = 4
_SPARE_WAVES = 6


def clarke_gains(cycles: ArrayLike, traces: int = 1, seed: Seed = 0) -> Array:
    """Complex gains with unit power and autocorrelation J₀(2π f_D τ); one row per trace.

    Each trace is a sum of waves with Gaussian amplitudes, which turn at their Doppler shifts.

    Args:
        cycles: the times to sample, multiplied by the Doppler frequency f_D; from 0 to 100.
        traces: how many independent traces to draw.
        seed: a whole number, a NumPy `Generator`, or anything else that `default_rng` takes. The
            same number gives the same traces.

    >>> clarke_gains([0, 0.1, 0.2], traces=2).shape
    (2, 3)
    """
    allowed = f"from 0 to {MAX_CYCLES}"
    times = checks.numbers("cycles", cycles, allowed, lambda x: (x >= 0) & (x <= MAX_CYCLES))
    shifts = doppler_shifts(times.max())
    waves = len(shifts)
    if times.size * waves > _MAX_NUMBERS:
        raise ValueError(f"cycles may have {_MAX_NUMBERS // waves:,} values; got {times.size:,}")
    traces = checks.whole_number("traces", traces, 1, _MAX_NUMBERS // (times.size + waves))
    rng = np.random.default_rng(seed_number(seed))

    amplitudes = complex_normal(rng, traces, waves) / math.sqrt(waves)
    rotations = np.exp(2j * np.pi * np.outer(shifts, times))  # (waves, times)
    return amplitudes @ rotations


def doppler_shifts(longest: float) -> Array:
    """The shifts, as parts of f_D, of waves that arrive from evenly spaced angles.

    Their mean of exp(2πi × shift × lag) is the midpoint rule for J₀(2π lag). There are enough for
    every lag up to `longest`, in Doppler periods.
    """
    count = math.ceil(_WAVES_PER_CYCLE * longest) + _SPARE_WAVES
    angles = np.pi * (np.arange(count) + 0.5) / count
    return np.cos(angles)
