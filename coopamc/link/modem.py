"""The 802.11a interleaver and Gray-coded BPSK to 64-QAM over additive white Gaussian noise.

Square QAM is two independent amplitude signals, on the in-phase and the quadrature axis, so each
axis is handled alone. BPSK uses one of them.
"""

from __future__ import annotations

import math

import numpy as np

from ..plumbing import checks
from ..plumbing.checks import Array

SUBCARRIERS = 48
# The interleaver writes a block into rows of this length, and reads it out by columns.
_COLUMNS = 16


def interleaver(bits_per_symbol: int, length: int) -> Array:
    """Where each of `length` coded bits goes. A block is one OFDM symbol of 48 subcarriers."""
    block_size = SUBCARRIERS * bits_per_symbol
    block, k = np.divmod(np.arange(length), block_size)
    # The first permutation, k → i, puts neighbouring bits on subcarriers that are far apart.
    row, column = np.divmod(k, _COLUMNS)
    i = column * (block_size // _COLUMNS) + row
    # The second, i → j, rotates the bits of each amplitude, so that they take turns at the
    # reliable and the unreliable places.
    per_axis = _bits_per_axis(bits_per_symbol)
    j = per_axis * (i // per_axis) + (i - column) % per_axis
    return block * block_size + j


def levels(bits_per_symbol: int) -> Array:
    """The amplitude on one axis for each bit label, scaled to a mean symbol energy of 1."""
    per_axis = _bits_per_axis(bits_per_symbol)
    axes = bits_per_symbol // per_axis
    count = 2**per_axis
    position = np.arange(count)
    gray_label = position ^ (position >> 1)
    amplitude = np.empty(count)
    amplitude[gray_label] = 2 * position - (count - 1)  # …, -3, -1, 1, 3, …
    symbol_energy = axes * np.mean(amplitude**2)
    return (amplitude / math.sqrt(symbol_energy)).astype(np.float32)


def _bits_per_axis(bits_per_symbol: int) -> int:
    return max(bits_per_symbol // 2, 1)


def transmit(bits: Array, bits_per_symbol: int, snr: float, rng: np.random.Generator) -> Array:
    """Map bits to symbols, add noise, and return each bit's max-log likelihood ratio.

    Args:
        bits: zeros and ones, with the shape (bits, packets). A packet is a whole number of symbols.
        bits_per_symbol: 1 for BPSK, 2 for QPSK, 4 for 16-QAM or 6 for 64-QAM.
        snr: Es/N0, linear.
        rng: the source of the noise.

    Returns:
        ln Pr(0)/Pr(1) in the shape of `bits`, from the nearest point with each value of the bit.
        Its sign is the hard decision: negative for a 1.

    >>> llr = transmit(np.array([[0], [1], [1], [0]]), 4, snr=100, rng=np.random.default_rng(0))
    >>> np.sign(llr[:, 0]).tolist()
    [1.0, -1.0, -1.0, 1.0]
    """
    if bits_per_symbol not in (1, 2, 4, 6):
        raise ValueError(f"bits_per_symbol must be 1, 2, 4 or 6; got {bits_per_symbol!r}")
    snr = checks.number("snr", snr, "a linear SNR above 0", checks.is_positive)
    bits = checks.packet_bits("bits", bits, multiple=bits_per_symbol)
    amplitude = levels(bits_per_symbol)
    per_axis = _bits_per_axis(bits_per_symbol)
    # Consecutive bits make up the label of one amplitude, the most significant first.
    groups = bits.reshape(-1, per_axis, bits.shape[1])  # (amplitudes, bit of the label, packets)
    shifts = range(per_axis - 1, -1, -1)
    sent_label = sum(groups[:, place] << shift for place, shift in enumerate(shifts))
    received = amplitude[sent_label]
    received += rng.standard_normal(received.shape, dtype=np.float32) / math.sqrt(2 * snr)

    # For each value of each bit: the squared distance to the nearest level whose label has it.
    nearest = np.full((2, *groups.shape), np.inf, dtype=np.float32)
    for label, level in enumerate(amplitude):
        distance = np.square(received - level)
        for place, shift in enumerate(shifts):
            bit = (label >> shift) & 1
            so_far = nearest[bit, :, place]
            np.minimum(so_far, distance, out=so_far)
    to_zero, to_one = nearest
    return (snr * (to_one - to_zero)).reshape(bits.shape)
