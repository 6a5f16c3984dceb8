"""The protocol played packet by packet, for efficiency, loss rates and transmission counts."""

import numpy as np

from ..plumbing.checks import Array
from .radio import Frames, Overhearing, Radio, how_many


class PacketRun:
    """Running totals for one operating point. Their mean score is eq. (4).

    A packet's length L is the symbols per bit of its transmissions, Σ 1/R, and its score is 1/L,
    whether or not it arrives. A packet that meets an outage on either link scores 0.

    Each packet is followed under both readings of a relay outage at once. Until it meets one
    they agree. Then it counts as dropped for eq. (2) and the strict loss rate, and for eq. (6)
    the relay waits and goes on.

    Args:
        source: the S-D link.
        relay: the link that carries the retransmissions.
        epsilon: the S-R link, or its PER in each mode.
        retries: the most retransmissions of a packet.

    Attributes:
        transmissions: [k] counts the packets that were on the air k times, if nobody waits.
        lost: the packets lost if the relay waits out an outage.
        lost_strictly: those lost if an outage drops the packet.
        rate_sum: the sum of the scores.
        rate_squares: the sum of their squares.
    """

    def __init__(
        self, source: Radio, relay: Radio, epsilon: Array | Overhearing, retries: int
    ) -> None:
        self.source = source
        self.relay = relay
        self.retries = retries
        if isinstance(epsilon, Overhearing):
            self.overhearing = epsilon
        else:
            self.overhearing = Overhearing(source.modes, None, np.zeros(()), np.asarray(epsilon))
        self.rate = source.modes.rate
        self.length = 1 / self.rate  # Of one transmission in each mode.
        self.transmissions = np.zeros(retries + 2, dtype=np.int64)
        self.lost = 0
        self.lost_strictly = 0
        self.rate_sum = 0.0
        self.rate_squares = 0.0

    @property
    def sent(self) -> int:
        """The packets that found the source's link usable."""
        return int(self.transmissions[1:].sum())

    def play(self, rng: np.random.Generator, count: int) -> None:
        """Offer `count` more packets to the source, and follow each to its end."""
        first = self.source.draw(rng, count)
        passed_on = self.send_first(rng, first)
        length = self.length[first.mode[passed_on]]  # Of each packet that has met no outage.
        waiting = 0  # The packets that have met one, and have not yet arrived.
        for retry in range(1, self.retries + 1):
            frames = self.relay.draw(rng, len(length))
            failed = frames.failures(rng)
            dropped = how_many(~frames.usable)
            self.count_dropped(retry, dropped)

            waiting += dropped
            if waiting > 0:
                after_waiting = self.relay.draw(rng, waiting, wait=True)
                waiting = how_many(after_waiting.failures(rng))

            length = length + self.length[frames.mode]
            self.count_finished(retry, length[frames.usable], failed[frames.usable])
            length = length[failed]
        self.lost += len(length) + waiting
        self.lost_strictly += len(length)

    def send_first(self, rng: np.random.Generator, frames: Frames) -> Array:
        """Offer a packet to each of the source's `frames`, and count those that end there.

        Returns the indices of the others, which failed and are passed on for a retransmission.
        """
        failed = np.flatnonzero(frames.failures(rng))
        overheard = rng.random(len(failed)) >= self.overhearing.per(rng, frames.mode[failed])
        passed_on = failed[overheard] if self.retries > 0 else np.empty(0, np.intp)
        lost = len(failed) - len(passed_on)
        self.lost += lost
        self.lost_strictly += lost

        outages = len(frames.usable) - how_many(frames.usable)
        # How many end here in each mode: all that have it, less the outages and those passed on.
        mode_count = len(self.rate)
        finished = np.array([how_many(frames.mode == mode) for mode in range(mode_count)])
        finished[0] -= outages
        finished -= np.bincount(frames.mode[passed_on], minlength=mode_count)
        self.transmissions[0] += outages
        self.transmissions[1] += finished.sum()
        self.rate_sum += float(finished @ self.rate)
        self.rate_squares += float(finished @ self.rate**2)
        return passed_on

    def count_dropped(self, retry: int, count: int) -> None:
        """Count packets whose first outage comes at retransmission number `retry`, from 1."""
        self.lost_strictly += count
        self.transmissions[retry] += count

    def count_finished(self, retry: int, length: Array, failed: Array) -> None:
        """Of the packets sent in retransmission number `retry`, score those that end with it."""
        if retry < self.retries:
            length = length[~failed]
        scores = 1 / length
        self.transmissions[retry + 1] += len(scores)
        self.rate_sum += scores.sum()
        self.rate_squares += np.square(scores).sum()
