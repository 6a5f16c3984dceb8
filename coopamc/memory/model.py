"""The two correlations that describe a channel's memory."""

import math
from dataclasses import dataclass, field
from typing import Self

from ..fading import Lutz
from ..network import Network
from ..plumbing import checks
from ..plumbing.read_only import read_only
from .network import CorrelatedNetwork, OutdatedNetwork

LIGHT_M_PER_S = 299_792_458
_KMH_PER_M_PER_S = 3.6


@read_only("Make a new one, with Memory(report, retry) or Memory.from_motion")
@dataclass(frozen=True)
class Memory:
    """How much of its power gain a link keeps from one step of the protocol to the next.

    A packet meets the chain CSI report → transmission → CSI report → retransmission, and so on.
    Each arrow is a Gauss-Markov step of the complex gain, h' = √ρ h + √(1-ρ) w, so that ρ is the
    correlation of the power. A CSI report tells the sender the channel state information, which
    here is the SNR. The paper assumes `report=1, retry=0`: perfect CSI and independent fading.

    On a `Lutz` link the correlations apply to the scatter. The state, clear or shadowed, and the
    shadow's level last for the whole chain, even with `report=0`. The model therefore misses the
    packets that are lost when a shadow begins after a good CSI report. It is too optimistic about
    a source that adapts and retransmits by itself: in the example of notebook 15, such a design
    loses 18 times its target.

    Args:
        report: ρ between a CSI report and the transmission whose mode it selects, 0 to 1.
        retry: ρ between a transmission and the next CSI report on the same link, 0 to 1.

    Attributes:
        cycles: the two delays in Doppler periods, if `from_motion` made this, or else None.

    >>> from coopamc import Scenario, amc_only
    >>> outdated = Scenario.on_line(snr_db=15, memory=Memory(report=0.99, retry=0))
    >>> print(f"{amc_only(outdated).plr:.3f}")
    0.013
    """

    report: float
    retry: float
    cycles: tuple[float, float] | None = field(default=None, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        for name in ("report", "retry"):
            object.__setattr__(self, name, checks.within(name, getattr(self, name), 0, 1))

    @classmethod
    def from_motion(
        cls, speed_kmh: float, carrier_ghz: float, report_delay_ms: float, retry_delay_ms: float
    ) -> Self:
        """Clarke's model: at the Doppler frequency f_D, a delay τ leaves ρ = J₀²(2π f_D τ).

        Args:
            speed_kmh: the speed of the terminal.
            carrier_ghz: the carrier frequency.
            report_delay_ms: the time from a CSI report to its transmission.
            retry_delay_ms: the time from a transmission to the next CSI report.

        >>> print(Memory.from_motion(3, carrier_ghz=5.2, report_delay_ms=2, retry_delay_ms=4))
        report = 0.9836, retry = 0.9356
        """
        speed_kmh = checks.within("speed_kmh", speed_kmh, 0, 1e5)
        carrier_ghz = checks.within("carrier_ghz", carrier_ghz, 1e-3, 1e3)
        report_delay_ms = checks.within("report_delay_ms", report_delay_ms, 0, 1e5)
        retry_delay_ms = checks.within("retry_delay_ms", retry_delay_ms, 0, 1e5)

        doppler_hz = (speed_kmh / _KMH_PER_M_PER_S) * (carrier_ghz * 1e9) / LIGHT_M_PER_S
        report_cycles = doppler_hz * report_delay_ms / 1000
        retry_cycles = doppler_hz * retry_delay_ms / 1000
        memory = cls(_clarke_correlation(report_cycles), _clarke_correlation(retry_cycles))
        object.__setattr__(memory, "cycles", (report_cycles, retry_cycles))
        return memory

    def _applied_to(self, network: Network, own_retry: bool) -> Network:
        """The same links under this memory. With `own_retry` the source itself retransmits."""
        shadowed = any(isinstance(link.fading, Lutz) for link in (network.direct, network.relay))
        correlated = self.retry > 0 or shadowed
        if self.report == 1 and not correlated:
            return network
        # The most transmissions of one packet that the retransmitting link carries.
        transmissions = network.retries + 1 if own_retry else network.retries
        kind = CorrelatedNetwork if correlated else OutdatedNetwork
        return kind(
            **vars(network),
            report=self.report,
            retry=self.retry,
            own_retry=own_retry,
            tied=correlated and transmissions > 1,
            # The chain is Clarke's process for one step only.
            approximate=self._moving_steps(transmissions) > 1,
        )

    def _moving_steps(self, transmissions: int) -> int:
        """The steps in which a named motion goes on, over this many transmissions on one link."""
        if self.cycles is None or transmissions == 0:
            return 0
        report_cycles, retry_cycles = self.cycles
        steps = 0
        if report_cycles > 0:
            steps += transmissions
        if retry_cycles > 0:
            steps += transmissions - 1
        return steps

    def _columns(self) -> dict[str, float]:
        """What a table shows of this memory."""
        return {"report": self.report, "retry": self.retry}

    def __str__(self) -> str:
        return f"report = {_correlation_text(self.report)}, retry = {_correlation_text(self.retry)}"


def _clarke_correlation(cycles: float) -> float:
    """The correlation of the power across a delay of this many Doppler periods."""
    from scipy.special import j0

    return min(j0(2 * math.pi * cycles) ** 2, 1)


def _correlation_text(correlation: float) -> str:
    """Four digits, or more where a correlation just under 1 would print as 1."""
    digits = 4 if correlation < 0.9999 else 10
    return f"{correlation:.{digits}g}"
