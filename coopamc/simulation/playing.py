"""The simulator's protocol on links that remember. It uses none of the analysis."""

from dataclasses import dataclass

import numpy as np

from ..plumbing.checks import Array
from .fades import Process
from .packets import PacketRun
from .radio import Radio


@dataclass(frozen=True)
class StaleRadio(Radio):
    """The mode follows the report, and the errors follow the SNR of the try."""

    process: Process
    own_retry: bool

    def fresh(self, rng: np.random.Generator, size: int, wait: bool = False) -> Array:
        return self.process.start(rng, size, self.edges[0] / self.mean if wait else 0.0)

    def attempt(
        self, rng: np.random.Generator, fade: Array, wait: bool = False
    ) -> tuple[Array, ...]:
        """The mode, -ln PER and the fade of the try, for reports made in these fades."""
        mode = self.choose(self.mean * self.process.gain(fade), wait)
        fade = self.process.after(rng, fade, "report")
        return mode, self.exponent(mode, self.mean * self.process.gain(fade)), fade

    def draw(self, rng: np.random.Generator, size: int, wait: bool = False) -> tuple[Array, Array]:
        mode, exponent, _ = self.attempt(rng, self.fresh(rng, size, wait), wait)
        return mode, exponent


class RememberingRun(PacketRun):
    """Each packet carries its fade. One that waits out an outage goes on with a new fade."""

    source: StaleRadio
    relay: StaleRadio

    def play(self, rng: np.random.Generator, count: int) -> None:
        source, relay = self.source, self.relay
        mode, exponent, fade = source.attempt(rng, source.fresh(rng, count))
        taken = self.count_first_tries(rng, mode, rng.standard_exponential(count) >= exponent)
        length, dropped = self.length[mode[taken]], np.zeros(len(taken), bool)
        # A source resends into its own fade, and a relay into a new one.
        fade = (
            relay.process.after(rng, fade[taken], "retry")
            if relay.own_retry
            else relay.fresh(rng, len(taken))
        )

        for attempt in range(1, self.retries + 1):
            outage = relay.mean * relay.process.gain(fade) < relay.edges[0]
            self.count_dropped(attempt, int(np.count_nonzero(outage & ~dropped)))
            dropped |= outage
            fade[outage] = relay.fresh(rng, int(outage.sum()), wait=True)
            mode, exponent, fade = relay.attempt(rng, fade, wait=True)
            failed = rng.standard_exponential(len(mode)) >= exponent
            length = length + self.length[mode]
            self.count_finished(attempt, length[~dropped & (~failed | (attempt == self.retries))])
            length, dropped = length[failed], dropped[failed]
            fade = relay.process.after(rng, fade[failed], "retry")
        self.lost += len(length)
        self.lost_strictly += int(np.count_nonzero(~dropped))
