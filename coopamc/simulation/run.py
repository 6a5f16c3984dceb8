"""`simulate`: play a design at each of its operating points, and estimate its scores."""

import math
from collections.abc import Iterator

import numpy as np

from ..design import Design
from ..memory import Memory
from ..memory.network import StaleNetwork
from ..network import SCORES, Network
from ..plumbing import checks
from ..plumbing.progress import progress_bar
from ..plumbing.warn import warn
from ..scenario import linear_snr
from . import fades, playing
from .estimates import Estimate, Interval, bounded_mean, proportion, ratio_of_batches
from .frames import PACKETS_PER_FRAME, FrameRun
from .packets import PacketRun
from .radio import Overhearing, Radio
from .result import Simulation

MAX_PACKETS = 10**11
_BATCHES = 20
CHUNK = 2**15


def simulate(
    design: Design,
    packets: int = 1_000_000,
    seed: int = 0,
    *,
    confidence: float = 0.95,
    progress: bool = True,
    doppler: bool = False,
) -> Simulation:
    """Play the protocol out with the design's thresholds, at each of its operating points.

    Each offered packet meets fresh fading, so the packets are independent trials. Goodput
    comes from a second run, with whole frames and the relay's queue. Where the design has no
    efficiency or goodput (NaN), the simulation has none either.

    Args:
        design: the result of any scheme, or of `evaluate`.
        packets: how many packets to offer at each point, 100 or more.
        seed: the same seed gives the same result.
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
    network, shape = design.scenario.flat(), design.scenario.shape
    packets = checks.whole_number("packets", packets, 100, MAX_PACKETS // len(network))
    seed = checks.whole_number("seed", seed, 0, 2**128)
    confidence = checks.number("confidence", confidence, "in (0, 1)", checks.is_probability)
    if doppler and not design.scenario.memory:
        raise ValueError("doppler=True needs a memory made by Memory.from_motion; got None")
    runs, has_goodput = _packet_runs(design, network, doppler), ~np.isnan(np.ravel(design.goodput))

    intervals = np.empty((len(SCORES), 3, len(network)))
    counts = np.empty((len(network), network.retries + 2), dtype=np.int64)
    with progress_bar(packets * len(network), "packets", progress) as advance:
        for k, run in enumerate(runs):
            rng = np.random.default_rng([seed, k])
            for start in range(0, packets, CHUNK):
                run.play(rng, count := min(CHUNK, packets - start))
                advance(count)
            top = network.modes.rate.max()
            frames = FrameRun(run.source, run.relay, run.overhearing, network.retries)
            intervals[..., k] = [
                bounded_mean(run.rate_sum, run.rate_squares, packets, top, confidence),
                proportion(run.lost, run.sent, confidence),
                proportion(run.lost_strictly, run.sent, confidence),
                _goodput(frames, rng, packets, confidence) if has_goodput[k] else (np.nan,) * 3,
            ]
            counts[k] = run.transmissions

    sent = counts[:, 1:].sum(axis=1)
    if not sent.all():
        warn(
            f"the source was always in outage at {np.sum(sent == 0)} of {len(sent)} points, so the "
            "loss rates there are NaN with the interval [0, 1]; raise packets or the SNR"
        )
    missing = np.isnan([np.ravel(getattr(design, name)) for name in SCORES])
    intervals = np.where(missing[:, None], np.nan, intervals).reshape(len(SCORES), 3, *shape)
    estimates = {name: Estimate(*x) for name, x in zip(SCORES, intervals, strict=True)}
    shares = (counts / packets).reshape(*shape, -1)
    return Simulation(
        design, packets, confidence, sent.reshape(shape)[()], transmissions=shares, **estimates
    )


def _packet_runs(design: Design, network: Network, doppler: bool) -> Iterator[PacketRun]:
    scenario, memory, edges = design.scenario, design.scenario.memory, design._edges()
    for k, sr_db in enumerate(np.ravel(scenario.sr_db)):
        channels = zip((network.direct, network.relay), edges[..., k], strict=True)
        links = [(scenario.modes, x.fading, x.mean[k], own) for x, own in channels]
        sr_fading = scenario.sr_fading if sr_db < np.inf else None
        overhearing = Overhearing(
            scenario.modes, sr_fading, linear_snr(sr_db), network.epsilon[:, k]
        )
        if isinstance(memory, Memory) and (isinstance(network, StaleNetwork) or doppler):
            source, relay = (
                playing.StaleRadio(
                    *x, fades.process(x[1], memory, network.retries, doppler), scenario.own_retry
                )
                for x in links
            )
            yield playing.RememberingRun(source, relay, overhearing, network.retries)
        else:
            yield PacketRun(Radio(*links[0]), Radio(*links[1]), overhearing, network.retries)


def _goodput(run: FrameRun, rng: np.random.Generator, packets: int, confidence: float) -> Interval:
    frames = max(math.ceil(packets / PACKETS_PER_FRAME / _BATCHES), 10)
    batches = np.zeros((_BATCHES, 2))
    for batch in range(_BATCHES):
        for start in range(0, frames, CHUNK):
            last = batch == _BATCHES - 1 and start + CHUNK >= frames
            batches[batch] += run.play(rng, min(CHUNK, frames - start), last)
    top = run.source.modes.rate.max()
    bits = batches[:, 0] * top / PACKETS_PER_FRAME
    # One more failed frame would keep the relay busy for about this long.
    event_cost = 1 + len(run.queues) / run.relay.usable
    return ratio_of_batches(bits, batches[:, 1], top, event_cost, confidence)
