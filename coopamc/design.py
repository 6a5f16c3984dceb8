"""A pair of threshold sets with its scores: the one evaluator behind every scheme."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import metrics
from .average_per import FAR
from .plumbing import checks
from .plumbing.checks import Array
from .plumbing.display import ShownAsTable, Table
from .plumbing.files import PathLike, write_csv
from .plumbing.lookup import lookup_columns
from .plumbing.sweep import NetworkSweep
from .scenario import Scenario, check_scenario

if TYPE_CHECKING:
    import pandas as pd

MERITS = ("efficiency", "plr", "strict_plr", "goodput")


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
        """`waits`, `drops` and `wait_frames`: the protocols that eq. (2) bounds from below."""
        network, edges = self.scenario.flat(), self.flat_thresholds()
        if network.memory and network.memory.lasting:
            raise ValueError(
                "relay_outage needs fresh fading in every frame: a memory with retry = 0 and no "
                f"Lutz link; got {self.scenario.memory} and {self.scenario.summary()}"
            )

        def readings(points: slice) -> tuple[Array, ...]:
            part = network[points]
            source, relay = part.usage(*edges[..., points])
            waiting = replace(relay, log_active=np.zeros(len(part)))
            omitted = metrics.omitted_efficiency(part, source, relay)
            return metrics.efficiency(part, source, waiting), omitted, relay.log_active

        waits, omitted, log_active = network.in_chunks(readings, cost=8)
        drops = np.ravel(self.efficiency) + omitted
        with np.errstate(over="ignore"):
            results = np.where(np.isnan(drops), np.nan, waits), drops, np.expm1(-log_active)
        return RelayOutage(*(x.reshape(self.scenario.shape)[()] for x in results))

    def flat_thresholds(self) -> Array:
        return np.stack([mode_first(self.source_thresholds), mode_first(self.relay_thresholds)])

    def _mode_statistics(self, link: int) -> ModeStatistics:
        network, edges = self.scenario.flat(), self.flat_thresholds()[link]
        channel = (network.direct, network.relay)[link]
        mass, errors, log_tail = network.in_chunks(lambda x: channel[x].mode_intervals(edges[:, x]))
        probability = np.exp(log_tail) * mass + 0.0  # Adding zero turns -0.0 into 0.0.
        if network.memory:
            usage = network.usage(*self.flat_thresholds())[link]
            mass, errors = usage.share, usage.errors
        per = np.divide(errors, mass, out=np.zeros_like(mass), where=mass > 0)
        shape = self.source_thresholds.shape
        return ModeStatistics(*(x.T.reshape(shape) for x in (probability, per)))

    def to_frame(self) -> "pd.DataFrame":
        """One row per operating point: conditions, scores, choices and thresholds."""
        import pandas as pd

        columns = self._columns()
        links = {"source": self.source_thresholds, "relay": self.relay_thresholds}
        for link in list(links)[: 2 if self.scenario.retries else 1]:
            for n, edges in enumerate(mode_first(links[link]), start=1):
                columns[f"{link}_threshold_{n}"] = edges
        return pd.DataFrame(columns)

    def lookup_table(self) -> "pd.DataFrame":
        """What goes into a radio: each used mode's name, and the reported SNR at which it starts.

        A mode is used from `from_snr_db` up to the next row's. Below the first, nothing is sent.
        """
        import pandas as pd

        return pd.DataFrame(lookup_columns(self))

    def save_lookup_table(self, path: PathLike) -> None:
        """Write `lookup_table` as a CSV file."""
        columns = lookup_columns(self)
        write_csv(path, [list(columns), *zip(*columns.values(), strict=True)])

    def _columns(self) -> dict[str, Any]:
        results = {name: getattr(self, name) for name in (*MERITS, "feasible")} | dict(self.choices)
        return self.scenario.columns() | {name: np.ravel(x) for name, x in results.items()}

    def _table(self) -> Table:
        columns = {k: v for k, v in self._columns().items() if k not in self.choices}
        return Table(
            f"{self.scheme}: {self.scenario.summary()}{self.scenario.goodput_note()}", columns
        )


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
        scenario, relay = scenario.without_retries(), np.zeros(count)
    else:
        relay = _checked_thresholds("relay_thresholds", relay_thresholds, count)
    scenario = scenario.broadcast_with(
        source_thresholds=source.shape[:-1], relay_thresholds=relay.shape[:-1]
    )
    flat = (mode_first(np.broadcast_to(x, (*scenario.shape, count))) for x in (source, relay))
    return score("Own thresholds", scenario, *flat)


def score(
    scheme: str,
    scenario: Scenario,
    source: Array,
    relay: Array,
    exists: Array | bool = True,
    **choices: Array,
) -> Design:
    """Build the design from flat thresholds. Where none `exists`, it has no efficiency."""
    network = scenario.flat()

    def shaped(flat: Array) -> Array:
        return checks.frozen(flat.T.reshape(scenario.shape + flat.shape[:-1]))[()]

    efficiency, plr, strict_plr, goodput = merits(network, source, relay)
    design = Design(
        scheme,
        scenario,
        source_thresholds=shaped(np.where(source < FAR, source, np.inf)),
        relay_thresholds=shaped(np.where(relay < FAR, relay, np.inf)),
        efficiency=shaped(np.where(exists, efficiency, np.nan)),
        plr=shaped(plr),
        strict_plr=shaped(strict_plr),
        goodput=shaped(np.where(exists, goodput, np.nan)),
        feasible=shaped(exists & (plr <= network.p_loss * (1 + 1e-6))),
        choices={name: shaped(value) for name, value in choices.items()},
    )
    scenario.modes.review(design)
    return design


def merits(network: NetworkSweep, source: Array, relay: Array) -> list[Array]:
    """The four scores named in `MERITS`."""
    if network.memory:
        return network.memory.merits(network, source, relay)

    def of_chunk(points: slice) -> tuple[Array, ...]:
        part = network[points]
        usage = part.usage(source[:, points], relay[:, points])
        formulas = metrics.efficiency, metrics.loss_rate, metrics.strict_loss_rate, metrics.goodput
        return tuple(formula(part, *usage) for formula in formulas)

    return network.in_chunks(of_chunk, cost=8)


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
