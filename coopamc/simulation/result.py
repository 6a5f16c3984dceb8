"""What a simulation returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..design import Design
from ..network import SCORES
from ..plumbing.checks import Array
from ..plumbing.display import ShownAsTable, Table
from ..plumbing.read_only import read_only
from .estimates import Estimate

if TYPE_CHECKING:
    import pandas as pd


@read_only("Call simulate again, with the design and the arguments that you want")
@dataclass(frozen=True, eq=False, repr=False)
class Simulation(ShownAsTable):
    """Measured scores, each an `Estimate` with the shape of the design's scenario.

    Attributes:
        design: what was simulated.
        packets: the packets offered at each point.
        confidence: the level of the intervals.
        sent: how many of them found the source's link usable. Loss rates are shares of these.
        efficiency: eq. (4), in bit/symbol.
        plr: the loss rate if the relay waits out its outages.
        strict_plr: the loss rate if an outage of the relay's link drops the packet.
        goodput: delivered bits per channel symbol.
        transmissions: `[..., k]` is the share of offered packets that were on the air k times.
            k = 0 is an outage of the source's link. The relay does not wait, as in eq. (2).

    >>> from coopamc import Scenario, cooperative_arq, simulate
    >>> run = simulate(cooperative_arq(Scenario.on_line(snr_db=[10, 20])), packets=10_000)
    >>> run.efficiency.contains(run.design.efficiency).tolist()
    [True, True]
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

    def to_frame(self) -> pd.DataFrame:
        """One row per operating point, with `_low` and `_high` columns for the intervals.

        >>> from coopamc import Scenario, amc_only, simulate
        >>> frame = simulate(amc_only(Scenario.on_line(snr_db=10)), packets=1000).to_frame()
        >>> [name for name in frame if name.startswith("plr")]
        ['plr', 'plr_low', 'plr_high']
        """
        import pandas as pd

        columns = self.design.scenario._columns() | {"sent": np.ravel(self.sent)}
        for name in SCORES:
            estimate = getattr(self, name)
            columns[name] = np.ravel(estimate.value)
            columns[f"{name}_low"] = np.ravel(estimate.low)
            columns[f"{name}_high"] = np.ravel(estimate.high)
        return pd.DataFrame(columns)

    def _table(self) -> Table:
        scenario = self.design.scenario
        columns: dict[str, Any] = {"snr_db": scenario.sd_db}
        for name in SCORES:
            columns[name] = _with_intervals(getattr(self, name))
        run = f"{self.packets:,} packets a point, {100 * self.confidence:g}% intervals"
        return Table(f"{self.design.scheme}, simulated: {run}{scenario.flat().caveat}", columns)


def _with_intervals(estimate: Estimate) -> list[str]:
    """The text "value [low, high]" for each operating point."""
    points = np.broadcast(estimate.value, estimate.low, estimate.high)
    return [f"{value:.4g} [{low:.4g}, {high:.4g}]" for value, low, high in points]
