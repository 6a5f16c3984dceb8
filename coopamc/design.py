"""A pair of threshold sets with its scores: the one evaluator behind every scheme."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from . import waiting
from .average_per import FAR
from .network import RELAY, SCORING_COST, SOURCE, ModeStatistics, Network
from .plumbing import checks, design_tables
from .plumbing.checks import Array
from .plumbing.display import ShownAsTable, Table
from .plumbing.files import PathLike, write_csv
from .plumbing.read_only import read_only
from .scenario import Scenario, check_scenario
from .waiting import RelayOutage

if TYPE_CHECKING:
    import pandas as pd

# A loss rate may exceed its target by this much, for rounding.
SLACK = 1 + 1e-6


@read_only("To score other thresholds, call evaluate(design.scenario, source, relay)")
@dataclass(frozen=True, eq=False, repr=False)
class Design(ShownAsTable):
    """What every scheme returns. Each score has the shape of the scenario.

    Attributes:
        scheme: the name of the scheme.
        scenario: the conditions as they apply to the scheme: no retransmissions for AMC
            alone, and the source in the relay's place for traditional ARQ and [3].
        source_thresholds: lower edges, linear SNR, last axis = mode.
        relay_thresholds: the same for the relay; zeros when there are no retransmissions.
        efficiency: eq. (2), in bit/symbol. NaN where the scheme has no feasible design.
        plr: eq. (6), the loss rate if the relay waits out its outages.
        strict_plr: the loss rate if an outage of the relay's link drops the packet.
        goodput: delivered bits per channel symbol. NaN where `efficiency` is, and under a memory
            in which a fade or a shadow outlasts a transmission.
        feasible: whether the scheme has a design, and its `plr` meets the target.
        choices: what the scheme chose: `source_target` and `relay_target` for the joint design,
            and `source_mode` and `relay_mode` (from 1) for fixed rate.
    """

    scheme: str
    scenario: Scenario
    source_thresholds: Array
    relay_thresholds: Array
    efficiency: Array
    plr: Array
    strict_plr: Array
    goodput: Array
    feasible: Array
    choices: Mapping[str, Array]

    @property
    def source(self) -> ModeStatistics:
        """`probability` and `per` of each mode on the S-D link, eq. (3); last axis = mode.

        >>> design = evaluate(Scenario.on_line(snr_db=10), [1, 2, 4, 20, 80])
        >>> design.source.probability.round(2).tolist()
        [0.09, 0.15, 0.53, 0.13, 0.0]
        """
        return self._mode_statistics(SOURCE, "Design.source")

    @property
    def relay(self) -> ModeStatistics:
        """As `source`, for the R-D link."""
        return self._mode_statistics(RELAY, "Design.relay")

    @property
    def relay_outage(self) -> RelayOutage:
        """The efficiency if the relay `waits` out an outage, and if it `drops` the packet.

        Eq. (2) is a lower bound on both. `wait_frames` is the mean length of such a wait.

        >>> edges = [1, 2, 4, 20, 80]
        >>> design = evaluate(Scenario.on_line(snr_db=0), edges, edges)
        >>> print(f"{design.relay_outage.wait_frames:.2f}")
        0.51
        """
        network = self.scenario.flat()
        network.require_independent_fading("relay_outage")
        found = network.in_chunks(waiting.relay_outage, *self._edges(), cost=SCORING_COST)
        waits, drops, wait_frames = [_shaped(flat, self.scenario) for flat in found]
        no_design = np.isnan(self.efficiency)
        return RelayOutage(
            waits=np.where(no_design, np.nan, waits)[()],
            drops=np.where(no_design, np.nan, drops)[()],
            wait_frames=wait_frames,
        )

    def to_frame(self) -> pd.DataFrame:
        """One row per operating point: conditions, scores, choices, thresholds, N_r and fading.

        >>> frame = evaluate(Scenario.on_line(snr_db=10), [1, 2, 4, 20, 80]).to_frame()
        >>> print(frame[["snr_db", "source_threshold_5", "retries", "sd_fading_m"]])
           snr_db  source_threshold_5  retries  sd_fading_m
        0    10.0                80.0        0          1.0
        """
        import pandas as pd

        return pd.DataFrame(design_tables.frame_columns(self))

    def lookup_table(self) -> pd.DataFrame:
        """The table for a radio: each used mode's name, and the SNR at which it starts.

        A mode is used when the SNR in the CSI report lies between its `from_snr_db` and that of
        the next row. Below the first row, nothing is sent. `feasible` and `plr` hold for a relay
        that may wait for a usable channel, and `strict_plr` is the loss rate of one that may not.

        >>> table = evaluate(Scenario.on_line(snr_db=10), [1, 10, 10, 10, np.inf]).lookup_table()
        >>> print(table[["mode", "from_snr_db"]])
                 mode  from_snr_db
        0    BPSK 1/2          0.0
        1  16-QAM 3/4         10.0
        """
        import pandas as pd

        return pd.DataFrame(design_tables.lookup_columns(self))

    def save_lookup_table(self, path: PathLike) -> None:
        """Write `lookup_table` as a CSV file, as in `design.save_lookup_table("radio.csv")`.

        Args:
            path: the file. One that exists is replaced.
        """
        columns = design_tables.lookup_columns(self)
        rows = zip(*columns.values(), strict=True)
        write_csv(path, [list(columns), *rows])

    def _edges(self) -> Array:
        """Both sets of thresholds; (link, modes, points)."""
        return np.stack([_flat(self.source_thresholds), _flat(self.relay_thresholds)])

    def _mode_statistics(self, link: int, what: str) -> ModeStatistics:
        network = self.scenario.flat()
        network.require_built_in(what)

        def of_part(part: Network, edges: Array) -> tuple[Array, Array]:
            return part.mode_statistics(link, edges)

        probability, per = network.in_chunks(of_part, self._edges())
        return ModeStatistics(_shaped(probability, self.scenario), _shaped(per, self.scenario))

    def _table(self) -> Table:
        title = f"{self.scheme}: {self.scenario._summary()}{self.scenario.flat().caveat}"
        return Table(title, design_tables.result_columns(self))


def evaluate(
    scenario: Scenario, source_thresholds: ArrayLike, relay_thresholds: ArrayLike | None = None
) -> Design:
    """Score thresholds of your own. The scores are given even where the target is missed.

    Args:
        scenario: the operating points.
        source_thresholds: lower edges in linear SNR, which must not decrease along the last axis,
            the mode. Equal neighbours leave the lower mode unused, and `inf` switches off the top
            modes. The other axes broadcast with the scenario.
        relay_thresholds: the same for the relay. Without them, nothing is retransmitted.

    >>> edges = [1, 2, 4, 20, 80]
    >>> design = evaluate(Scenario.on_line(snr_db=10), edges, edges)
    >>> print(f"{design.efficiency:.3f} {design.feasible}")
    1.396 True
    """
    check_scenario(scenario)
    count = len(scenario.modes)
    source = _checked_thresholds("source_thresholds", source_thresholds, count)
    if relay_thresholds is None:
        scenario = scenario._with(retries=0)
        relay = np.zeros(count)
    else:
        relay = _checked_thresholds("relay_thresholds", relay_thresholds, count)
    scenario = scenario._broadcast_with(
        source_thresholds=source.shape[:-1], relay_thresholds=relay.shape[:-1]
    )
    shape = (*scenario.shape, count)
    source = _flat(np.broadcast_to(source, shape))
    relay = _flat(np.broadcast_to(relay, shape))
    return score("Own thresholds", scenario, scenario.flat(), source, relay)


def score(
    scheme: str,
    scenario: Scenario,
    network: Network,
    source: Array,
    relay: Array,
    exists: Array | bool = True,
    **choices: Array,
) -> Design:
    """Build the design from thresholds with the shape (modes, points).

    `network` is the scenario's. At a point where no design `exists`, it has no efficiency.
    """

    def result(flat: Array) -> Array:
        return checks.frozen(np.asarray(_shaped(flat, scenario)))[()]

    efficiency, plr, strict_plr, goodput = network.scores(source, relay)
    limit = network.p_loss * SLACK
    feasible = exists & (plr <= limit)
    design = Design(
        scheme,
        scenario,
        source_thresholds=result(np.where(source < FAR, source, np.inf)),
        relay_thresholds=result(np.where(relay < FAR, relay, np.inf)),
        efficiency=result(np.where(exists, efficiency, np.nan)),
        plr=result(plr),
        strict_plr=result(strict_plr),
        goodput=result(np.where(exists, goodput, np.nan)),
        feasible=result(feasible),
        choices={name: result(values) for name, values in choices.items()},
    )
    scenario.modes._review(design)
    network.review()
    waiting.warn_of_a_long_wait(network, source, relay, needs_wait=feasible & (strict_plr > limit))
    return design


def _flat(thresholds: Array) -> Array:
    """From the scenario's shape, with the mode last, to (modes, points)."""
    return thresholds.reshape(-1, thresholds.shape[-1]).T


def _shaped(flat: Array, scenario: Scenario) -> Array:
    """From (points,) or (modes, points) to the scenario's shape, with the mode last."""
    mode_axis = flat.shape[:-1]
    return flat.T.reshape(scenario.shape + mode_axis)[()]  # [()] makes one point a number.


def _checked_thresholds(name: str, value: ArrayLike, count: int) -> Array:
    edges = checks.numbers(name, value, "linear SNRs, 0 or more", lambda x: x >= 0)
    if edges.shape[-1:] != (count,):
        raise ValueError(f"{name} needs {count} edges, one per mode, last; got shape {edges.shape}")
    rows = edges.reshape(-1, count)
    decreases = (rows[:, 1:] < rows[:, :-1]).any(axis=1)
    never_sends = rows[:, 0] >= FAR
    bad_rows = rows[decreases | never_sends]
    if len(bad_rows):
        raise ValueError(f"{name} must start finite and never decrease; got {bad_rows[0].tolist()}")
    return edges
