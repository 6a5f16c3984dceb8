"""The protocol played frame by frame, with the relay's queue, for goodput."""

from typing import NamedTuple

import numpy as np

from ..plumbing.checks import Array
from .radio import Frames, Overhearing, Radio, how_many

# A frame in the fastest mode. For the default table the modes hold 2, 4, 6, 12 and 18 packets.
PACKETS_PER_FRAME = 18
# The relay draws its frames in rounds: one for this many queued packets, and some to spare.
_PACKETS_PER_DRAW = 6
_SPARE_DRAWS = 8


class Traffic(NamedTuple):
    """Packets `delivered` and `failed`, in this many frames of `airtime`, outages included."""

    delivered: int
    failed: int
    airtime: float


class FrameRun:
    """Frames have equal length, so a faster mode holds more packets, and outages use time.

    The relay has one queue per retransmission, and sends from it only when it could fill a frame
    in any mode.

    Attributes:
        room: the packets that a frame holds in each mode, which need not be whole.
        queues: [k] counts the packets that wait for retransmission number k + 1.
    """

    def __init__(self, source: Radio, relay: Radio, overhearing: Overhearing, retries: int) -> None:
        self.source = source
        self.relay = relay
        self.overhearing = overhearing
        rate = source.modes.rate
        self.room = PACKETS_PER_FRAME * rate / rate.max()
        self.queues = [0] * retries

    def play(self, rng: np.random.Generator, count: int, last: bool) -> tuple[int, float]:
        """Packets delivered and frames used, for `count` source frames and retransmissions.

        The queues carry over to the next call, unless this is the `last`, which empties them.
        """
        frames = self.source.draw(rng, count)
        packets = self._fill(rng, frames)
        failed = rng.binomial(packets, frames.per)
        delivered = int(packets.sum() - failed.sum())
        airtime = float(count)

        least = 1 if last else PACKETS_PER_FRAME
        arrivals = self._overheard(rng, frames.mode, failed)
        for retry in range(len(self.queues)):
            self.queues[retry] += arrivals
            arrivals = 0
            while self.queues[retry] >= least:
                retransmitted = self._retransmit(rng, self.queues[retry], least)
                self.queues[retry] -= retransmitted.delivered + retransmitted.failed
                delivered += retransmitted.delivered
                arrivals += retransmitted.failed
                airtime += retransmitted.airtime
        return delivered, airtime

    def _overheard(self, rng: np.random.Generator, mode: Array, failed: Array) -> int:
        """How many failed packets the relay has, given each frame's `mode` and `failed` count."""
        if self.overhearing.fading is None:  # Frames of one mode are alike, and share one draw.
            failed = np.bincount(mode, weights=failed, minlength=len(self.room)).astype(np.int64)
            mode = np.arange(len(self.room))
        return int(rng.binomial(failed, 1 - self.overhearing.per(rng, mode)).sum())

    def _retransmit(self, rng: np.random.Generator, queued: int, least: int) -> Traffic:
        """Draw one round of usable relay frames, and send them while `least` packets are queued."""
        frames = self.relay.draw(rng, _SPARE_DRAWS + queued // _PACKETS_PER_DRAW, wait=True)
        room = self._fill(rng, frames)
        queued_before_frame = queued - (np.cumsum(room) - room)
        used = how_many(queued_before_frame >= least)
        packets = np.minimum(room, queued_before_frame)[:used]
        failed = int(rng.binomial(packets, frames.per[:used]).sum())
        airtime = used + self.relay.outages_before(rng, used)
        return Traffic(int(packets.sum()) - failed, failed, airtime)

    def _fill(self, rng: np.random.Generator, frames: Frames) -> Array:
        """The whole number of packets that each frame has room for, which is 0 in outage."""
        room = np.where(frames.usable, self.room[frames.mode], 0)
        # A packet may straddle two frames; random rounding counts it in one of them.
        return (room + rng.random(len(room))).astype(np.int64)
