"""The protocol played packet by packet, for efficiency, loss rates and transmission counts."""

import numpy as np

from ..plumbing.checks import Array
from .radio import Overhearing, Radio, per_mode


class PacketRun:
    """Running totals for one operating point.

    Each packet is followed under both readings of a relay outage at once. Until it meets one
    they agree. Then it counts as dropped for eq. (2) and the strict loss rate, and for eq. (6)
    the relay waits and goes on.
    """

    def __init__(
        self, source: Radio, relay: Radio, epsilon: Array | Overhearing, retries: int
    ) -> None:
        self.source, self.relay, self.retries = source, relay, retries
        if not isinstance(epsilon, Overhearing):
            epsilon = Overhearing(source.modes, None, np.zeros(()), epsilon)
        self.overhearing = epsilon
        self.rate = per_mode(source.modes.rate)
        self.length = per_mode(1 / source.modes.rate)
        self.transmissions = np.zeros(retries + 2, dtype=np.int64)
        self.lost = self.lost_strictly = 0
        self.rate_sum = self.rate_squares = 0.0

    @property
    def sent(self) -> int:
        return int(self.transmissions[1:].sum())

    def play(self, rng: np.random.Generator, count: int) -> None:
        mode, failed = self.source.send(rng, count)
        self._resend(rng, self.length[mode[self.count_first_tries(rng, mode, failed)]])

    def count_first_tries(self, rng: np.random.Generator, mode: Array, failed: Array) -> Array:
        """Count the packets that end with their first try, and return the places of the others."""
        nacked = np.flatnonzero(failed & (mode > 0))
        overheard = rng.random(len(nacked)) >= self.overhearing.per(rng, mode[nacked])
        handed_over = nacked[overheard] if self.retries else nacked[:0]
        self.lost += len(nacked) - len(handed_over)
        self.lost_strictly += len(nacked) - len(handed_over)

        bins = len(self.rate)
        finished = np.bincount(mode, minlength=bins) - np.bincount(
            mode[handed_over], minlength=bins
        )
        self.transmissions[:2] += finished[0], finished[1:].sum()
        self.rate_sum += finished @ self.rate
        self.rate_squares += finished @ self.rate**2
        return handed_over

    def count_dropped(self, attempt: int, count: int) -> None:
        self.lost_strictly += count
        self.transmissions[attempt] += count

    def count_finished(self, attempt: int, length: Array) -> None:
        rates = 1 / length
        self.transmissions[attempt + 1] += len(rates)
        self.rate_sum += rates.sum()
        self.rate_squares += np.square(rates).sum()

    def _resend(self, rng: np.random.Generator, length: Array) -> None:
        """`length` holds the symbols per bit spent so far on each packet that the relay has."""
        waiting = 0
        for attempt in range(1, self.retries + 1):
            mode, failed = self.relay.send(rng, len(length))
            on_air = mode > 0
            dropped = len(length) - int(np.count_nonzero(on_air))
            self.count_dropped(attempt, dropped)
            waiting = int(self.relay.send(rng, waiting + dropped, wait=True)[1].sum())

            length = length + self.length[mode]
            self.count_finished(attempt, length[on_air if attempt == self.retries else ~failed])
            length = length[on_air & failed]
        self.lost += len(length) + waiting
        self.lost_strictly += len(length)
