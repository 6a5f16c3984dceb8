"""A Monte Carlo run of the protocol. It uses none of the averaged formulas that it checks."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..design import MERITS, Design
from ..memory import Memory
from ..plumbing import checks
from ..plumbing.checks import Array
from ..plumbing.display import ShownAsTable, Table
from ..plumbing.progress import progress_bar
from ..plumbing.sweep import NetworkSweep
from ..plumbing.warn import warn
from ..scenario import linear_snr
from .estimates import Estimate, Interval, bounded_mean, proportion, ratio_of_batches
from .frames import PACKETS_PER_FRAME, FrameRun
from .packets import PacketRun
from .radio import Overhearing, Radio

if TYPE_CHECKING:
    import pandas as pd

MAX_PACKETS = 10**11
_BATCHES = 20
CHUNK = 2**15


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(ShownAsTable):
    """Measured scores, each an `Estimate` with the shape of the design's scenario.

    Attributes:
        design: what was simulated.
        packets: the packets offered at each point.
        sent: how many of them found the source's link usable. Loss rates are shares of these.
        transmissions: `[..., k]` is the share of offered packets that were on the air k times.
            k = 0 is an outage of the source's link. The relay does not wait, as in eq. (2).
    """

    design: Design
    packets: int
    confidence: float
    sent: Array
    efficiency: Estimate
    plr: Estimate
    strict_plr: Estimate
    goodput: Estimate
    transmissions: Array

    def to_frame(self) -> "pd.DataFrame":
        """One row per operating point, with `_low` and `_high` columns for the intervals."""
        import pandas as pd

        columns = self.design.scenario.columns() | {"sent": np.ravel(self.sent)}
        for name in MERITS:
            for suffix, values in zip(
                ("", "_low", "_high"), vars(getattr(self, name)).values(), strict=True
            ):
                columns[name + suffix] = np.ravel(values)
        return pd.DataFrame(columns)

    def _table(self) -> Table:
        columns: dict[str, Any] = {"snr_db": self.design.scenario.sd_db}
        for name in MERITS:
            parts = map(np.ravel, vars(getattr(self, name)).values())
            columns[name] = ["{:.4g} [{:.4g}, {:.4g}]".format(*x) for x in zip(*parts, strict=True)]
        run = f"{self.packets:,} packets a point, {100 * self.confidence:g}% intervals"
        return Table(
            f"{self.design.scheme}, simulated: {run}{self.design.scenario.goodput_note()}", columns
        )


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

    intervals = np.empty((len(MERITS), 3, len(network)))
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
    estimates = {}
    for name, interval in zip(MERITS, intervals, strict=True):
        interval[:, np.isnan(np.ravel(getattr(design, name)))] = np.nan
        estimates[name] = Estimate(*interval.reshape(3, *shape))
    shares = (counts / packets).reshape(*shape, -1)
    return Simulation(
        design, packets, confidence, sent.reshape(shape)[()], transmissions=shares, **estimates
    )


def _packet_runs(design: Design, network: NetworkSweep, doppler: bool) -> Iterator[PacketRun]:
    from ..memory import fades, playing  # They build on this package.

    scenario, memory, edges = design.scenario, design.scenario.memory, design.flat_thresholds()
    for k, sr_db in enumerate(np.ravel(scenario.sr_db)):
        channels = zip((network.direct, network.relay), edges[..., k], strict=True)
        links = [(x.modes, x.fading, x.mean[k], own) for x, own in channels]
        sr_fading = scenario.sr_fading if sr_db < np.inf else None
        overhearing = Overhearing(
            scenario.modes, sr_fading, linear_snr(sr_db), network.epsilon[:, k]
        )
        if isinstance(memory, Memory) and (network.memory or doppler):
            source, relay = (
                playing.StaleRadio(*x, fades.process(x[1], memory, network.retries, doppler))
                for x in links
            )
            yield playing.RememberingRun(
                source, relay, overhearing, network.retries, scenario.own_retry
            )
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
