"""The simulator's protocol on links with memory. It uses none of the analysis.

A `fade` is the state of a link for each of some packets, in the form that its `Process` chooses.
"""

from dataclasses import dataclass

import numpy as np

from ..plumbing.checks import Array
from .fades import Process
from .packets import PacketRun
from .radio import Frames, Radio, how_many


@dataclass(frozen=True)
class OutdatedRadio(Radio):
    """The mode follows the CSI report, and the errors follow the SNR of the transmission.

    Attributes:
        process: how the link's fades start and evolve.
        own_retry: whether the source retransmits, on its own link, in place of a relay.
    """

    process: Process
    own_retry: bool

    def new_fades(self, rng: np.random.Generator, size: int, wait: bool = False) -> Array:
        """`size` independent fades, or with `wait`, `size` usable ones."""
        return self.process.start(rng, size, self.least_gain if wait else 0.0)

    def snr(self, fade: Array) -> Array:
        """The linear SNR in each fade."""
        return self.mean * self.process.gain(fade)

    def transmit(
        self, rng: np.random.Generator, at_report: Array, all_usable: bool = False
    ) -> tuple[Frames, Array]:
        """The frames whose reports are made in these fades, and the fades that they then meet."""
        at_transmission = self.process.after(rng, at_report, "report")
        frames = self.frames(self.snr(at_report), self.snr(at_transmission), all_usable)
        return frames, at_transmission

    def draw(self, rng: np.random.Generator, size: int, wait: bool = False) -> Frames:
        """As `Radio.draw`: each frame's CSI report is made in an independent fade."""
        frames, _ = self.transmit(rng, self.new_fades(rng, size, wait), all_usable=wait)
        return frames


class MemoryRun(PacketRun):
    """Each packet carries its fade. One that waits out an outage goes on with a new fade."""

    source: OutdatedRadio
    relay: OutdatedRadio

    def play(self, rng: np.random.Generator, count: int) -> None:
        """Offer `count` more packets to the source, and follow each to its end."""
        source = self.source
        relay = self.relay
        first, fade = source.transmit(rng, source.new_fades(rng, count))
        passed_on = self.send_first(rng, first)

        # For each packet that has not yet arrived: the fade at its next report, its symbols per
        # bit so far, and whether it has met an outage, after which it counts for eq. (6) alone.
        if relay.own_retry:
            fade = relay.process.after(rng, fade[passed_on], "retry")
        else:
            fade = relay.new_fades(rng, len(passed_on))
        length = self.length[first.mode[passed_on]]
        dropped = np.full(len(passed_on), False)

        for retry in range(1, self.retries + 1):
            outage = relay.snr(fade) < relay.edges[0]
            self.count_dropped(retry, how_many(outage & ~dropped))
            dropped |= outage
            fade[outage] = relay.new_fades(rng, how_many(outage), wait=True)

            frames, fade = relay.transmit(rng, fade, all_usable=True)
            failed = frames.failures(rng)
            length = length + self.length[frames.mode]
            self.count_finished(retry, length[~dropped], failed[~dropped])

            fade = relay.process.after(rng, fade[failed], "retry")
            length = length[failed]
            dropped = dropped[failed]
        self.lost += len(length)
        self.lost_strictly += how_many(~dropped)
