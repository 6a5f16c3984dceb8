"""What a simulation returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..design import Design
from ..network import SCORES
from ..plumbing.checks import Array
from ..plumbing.display import ShownAsTable, Table
from ..plumbing.read_only import how_to_change
from .estimates import Estimate

if TYPE_CHECKING:
    import pandas as pd


@how_to_change("Call simulate again, with the design and the arguments that you want")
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

    def to_frame(self) -> pd.DataFrame:
        """One row per operating point, with `_low` and `_high` columns for the intervals."""
        import pandas as pd

        estimates = {
            name + suffix: np.ravel(getattr(getattr(self, name), part))
            for name in SCORES
            for part, suffix in (("value", ""), ("low", "_low"), ("high", "_high"))
        }
        return pd.DataFrame(
            self.design.scenario._columns() | {"sent": np.ravel(self.sent)} | estimates
        )

    def _table(self) -> Table:
        columns: dict[str, Any] = {"snr_db": self.design.scenario.sd_db}
        for name in SCORES:
            parts = map(np.ravel, vars(getattr(self, name)).values())
            columns[name] = ["{:.4g} [{:.4g}, {:.4g}]".format(*x) for x in zip(*parts, strict=True)]
        run = f"{self.packets:,} packets a point, {100 * self.confidence:g}% intervals"
        return Table(
            f"{self.design.scheme}, simulated: {run}{self.design.scenario.flat().caveat}", columns
        )
