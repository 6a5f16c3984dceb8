"""The 802.11a interleaver and Gray-coded BPSK to 64-QAM over additive white Gaussian noise."""

from __future__ import annotations

import math

import numpy as np

from ..plumbing import checks
from ..plumbing.checks import Array

SUBCARRIERS = 48


def interleaver(bits_per_symbol: int, length: int) -> Array:
    """Where each of `length` coded bits goes. A block is one OFDM symbol of 48 subcarriers."""
    block, per_axis = SUBCARRIERS * bits_per_symbol, max(bits_per_symbol // 2, 1)
    number, k = np.divmod(np.arange(length), block)
    i = block // 16 * (k % 16) + k // 16
    return number * block + per_axis * (i // per_axis) + (i + block - 16 * i // block) % per_axis


def levels(bits_per_symbol: int) -> Array:
    """The amplitude on one axis for each bit label, scaled to a mean symbol energy of 1."""
    axes = min(bits_per_symbol, 2)
    position = np.arange(2 ** (bits_per_symbol // axes))
    amplitude = np.empty(len(position))
    amplitude[position ^ (position >> 1)] = 2 * position - position[-1]
    return (amplitude / math.sqrt(axes * np.mean(amplitude**2))).astype(np.float32)


def transmit(bits: Array, bits_per_symbol: int, snr: float, rng: np.random.Generator) -> Array:
    """Map, add noise at Es/N0 = `snr`, and return each bit's max-log likelihood ratio.

    Square QAM is two independent amplitude signals, so each axis is handled alone. The sign of
    a ratio is the bit of the nearest point, which is the hard decision.
    """
    if bits_per_symbol not in (1, 2, 4, 6):
        raise ValueError(f"bits_per_symbol must be 1, 2, 4 or 6; got {bits_per_symbol!r}")
    snr = checks.number("snr", snr, "a linear SNR above 0", checks.is_positive)
    bits = checks.packet_bits("bits", bits, multiple=bits_per_symbol)
    amplitude, per_axis = levels(bits_per_symbol), max(bits_per_symbol // 2, 1)
    groups = bits.reshape(-1, per_axis, bits.shape[1])
    label = sum(groups[:, k] << (per_axis - 1 - k) for k in range(per_axis))
    received = amplitude[label]
    received += rng.standard_normal(received.shape, dtype=np.float32) / math.sqrt(2 * snr)

    nearest = np.full((2, per_axis, *received.shape), np.inf, dtype=np.float32)
    for value, level in enumerate(amplitude):
        distance = np.square(received - level)
        for k in range(per_axis):
            best = nearest[value >> (per_axis - 1 - k) & 1, k]
            np.minimum(best, distance, out=best)
    return (snr * (nearest[1] - nearest[0])).swapaxes(0, 1).reshape(bits.shape)
