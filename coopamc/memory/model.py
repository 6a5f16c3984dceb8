"""The two correlations that describe a channel's memory."""

import math
from dataclasses import dataclass, field
from typing import Self

from ..fading import Lutz
from ..network import Network
from ..plumbing import checks
from ..plumbing.read_only import how_to_change
from .network import LastingNetwork, StaleNetwork

LIGHT_M_PER_S = 299_792_458


@how_to_change("Make a new one, with Memory(report, retry) or Memory.from_motion")
@dataclass(frozen=True)
class Memory:
    """How much of its power gain a link keeps from one step of the protocol to the next.

    A packet meets the chain report → try → report → try, each arrow a Gauss-Markov step of the
    complex gain. The paper is `report=1, retry=0`. A Lutz shadow lasts for all of a packet's tries.

    Args:
        report: the correlation of the power between a report and the try that it steers, 0 to 1.
        retry: that between a try and the next report on the same link.

    >>> from coopamc import Scenario, amc_only
    >>> stale = Scenario.on_line(snr_db=15, memory=Memory(report=0.99, retry=0))
    >>> print(f"{amc_only(stale).plr:.3f}")
    0.013
    """

    report: float
    retry: float
    # The two delays in Doppler periods, if `from_motion` made this.
    cycles: tuple[float, float] | None = field(default=None, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        for name in ("report", "retry"):
            vars(self)[name] = checks.within(name, getattr(self, name), 0, 1)

    @classmethod
    def from_motion(
        cls, speed_kmh: float, carrier_ghz: float, report_delay_ms: float, retry_delay_ms: float
    ) -> Self:
        """Clarke's model: a delay τ leaves the correlation J₀²(2π f_D τ).

        `report_delay_ms` runs from a report to its try, and `retry_delay_ms` from a try to the
        next report.

        >>> print(Memory.from_motion(3, carrier_ghz=5.2, report_delay_ms=2, retry_delay_ms=4))
        report = 0.9836, retry = 0.9356
        """
        from scipy.special import j0

        speed = checks.within("speed_kmh", speed_kmh, 0, 1e5) / 3.6
        carrier = checks.within("carrier_ghz", carrier_ghz, 1e-3, 1e3) * 1e9
        report, retry = (
            speed * carrier / LIGHT_M_PER_S * checks.within(name, delay, 0, 1e5) / 1000
            for name, delay in (
                ("report_delay_ms", report_delay_ms),
                ("retry_delay_ms", retry_delay_ms),
            )
        )
        memory = cls(*(min(j0(2 * math.pi * x) ** 2, 1) for x in (report, retry)))
        vars(memory)["cycles"] = report, retry
        return memory

    def _applied_to(self, network: Network, own_retry: bool) -> Network:
        shadowed = any(isinstance(x.fading, Lutz) for x in (network.direct, network.relay))
        lasting = self.retry > 0 or shadowed
        if self.report == 1 and not lasting:
            return network
        kind = LastingNetwork if lasting else StaleNetwork
        moving = (self.cycles[0] > 0, self.cycles[1] > 0) if self.cycles else (False, False)
        return kind(
            **vars(network),
            report=self.report,
            retry=self.retry,
            own_retry=own_retry,
            moving=moving,
            tied=lasting and network.retries > (not own_retry),
        )

    def _columns(self) -> dict[str, float]:
        return {"report": self.report, "retry": self.retry}

    def __str__(self) -> str:
        # A correlation just under 1 must not print as 1.
        report, retry = (f"{x:.{4 if x < 0.9999 else 10}g}" for x in (self.report, self.retry))
        return f"report = {report}, retry = {retry}"
