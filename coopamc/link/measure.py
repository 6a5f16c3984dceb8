"""Packet error rates of the five default modes, measured from bits."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from ..plumbing import checks
from ..plumbing.checks import Array
from ..plumbing.files import PathLike, check_writable, refuse_folder, write_csv
from ..plumbing.progress import progress_bar
from ..plumbing.seeds import Seed, seed_number
from ..simulation.intervals import proportion
from . import code, modem

Decisions = Literal["soft", "hard"]


class Mode(NamedTuple):
    """A modulation, and a key of `code.PUNCTURING`."""

    bits_per_symbol: int
    code_rate: str


PACKET_BITS = 1080
MODES = {
    "BPSK 1/2": Mode(1, "1/2"),
    "QPSK 1/2": Mode(2, "1/2"),
    "QPSK 3/4": Mode(2, "3/4"),
    "16-QAM 3/4": Mode(4, "3/4"),
    "64-QAM 3/4": Mode(6, "3/4"),
}
# This many packets are decoded at once.
_BATCH = 500
_CONFIDENCE = 0.95
_LOWEST_DB = -50
_HIGHEST_DB = 100
# A curve is searched for from this SNR upwards, in these steps.
_START_DB = -5.0
_STEP_DB = 0.5


class Point(NamedTuple):
    """One row of a curve file.

    Attributes:
        mode: the mode's name.
        rate: its information bits per symbol.
        snr_db: Es/N0.
        per: the packet error rate, `errors` over `packets`.
        low: the lower end of a 95% interval for `per`.
        high: its upper end.
        errors: the packets that failed.
        packets: the packets that were sent.

    >>> point = measure_point("BPSK 1/2", snr_db=10, max_packets=100)
    >>> point.errors, point.packets
    (0, 100)
    """

    mode: str
    rate: float
    snr_db: float
    per: float
    low: float
    high: float
    errors: int
    packets: int


def measure_point(
    mode: str,
    snr_db: float,
    decisions: Decisions = "soft",
    *,
    errors: int = 200,
    max_packets: int = 100_000,
    seed: Seed = 0,
    progress: bool = True,
) -> Point:
    """Send packets until `errors` of them have failed, or `max_packets` have gone.

    A point depends only on its own arguments, so any row of a curve file can be measured again
    alone.

    Args:
        mode: a name from `HIPERLAN2`.
        snr_db: Es/N0, -50 to 100 dB.
        decisions: whether the decoder gets likelihood ratios, "soft", or their signs, "hard".
        errors: stop at this many packet errors.
        max_packets: stop at this many packets.
        seed: a whole number, a NumPy `Generator`, or anything else that `default_rng` takes. The
            same number gives the same result.
        progress: show a progress bar if the run is long.

    >>> point = measure_point("QPSK 1/2", 2.0, seed=2008)
    >>> print(f"{point.errors} of {point.packets}: {point.low:.2f} to {point.high:.2f}")
    200 of 365: 0.50 to 0.60
    """
    checks.one_of("mode", mode, *MODES)
    checks.one_of("decisions", decisions, "soft", "hard")
    snr_db = checks.within("snr_db", snr_db, _LOWEST_DB, _HIGHEST_DB)
    errors = checks.whole_number("errors", errors, 1, 10**9)
    max_packets = checks.whole_number("max_packets", max_packets, 1, 10**9)
    seed = seed_number(seed)
    # Each mode and each thousandth of a dB has random numbers of its own.
    mode_number = list(MODES).index(mode)
    snr_number = round(1000 * (snr_db - _LOWEST_DB))
    rng = np.random.default_rng([seed, mode_number, snr_number])

    snr = 10 ** (snr_db / 10)
    failed = 0
    sent = 0
    with progress_bar(errors, f"errors ({mode}, {snr_db:g} dB)", progress) as advance:
        while failed < errors and sent < max_packets:
            count = min(_BATCH, max_packets - sent)
            wrong = np.flatnonzero(_failures(MODES[mode], snr, decisions, count, rng))
            counted = wrong[: errors - failed]
            failed += len(counted)
            if failed == errors:  # The run ends with this error, and later packets do not count.
                count = int(counted[-1]) + 1
            sent += count
            advance(len(counted))

    per, low, high = proportion(failed, sent, _CONFIDENCE)
    if failed == errors and sent > failed:
        # The run was made to end on an error, so that last packet is no evidence for a high PER.
        high = proportion(failed - 1, sent - 1, _CONFIDENCE).high
    bits_per_symbol, code_rate = MODES[mode]
    rate = float(bits_per_symbol * Fraction(code_rate))
    return Point(mode, rate, snr_db, per, float(low), float(high), failed, sent)


def measure_curves(
    path: PathLike,
    decisions: Decisions = "soft",
    *,
    errors: int = 200,
    max_packets: int = 100_000,
    seed: Seed = 0,
    progress: bool = True,
) -> list[Point]:
    """Measure each mode's waterfall in steps of 0.5 dB, and write a file for `read_modes`.

    A curve runs from the last SNR at which every packet fails to the first at which
    `max_packets` yield fewer than `errors` errors.

    Args:
        path: the CSV file to write.
        decisions: "soft" or "hard", as in `measure_point`.
        errors: stop each point at this many packet errors.
        max_packets: stop each point at this many packets.
        seed: as in `measure_point`. The file records a whole number that repeats the run.
        progress: show a progress bar if the run is long.

    Returns:
        The rows of the file, before rounding.

    With the defaults it takes minutes. A rough run, and the table from it::

        measure_curves("curves.csv", errors=30, max_packets=300)
        modes = coopamc.read_modes("curves.csv")
    """
    # Find out before the work that its result has nowhere to go.
    path = Path(path).expanduser()
    refuse_folder(path)
    check_writable(path.parent)
    seed = seed_number(seed)
    measure = partial(
        measure_point,
        decisions=decisions,
        errors=errors,
        max_packets=max_packets,
        seed=seed,
        progress=progress,
    )
    points: list[Point] = []
    with progress_bar(len(MODES), "modes", progress) as advance:
        for mode in MODES:
            points += _waterfall(partial(measure, mode), errors)
            advance(1)
    how = f"--decisions {decisions} --errors {errors} --max-packets {max_packets} --seed {seed}"
    comment = f"{PACKET_BITS}-bit packets over AWGN; snr_db is Es/N0\ncoopamc curves FILE {how}"
    write_csv(path, [Point._fields, *map(_rounded, points)], comment)
    return points


def _waterfall(measure_at: Callable[[float], Point], errors: int) -> list[Point]:
    """One curve, from the last SNR with a PER of 1 to the first with fewer than `errors` errors."""
    curve: list[Point] = []
    for snr_db in itertools.count(_START_DB, _STEP_DB):
        point = measure_at(snr_db)
        if point.per == 1:
            curve.clear()
        curve.append(point)
        if point.errors < errors and point.per < 1:
            break
    return curve


def _failures(
    mode: Mode, snr: float, decisions: str, count: int, rng: np.random.Generator
) -> Array:
    """Send `count` random packets at a linear `snr`, and mark those that are decoded wrongly."""
    bits_per_symbol, code_rate = mode
    message = rng.integers(0, 2, (PACKET_BITS, count), dtype=np.uint8)
    coded = code.encode(message)
    kept = code.kept_bits(code_rate, len(coded))
    places = modem.interleaver(bits_per_symbol, len(kept))
    # Random bits pad the last OFDM symbol, as scrambled padding would.
    block_size = modem.SUBCARRIERS * bits_per_symbol
    padded_length = math.ceil(len(kept) / block_size) * block_size
    on_air = rng.integers(0, 2, (padded_length, count), dtype=np.uint8)
    on_air[places] = coded[kept]

    received = modem.transmit(on_air, bits_per_symbol, snr, rng)[places]
    llr = np.zeros(coded.shape, dtype=np.float32)  # A punctured bit stays 0.
    llr[kept] = np.sign(received) if decisions == "hard" else received
    return (code.viterbi(llr) != message).any(axis=0)


def _rounded(point: Point) -> list[object]:
    """The row with five significant digits in each float."""
    return [float(f"{cell:.5g}") if isinstance(cell, float) else cell for cell in point]
