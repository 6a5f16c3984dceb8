"""A pair of threshold sets with its scores: the one evaluator behind every scheme."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import metrics
from .average_per import FAR
from .network import SCORES, Network
from .plumbing import checks
from .plumbing.checks import Array
from .plumbing.display import ShownAsTable, Table
from .plumbing.files import PathLike, write_csv
from .scenario import Scenario, check_scenario

if TYPE_CHECKING:
    import pandas as pd

# A loss rate may exceed its target by this much, for rounding.
SLACK = 1 + 1e-6
# A look-up table keeps so many decimals of a dB, which stays inside that even for a sharp code.
_DECIMALS = 12


class ModeStatistics(NamedTuple):
    """P_n and the average PER of eq. (3), last axis = mode. An unused mode has 0 for both."""

    probability: Array
    per: Array


class RelayOutage(NamedTuple):
    """E[1/L] if the relay `waits` out an outage of its link, and if it `drops` the packet.

    `wait_frames` is the mean number of frames that a waiting relay lets pass before each retry.
    """

    waits: Array
    drops: Array
    wait_frames: Array


@dataclass(frozen=True, eq=False, repr=False)
class Design(ShownAsTable):
    """What every scheme returns. Each score has the shape of the scenario.

    Attributes:
        scheme: the name of the scheme.
        scenario: the conditions as the scheme meets them: no retries for AMC alone, and the
            source in the relay's place for traditional ARQ and [3].
        source_thresholds: lower edges, linear SNR, last axis = mode.
        relay_thresholds: the same for the relay; zeros when there are no retries.
        efficiency: eq. (2), in bit/symbol. NaN where the scheme has no feasible design.
        plr: eq. (6), the loss rate if the relay waits out its outages.
        strict_plr: the loss rate if an outage of the relay's link drops the packet.
        goodput: delivered bits per channel symbol. NaN where `efficiency` is, and under a memory
            in which a fade or a shadow outlasts a try.
        feasible: whether `plr` meets the target.
        choices: what the scheme chose: `source_target` and `relay_target` for steps 1-7,
            `source_mode` and `relay_mode` (from 1) for fixed rate.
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
        """`probability` and `per` of each mode on the S-D link, eq. (3)."""
        return self._mode_statistics(0)

    @property
    def relay(self) -> ModeStatistics:
        """`probability` and `per` of each mode on the R-D link."""
        return self._mode_statistics(1)

    @property
    def relay_outage(self) -> RelayOutage:
        """`waits`, `drops` and `wait_frames`, for the protocols that eq. (2) bounds from below."""
        network = self.scenario.flat()
        network.require_fresh_fading("relay_outage")

        def readings(part: Network, edges: Array) -> tuple[Array, ...]:
            source, relay = part.usage(*edges)
            waiting = replace(relay, log_active=np.zeros(len(part)))
            omitted = metrics.omitted_efficiency(part, source, relay)
            return metrics.efficiency(part, source, waiting), omitted, relay.log_active

        waits, omitted, log_active = network.in_chunks(readings, self._edges(), cost=8)
        drops = np.ravel(self.efficiency) + omitted
        with np.errstate(over="ignore"):
            results = np.where(np.isnan(drops), np.nan, waits), drops, np.expm1(-log_active)
        return RelayOutage(*(x.reshape(self.scenario.shape)[()] for x in results))

    def _edges(self) -> Array:
        """Both sets of thresholds; shape (link, modes, points)."""
        return np.stack([mode_first(self.source_thresholds), mode_first(self.relay_thresholds)])

    def _mode_statistics(self, link: int) -> ModeStatistics:
        found = self.scenario.flat().in_chunks(
            lambda part, edges: part.mode_statistics(link, edges), self._edges()
        )
        return ModeStatistics(*(x.T.reshape(self.source_thresholds.shape) for x in found))

    def to_frame(self) -> pd.DataFrame:
        """One row per operating point: conditions, scores, choices and thresholds."""
        import pandas as pd

        columns = self._columns()
        links = {"source": self.source_thresholds, "relay": self.relay_thresholds}
        for link in list(links)[: 2 if self.scenario.retries else 1]:
            for n, edges in enumerate(mode_first(links[link]), start=1):
                columns[f"{link}_threshold_{n}"] = edges
        return pd.DataFrame(columns)

    def lookup_table(self) -> pd.DataFrame:
        """What goes into a radio: each used mode's name, and the reported SNR at which it starts.

        A mode is used from `from_snr_db` up to the next row's. Below the first, nothing is sent.
        """
        import pandas as pd

        return pd.DataFrame(self._lookup_columns())

    def save_lookup_table(self, path: PathLike) -> None:
        """Write `lookup_table` as a CSV file."""
        columns = self._lookup_columns()
        write_csv(path, [list(columns), *zip(*columns.values(), strict=True)])

    def _columns(self) -> dict[str, Any]:
        results = {name: getattr(self, name) for name in (*SCORES, "feasible")} | dict(self.choices)
        return self.scenario._columns() | {name: np.ravel(x) for name, x in results.items()}

    def _lookup_columns(self) -> dict[str, list[Any]]:
        """One row per operating point, link and used mode, in rising SNR."""
        scenario = self.scenario
        edges = self._edges()[: 2 if scenario.retries else 1].transpose(2, 0, 1)
        upper = np.concatenate([edges[..., 1:], np.full_like(edges[..., :1], np.inf)], axis=-1)
        point, link, mode = np.nonzero(edges < upper)
        with np.errstate(divide="ignore"):
            from_db = np.round(10 * np.log10(edges[point, link, mode]), _DECIMALS)
        conditions = scenario._columns()
        alike = len(np.unique(list(conditions.values()), axis=1).T) < len(edges)
        apart = {"point": np.arange(len(edges)), **self.choices} if alike else {}
        first, last = (
            {name: np.ravel(values)[point].tolist() for name, values in x.items()}
            for x in (conditions | {"feasible": self.feasible}, apart)
        )
        return first | {
            "try": [("first", "retry")[k] for k in link],
            "mode": [scenario.modes.names[n] for n in mode],
            "rate": scenario.modes.rate[mode].tolist(),
            "from_snr_db": from_db.tolist(),
            **last,
        }

    def _table(self) -> Table:
        columns = {k: v for k, v in self._columns().items() if k not in self.choices}
        title = f"{self.scheme}: {self.scenario._summary()}{self.scenario.flat().caveat}"
        return Table(title, columns)


def evaluate(
    scenario: Scenario, source_thresholds: ArrayLike, relay_thresholds: ArrayLike | None = None
) -> Design:
    """Score thresholds of your own. Without `relay_thresholds` nothing is resent.

    Thresholds are lower edges in linear SNR and must not decrease along the last axis, the
    mode. Equal neighbours leave the lower mode unused; `inf` switches off the top modes. The
    other axes broadcast with the scenario. The scores are given even where the target is missed.

    >>> edges = [1, 2, 4, 20, 80]
    >>> design = evaluate(Scenario.on_line(snr_db=10), edges, edges)
    >>> print(f"{design.efficiency:.3f} {design.feasible}")
    1.396 True
    """
    check_scenario(scenario)
    count = len(scenario.modes)
    source = _checked_thresholds("source_thresholds", source_thresholds, count)
    if relay_thresholds is None:
        scenario, relay = scenario._with(retries=0), np.zeros(count)
    else:
        relay = _checked_thresholds("relay_thresholds", relay_thresholds, count)
    scenario = scenario._broadcast_with(
        source_thresholds=source.shape[:-1], relay_thresholds=relay.shape[:-1]
    )
    flat = (mode_first(np.broadcast_to(x, (*scenario.shape, count))) for x in (source, relay))
    return score("Own thresholds", scenario, scenario.flat(), *flat)


def score(
    scheme: str,
    scenario: Scenario,
    network: Network,
    source: Array,
    relay: Array,
    exists: Array | bool = True,
    **choices: Array,
) -> Design:
    """Build the design from flat thresholds. Where none `exists`, it has no efficiency."""

    def shaped(flat: Array) -> Array:
        return checks.frozen(flat.T.reshape(scenario.shape + flat.shape[:-1]))[()]

    efficiency, plr, strict_plr, goodput = network.scores(source, relay)
    design = Design(
        scheme,
        scenario,
        source_thresholds=shaped(np.where(source < FAR, source, np.inf)),
        relay_thresholds=shaped(np.where(relay < FAR, relay, np.inf)),
        efficiency=shaped(np.where(exists, efficiency, np.nan)),
        plr=shaped(plr),
        strict_plr=shaped(strict_plr),
        goodput=shaped(np.where(exists, goodput, np.nan)),
        feasible=shaped(exists & (plr <= network.p_loss * SLACK)),
        choices={name: shaped(value) for name, value in choices.items()},
    )
    scenario.modes._review(design)
    network.review()
    return design


def mode_first(thresholds: Array) -> Array:
    return thresholds.reshape(-1, thresholds.shape[-1]).T


def _checked_thresholds(name: str, value: ArrayLike, count: int) -> Array:
    edges = checks.numbers(name, value, "linear SNRs, 0 or more", lambda x: x >= 0)
    if edges.shape[-1:] != (count,):
        raise ValueError(f"{name} needs {count} edges, one per mode, last; got shape {edges.shape}")
    rows = edges.reshape(-1, count)
    bad = (rows[:, 1:] < rows[:, :-1]).any(axis=1) | (rows[:, 0] >= FAR)
    if bad.any():
        raise ValueError(
            f"{name} must start finite and never decrease; got {rows[bad][0].tolist()}"
        )
    return edges
