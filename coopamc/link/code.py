"""The K = 7 (133, 171) convolutional code of 802.11a: encoder, puncturing, Viterbi decoder.

Bits run down the first axis and packets along the second, so each trellis step is a handful
of NumPy calls on a whole batch.

The encoder's register holds the last seven input bits, with the newest as its top bit. Each step
puts out two coded bits, A and B: the parities of the cells that the two generators tap. The state
after a step is the register without its lowest bit.
"""

from __future__ import annotations

import numpy as np

from ..plumbing.checks import Array, packet_bits, packet_values

GENERATORS = (0o133, 0o171)
MEMORY = 6
STATES = 2**MEMORY
_HALF = STATES // 2

# For each code rate, which of the coded bits A0 B0 A1 B1 A2 B2 … are sent. The pattern repeats.
PUNCTURING = {"1/2": (True, True), "3/4": (True, True, True, False, False, True)}


def encode(bits: Array) -> Array:
    """Encode each column at rate 1/2, with six more zeros to end in state 0.

    Args:
        bits: zeros and ones, with the shape (message bits, packets).

    Returns:
        The coded bits A0 B0 A1 B1 …, with the shape (2 × (message bits + 6), packets).

    >>> encode(np.array([[1]]))[:, 0].tolist()
    [1, 1, 0, 1, 1, 1, 1, 1, 0, 0, 1, 0, 1, 1]
    """
    bits = packet_bits("bits", bits)
    steps = len(bits) + MEMORY
    packets = bits.shape[1]
    # At step t, bit number `cell` of the register is row t + cell of this.
    padded = np.pad(bits, ((MEMORY, MEMORY), (0, 0)))
    coded = np.zeros((steps, len(GENERATORS), packets), dtype=np.uint8)
    for output, generator in enumerate(GENERATORS):
        for cell in range(MEMORY + 1):
            if generator & (1 << cell):
                coded[:, output] ^= padded[cell : cell + steps]
    return coded.reshape(-1, packets)


def kept_bits(code_rate: str, coded_length: int) -> Array:
    """The positions that puncturing to `code_rate` leaves, among this many coded bits."""
    return np.flatnonzero(np.resize(PUNCTURING[code_rate], coded_length))


def branch_outputs(register: Array) -> Array:
    """The output pair of each 7-bit `register`, as the number 2A + B."""
    generator_a, generator_b = GENERATORS
    a = np.bitwise_count(register & generator_a) % 2
    b = np.bitwise_count(register & generator_b) % 2
    return 2 * a + b


def viterbi(llr: Array) -> Array:
    """Each column's most likely message, by the Viterbi algorithm.

    Args:
        llr: the log-likelihood ratio ln Pr(0)/Pr(1) of each coded bit, in the shape that `encode`
            gives. A punctured bit has 0, and a hard decision ±1.

    Returns:
        The bits without the six closing zeros, with the shape (message bits, packets).

    >>> llr = 1.0 - 2.0 * encode(np.array([[1], [0], [1]]))
    >>> llr[3] *= -1  # One coded bit arrives wrong.
    >>> viterbi(llr)[:, 0].tolist()
    [1, 0, 1]
    """
    llr = packet_values("llr", llr, multiple=2)
    if len(llr) <= 2 * MEMORY:
        raise ValueError(
            f"llr must have more than the {2 * MEMORY} rows of the tail; got {len(llr)}"
        )
    return _trace_back(_survivors(llr))


def _survivors(llr: Array) -> Array:
    """Whether the best path into a state came from an odd state; (steps, states, packets).

    A path's metric is the sum of the ratios, with + where it has a coded 0 and - for a 1.
    """
    a = llr[0::2]
    b = llr[1::2]
    steps, packets = a.shape
    reward_by_output = np.stack([a + b, a - b, b - a, -a - b], axis=1)  # (steps, 2A + B, packets)
    # States 2j and 2j + 1 both lead to j, with an input of 0, and to j + 32, with a 1. Both
    # generators tap the first and last cell, so these four branches earn ± the reward of 2j → j.
    outputs = branch_outputs(2 * np.arange(_HALF))

    metric = np.full((STATES, packets), -np.inf, dtype=np.float32)
    metric[0] = 0
    even = metric[0::2]
    odd = metric[1::2]
    # For speed, every step writes into the same arrays.
    reward = np.empty_like(metric[:_HALF])
    via_even = np.empty_like(metric)
    via_odd = np.empty_like(metric)
    came_from_odd = np.empty((steps, STATES, packets), dtype=bool)
    for step in range(steps):
        # No index is out of range, but with "clip" NumPy writes straight into `out`.
        reward_by_output[step].take(outputs, axis=0, out=reward, mode="clip")
        np.add(even, reward, out=via_even[:_HALF])
        np.subtract(even, reward, out=via_even[_HALF:])
        np.subtract(odd, reward, out=via_odd[:_HALF])
        np.add(odd, reward, out=via_odd[_HALF:])
        np.greater(via_odd, via_even, out=came_from_odd[step])
        np.maximum(via_even, via_odd, out=metric)
    return came_from_odd


def _trace_back(came_from_odd: Array) -> Array:
    """The message on the surviving path that ends in state 0; (message bits, packets)."""
    steps, _, packets = came_from_odd.shape
    every_packet = np.arange(packets)
    state = np.zeros(packets, dtype=np.intp)
    inputs = np.empty((steps, packets), dtype=np.uint8)
    for step in reversed(range(steps)):
        inputs[step] = state >= _HALF  # The top bit of a state is the input that led to it.
        lowest_bit = came_from_odd[step, state, every_packet]
        state = (2 * state) % STATES | lowest_bit
    return inputs[:-MEMORY]
