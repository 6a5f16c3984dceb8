"""`simulate`: play a design at each of its operating points, and estimate its scores."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ..average_per import Link
from ..design import Design
from ..memory import Memory
from ..memory.network import OutdatedNetwork
from ..network import SCORES, Network
from ..plumbing import checks
from ..plumbing.allocator import keep_freed_memory
from ..plumbing.checks import Array
from ..plumbing.progress import progress_bar
from ..plumbing.seeds import Seed, seed_number
from ..plumbing.warn import warn
from ..scenario import linear_snr
from . import fades
from .estimates import Estimate
from .frames import PACKETS_PER_FRAME, FrameRun
from .intervals import Interval, bounded_mean, proportion, ratio_of_batches
from .packets import PacketRun
from .radio import Overhearing, Radio
from .result import Simulation
from .with_memory import MemoryRun, OutdatedRadio

MAX_PACKETS = 10**11
# This many packets or frames are played at once. Their arrays fit the processor's cache.
CHUNK = 2**15
# The goodput's interval comes from this many batches, each of at least this many source frames.
_BATCHES = 20
_LEAST_FRAMES = 10


def simulate(
    design: Design,
    packets: int = 1_000_000,
    seed: Seed = 0,
    *,
    confidence: float = 0.95,
    progress: bool = True,
    doppler: bool = False,
) -> Simulation:
    """Play the protocol out with the design's thresholds, at each of its operating points.

    The offered packets fade independently, so they are independent trials. Goodput
    comes from a second run, with whole frames and the relay's queue. Where the design has no
    efficiency or goodput (NaN), the simulation has none either.

    Args:
        design: the result of any scheme, or of `evaluate`.
        packets: how many packets to offer at each point, 100 or more.
        seed: a whole number, a NumPy `Generator`, or anything else that `default_rng` takes. The
            same number gives the same result.
        confidence: the level of the intervals.
        progress: show a progress bar if the run is long.
        doppler: play a memory from `Memory.from_motion` as a true Doppler process with Clarke's
            spectrum, in place of the Markov chain that the analysis assumes.

    >>> from coopamc import Scenario, cooperative_arq
    >>> design = cooperative_arq(Scenario.on_line(snr_db=15))
    >>> measured = simulate(design).efficiency
    >>> print(f"{measured.low:.3f} < {design.efficiency:.3f} < {measured.high:.3f}")
    2.661 < 2.664 < 2.665
    """
    checks.instance("design", design, Design, "cooperative_arq(scenario)")
    network = design.scenario.flat()
    points = len(network)
    packets = checks.whole_number("packets", packets, 100, MAX_PACKETS // points)
    seed = seed_number(seed)
    confidence = checks.number("confidence", confidence, "in (0, 1)", checks.is_probability)
    if doppler and not design.scenario.memory:
        raise ValueError("doppler=True needs a memory made by Memory.from_motion; got None")

    has_goodput = ~np.isnan(np.ravel(design.goodput))
    intervals = {name: np.full((points, len(Interval._fields)), np.nan) for name in SCORES}
    transmissions = np.empty((points, network.retries + 2), dtype=np.int64)
    top_rate = network.modes.rate.max()
    with progress_bar(packets * points, "packets", progress) as advance:
        for point, run in enumerate(_packet_runs(design, network, doppler)):
            rng = np.random.default_rng([seed, point])
            for count in _chunks(packets):
                run.play(rng, count)
                advance(count)
            transmissions[point] = run.transmissions
            efficiency = bounded_mean(run.rate_sum, run.rate_squares, packets, top_rate, confidence)
            intervals["efficiency"][point] = efficiency
            intervals["plr"][point] = proportion(run.lost, run.sent, confidence)
            intervals["strict_plr"][point] = proportion(run.lost_strictly, run.sent, confidence)
            if has_goodput[point]:
                intervals["goodput"][point] = _goodput(run, rng, packets, confidence)

    sent = transmissions[:, 1:].sum(axis=1)
    if not sent.all():
        warn(
            f"the source was always in outage at {np.sum(sent == 0)} of {points} points, so the "
            "loss rates there are NaN with the interval [0, 1]; raise packets or the SNR"
        )
    shape = design.scenario.shape
    return Simulation(
        design,
        packets,
        confidence,
        sent=sent.reshape(shape)[()],  # [()] gives a number for a single point.
        transmissions=(transmissions / packets).reshape(*shape, -1),
        **{name: _estimate(intervals[name], getattr(design, name)) for name in SCORES},
    )


def _chunks(total: int) -> Iterator[int]:
    """Counts of at most `CHUNK`, which add up to `total`."""
    keep_freed_memory()
    for start in range(0, total, CHUNK):
        yield min(CHUNK, total - start)


def _estimate(intervals: Array, predicted: Array) -> Estimate:
    """An `Interval` for each point, in the shape of the design's score, and NaN where that is."""
    by_field = intervals.T.reshape(len(Interval._fields), *np.shape(predicted))
    value, low, high = np.where(np.isnan(predicted), np.nan, by_field)
    return Estimate(value, low, high)


def _packet_runs(design: Design, network: Network, doppler: bool) -> Iterator[PacketRun]:
    """A run for each operating point of the design, whose flat form is `network`."""
    scenario = design.scenario
    modes = scenario.modes
    memory = scenario.memory
    # A memory with the paper's correlations leaves a plain network, and is played as the paper.
    has_memory = isinstance(network, OutdatedNetwork) or doppler

    def radio(link: Link, thresholds: Array, point: int) -> Radio:
        mean = link.mean[point]
        edges = thresholds[:, point]
        if has_memory and isinstance(memory, Memory):
            process = fades.process(link.fading, memory, network.retries, doppler)
            return OutdatedRadio(modes, link.fading, mean, edges, process, scenario.own_retry)
        return Radio(modes, link.fading, mean, edges)

    source_thresholds, relay_thresholds = design._edges()  # Each is (modes, points).
    for point, sr_db in enumerate(np.ravel(scenario.sr_db)):
        source = radio(network.direct, source_thresholds, point)
        relay = radio(network.relay, relay_thresholds, point)
        sr_fading = scenario.sr_fading if sr_db < np.inf else None  # A perfect link does not fade.
        overhearing = Overhearing(modes, sr_fading, linear_snr(sr_db), network.epsilon[:, point])
        kind = MemoryRun if isinstance(source, OutdatedRadio) else PacketRun
        yield kind(source, relay, overhearing, network.retries)


def _goodput(
    like: PacketRun, rng: np.random.Generator, packets: int, confidence: float
) -> Interval:
    """Play frames on the links of the run `like`: enough for `packets` in the fastest mode."""
    run = FrameRun(like.source, like.relay, like.overhearing, like.retries)
    frames_per_batch = max(math.ceil(packets / PACKETS_PER_FRAME / _BATCHES), _LEAST_FRAMES)
    counts = list(_chunks(frames_per_batch))
    delivered = np.zeros(_BATCHES)
    airtime = np.zeros(_BATCHES)
    for batch in range(_BATCHES):
        for number, count in enumerate(counts, start=1):
            last = batch == _BATCHES - 1 and number == len(counts)
            more_packets, more_frames = run.play(rng, count, last)
            delivered[batch] += more_packets
            airtime[batch] += more_frames

    # In bits per symbol of one frame, a full frame of the fastest mode carries its rate.
    top_rate = like.source.modes.rate.max()
    bits = delivered * top_rate / PACKETS_PER_FRAME
    # One more failed frame would keep the relay busy for about this long.
    event_cost = 1 + like.retries / like.relay.usable_probability
    return ratio_of_batches(bits, airtime, top_rate, event_cost, confidence)
