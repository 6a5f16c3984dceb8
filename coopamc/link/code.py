"""The K = 7 (133, 171) convolutional code of 802.11a: encoder, puncturing, Viterbi decoder.

Bits run down the first axis and packets along the second, so each trellis step is a handful
of NumPy calls on a whole batch.
"""

from __future__ import annotations

import numpy as np

from ..plumbing.checks import Array, packet_bits, packet_values

GENERATORS = (0o133, 0o171)
MEMORY = 6
STATES = 2**MEMORY

# Which of the coded bits A0 B0 A1 B1 A2 B2 are sent.
PUNCTURING = {"1/2": (True, True), "3/4": (True, True, True, False, False, True)}


def encode(bits: Array) -> Array:
    """Encode each column, with six more zeros to end in state 0; the rows are A0 B0 A1 B1 …"""
    bits = packet_bits("bits", bits)
    steps = len(bits) + MEMORY
    padded = np.pad(bits, ((MEMORY, MEMORY), (0, 0)))
    coded = np.zeros((steps, 2, bits.shape[1]), dtype=np.uint8)
    for output, generator in enumerate(GENERATORS):
        for tap in range(MEMORY + 1):
            if generator >> tap & 1:
                coded[:, output] ^= padded[tap : tap + steps]
    return coded.reshape(2 * steps, -1)


def kept_bits(code_rate: str, coded_length: int) -> Array:
    """The positions that puncturing leaves."""
    return np.flatnonzero(np.resize(PUNCTURING[code_rate], coded_length))


def branch_outputs(register: Array) -> Array:
    """The output pair, as 2A + B, of a 7-bit register whose top bit is the newest input."""
    a, b = (np.bitwise_count(register & generator) & 1 for generator in GENERATORS)
    return 2 * a + b


def viterbi(llr: Array) -> Array:
    """Each column's most likely message. `llr` is ln Pr(0)/Pr(1), and 0 for a punctured bit."""
    llr = packet_values("llr", llr, multiple=2)
    if len(llr) <= 2 * MEMORY:
        raise ValueError(
            f"llr must have more than the {2 * MEMORY} rows of the tail; got {len(llr)}"
        )
    steps, batch, half = len(llr) // 2, llr.shape[1], STATES // 2
    a, b = llr[0::2], llr[1::2]
    rewards = np.stack([a + b, a - b, b - a, -a - b], axis=1)
    # States 2j and 2j + 1 both lead to j and j + 32. Both generators tap the first and last
    # cell, so those four branches earn one reward, with two signs.
    outputs = branch_outputs(2 * np.arange(half))

    metric = np.full((STATES, batch), -np.inf, dtype=np.float32)
    metric[0] = 0
    via_even, via_odd, reward = np.empty_like(metric), np.empty_like(metric), metric[:half].copy()
    even, odd = metric[0::2], metric[1::2]
    came_from_odd = np.empty((steps, STATES, batch), dtype=bool)
    for step in range(steps):
        rewards[step].take(outputs, axis=0, out=reward, mode="clip")
        np.add(even, reward, out=via_even[:half])
        np.subtract(even, reward, out=via_even[half:])
        np.subtract(odd, reward, out=via_odd[:half])
        np.add(odd, reward, out=via_odd[half:])
        np.greater(via_odd, via_even, out=came_from_odd[step])
        np.maximum(via_even, via_odd, out=metric)

    states, packets = np.zeros((steps + 1, batch), dtype=np.intp), np.arange(batch)
    for step in reversed(range(steps)):
        state = states[step + 1]
        states[step] = (2 * state) % STATES + came_from_odd[step, state, packets]
    return (states[1 : steps + 1 - MEMORY] >= half).astype(np.uint8)
