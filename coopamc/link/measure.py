"""Packet error rates of the five default modes, measured from bits."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from ..plumbing import checks
from ..plumbing.checks import Array
from ..plumbing.files import PathLike, check_writable, refuse_folder, write_csv
from ..plumbing.progress import progress_bar
from ..simulation.intervals import proportion
from . import code, modem

PACKET_BITS = 1080
# Bits per symbol and code rate.
MODES = {
    "BPSK 1/2": (1, "1/2"),
    "QPSK 1/2": (2, "1/2"),
    "QPSK 3/4": (2, "3/4"),
    "16-QAM 3/4": (4, "3/4"),
    "64-QAM 3/4": (6, "3/4"),
}
_BATCH = 500
_STEP_DB = 0.5

Decisions = Literal["soft", "hard"]


class Point(NamedTuple):
    """One row of a curve file. `low` and `high` bound a 95% interval for `per`."""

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
    seed: int = 0,
    progress: bool = True,
) -> Point:
    """Send packets until `errors` of them have failed, or `max_packets` have gone.

    `mode` is a name from `HIPERLAN2` and `snr_db` is Es/N0. A point depends only on its own
    arguments, so any row of a curve file can be measured again alone.

    >>> point = measure_point("QPSK 1/2", 2.0, seed=2008)
    >>> print(f"{point.errors} of {point.packets}: {point.low:.2f} to {point.high:.2f}")
    200 of 365: 0.50 to 0.60
    """
    checks.one_of("mode", mode, *MODES)
    checks.one_of("decisions", decisions, "soft", "hard")
    snr_db = checks.within("snr_db", snr_db, -50, 100)
    errors = checks.whole_number("errors", errors, 1, 10**9)
    max_packets = checks.whole_number("max_packets", max_packets, 1, 10**9)
    seed = checks.whole_number("seed", seed, 0, 2**128)
    rng = np.random.default_rng([seed, list(MODES).index(mode), round(1000 * (snr_db + 50))])

    failed = sent = 0
    with progress_bar(errors, f"errors ({mode}, {snr_db:g} dB)", progress) as advance:
        while failed < errors and sent < max_packets:
            count = min(_BATCH, max_packets - sent)
            wrong = np.flatnonzero(_failures(mode, 10 ** (snr_db / 10), decisions, count, rng))
            wrong = wrong[: errors - failed]
            failed += len(wrong)
            sent += int(wrong[-1]) + 1 if failed == errors else count
            advance(len(wrong))

    per, low, high = proportion(failed, sent, 0.95)
    if failed == errors and sent > failed:
        # The run was made to end on an error, so that last packet is no evidence for a high PER.
        high = proportion(failed - 1, sent - 1, 0.95)[2]
    bits_per_symbol, code_rate = MODES[mode]
    rate = float(bits_per_symbol * Fraction(code_rate))
    return Point(mode, rate, snr_db, per, float(low), float(high), failed, sent)


def measure_curves(
    path: PathLike,
    decisions: Decisions = "soft",
    *,
    errors: int = 200,
    max_packets: int = 100_000,
    seed: int = 0,
    progress: bool = True,
) -> list[Point]:
    """Measure each mode's waterfall in steps of 0.5 dB, and write a file for `read_modes`.

    A curve runs from the last SNR at which every packet fails to the first at which
    `max_packets` yield fewer than `errors` errors.
    """
    # Find out before the work that its result has nowhere to go.
    refuse_folder(path := Path(path).expanduser())
    check_writable(path.parent)
    points: list[Point] = []
    with progress_bar(len(MODES), "modes", progress) as advance:
        for mode in MODES:
            curve: list[Point] = []
            for snr_db in itertools.count(-5.0, _STEP_DB):
                point = measure_point(
                    mode,
                    snr_db,
                    decisions,
                    errors=errors,
                    max_packets=max_packets,
                    seed=seed,
                    progress=progress,
                )
                curve = [point] if point.per == 1 else [*curve, point]
                if point.errors < errors and point.per < 1:
                    break
            points += curve
            advance(1)
    how = f"--decisions {decisions} --errors {errors} --max-packets {max_packets} --seed {seed}"
    comment = f"{PACKET_BITS}-bit packets over AWGN; snr_db is Es/N0\ncoopamc curves FILE {how}"
    write_csv(path, [Point._fields, *map(_rounded, points)], comment)
    return points


def _failures(mode: str, snr: float, decisions: str, count: int, rng: np.random.Generator) -> Array:
    bits_per_symbol, code_rate = MODES[mode]
    message = rng.integers(0, 2, (PACKET_BITS, count), dtype=np.uint8)
    coded = code.encode(message)
    kept = code.kept_bits(code_rate, len(coded))
    places = modem.interleaver(bits_per_symbol, len(kept))
    block = modem.SUBCARRIERS * bits_per_symbol
    # Random bits pad the last OFDM symbol, as scrambled padding would.
    on_air = rng.integers(0, 2, (-(-len(kept) // block) * block, count), dtype=np.uint8)
    on_air[places] = coded[kept]
    received = modem.transmit(on_air, bits_per_symbol, snr, rng)[places]
    llr = np.zeros(coded.shape, dtype=np.float32)
    llr[kept] = np.sign(received) if decisions == "hard" else received
    return (code.viterbi(llr) != message).any(axis=0)


def _rounded(point: Point) -> Iterable[object]:
    return (float(f"{x:.5g}") if isinstance(x, float) else x for x in point)
