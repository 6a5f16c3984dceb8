"""The protocol played frame by frame, with the relay's queue, for goodput."""

import numpy as np

from ..plumbing.checks import Array
from .radio import Overhearing, Radio, per_mode

# A frame in the fastest mode. For the default table the modes hold 2, 4, 6, 12 and 18 packets.
PACKETS_PER_FRAME = 18


class FrameRun:
    """Frames have equal length, so a faster mode holds more packets, and outages use time.

    The relay has one queue per attempt and sends a frame only when it can fill it.
    """

    def __init__(self, source: Radio, relay: Radio, overhearing: Overhearing, retries: int) -> None:
        self.source, self.relay, self.overhearing = source, relay, overhearing
        rate = source.modes.rate
        self.room = per_mode(PACKETS_PER_FRAME * rate / rate.max())
        self.queues = [0] * retries

    def play(self, rng: np.random.Generator, frames: int, last: bool) -> tuple[int, float]:
        """Packets delivered and frames used, for `frames` source frames and the resending."""
        mode, exponent = self.source.draw(rng, frames)
        packets = self._fill(rng, mode)
        failed = _failures(rng, packets, exponent)
        delivered, airtime = int(packets.sum() - failed.sum()), float(frames)
        if self.overhearing.fading is None:  # Frames of one mode are then alike.
            failed = np.bincount(mode, failed, minlength=len(self.room)).astype(np.int64)
            mode = np.arange(len(self.room))
        arrivals = int(rng.binomial(failed, 1 - self.overhearing.per(rng, mode)).sum())

        for attempt in range(len(self.queues)):
            self.queues[attempt] += arrivals
            arrivals = 0
            while self.queues[attempt] >= (least := 1 if last else PACKETS_PER_FRAME):
                sent, failures, used = self._serve(rng, self.queues[attempt], least)
                self.queues[attempt] -= sent
                delivered += sent - failures
                arrivals += failures
                airtime += used
        return delivered, airtime

    def _serve(self, rng: np.random.Generator, queued: int, least: int) -> tuple[int, int, float]:
        """Send relay frames while at least `least` packets are queued."""
        mode, exponent = self.relay.draw(rng, 8 + queued // 6, wait=True)
        room = self._fill(rng, mode)
        left = queued - (np.cumsum(room) - room)
        frames = int(np.count_nonzero(left >= least))
        packets = np.minimum(room, left)[:frames]
        failures = int(_failures(rng, packets, exponent[:frames]).sum())
        return int(packets.sum()), failures, frames + self.relay.outages_before(rng, frames)

    def _fill(self, rng: np.random.Generator, mode: Array) -> Array:
        # A packet may straddle two frames; random rounding counts it in one of them.
        return (self.room[mode] + rng.random(len(mode))).astype(np.int64)


def _failures(rng: np.random.Generator, packets: Array, exponent: Array) -> Array:
    return rng.binomial(packets, np.exp(-exponent))
