"""The operating conditions: link SNRs, loss target, retransmission limit, modes and fading."""

from __future__ import annotations

import copy
import math
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from .average_per import Link
from .fading import Fading, Rayleigh
from .fading.choice import (
    PAIR,
    FadingChoice,
    fading_model,
    fading_pair,
    one_choice,
    warn_if_it_could_be_a_sweep,
)
from .modes import HIPERLAN2, ModeTable
from .network import Network
from .plumbing import checks
from .plumbing.checks import Array
from .plumbing.display import ShownAsTable, Table
from .plumbing.read_only import read_only
from .sweep import chunks

MAX_RETRIES = 32
LOWEST_SNR_DB = -100
HIGHEST_SNR_DB = 200
# A relay next to the destination can have thousands of dB, but past this nothing changes.
_PERFECT_DB = 300
# Stands in for a mean SNR of 0, which cannot be divided by.
_LEAST_MEAN = 1e-30


@runtime_checkable
class ChannelMemory(Protocol):
    """What a scenario needs from `coopamc.Memory`."""

    def _applied_to(self, network: Network, own_retry: bool) -> Network:
        """The network that scores thresholds under this memory."""

    def _columns(self) -> dict[str, float]:
        """What a table shows of it."""


@read_only(
    "Make a new one with the values that you want, as in Scenario.on_line(snr_db=10, d=0.5) "
    "or Scenario(sd_db=10, rd_db=14, sr_db=38, retries=2)",
    arguments=("snr_db", "d", "alpha"),
)
class Scenario(ShownAsTable):
    """One operating point, or a sweep of them. The SNRs and `p_loss` broadcast as in NumPy.

    Args:
        sd_db: mean SNR of the fading source-destination link, -100 to 200 dB.
        rd_db: mean SNR of the fading relay-destination link.
        sr_db: SNR of the source-relay link; `inf` makes it perfect.
        p_loss: the largest packet loss rate allowed.
        retries: the most retransmissions of one packet, the paper's N_r.
        modes: the modem, shared by source and relay.
        fading_m: Nakagami m, 0.5 to 200; 1 is Rayleigh. A pair sets (S-D, R-D) apart. It is not
            swept: make a scenario for each m.
        fading: in place of `fading_m`, a model such as `Rice(6)`, or a pair of models and m's.
        sr_fading: a model or an m for the source-relay link, which otherwise does not fade.
        memory: a `Memory`. Without one, the channel state information (CSI) is perfect, and
            the transmissions fade independently.

    Attributes:
        shape: the shape of the sweep, and of every result computed from it.

    >>> Scenario(sd_db=[0, 10, 20], rd_db=14, sr_db=38).shape
    (3,)
    """

    shape: tuple[int, ...]
    sd_db: Array
    rd_db: Array
    sr_db: Array
    p_loss: Array
    retries: int
    modes: ModeTable
    fading: tuple[Fading, Fading]  # (S-D, R-D)
    fading_m: Any  # The argument as it was given, which may be a model.
    sr_fading: Fading | None
    memory: ChannelMemory | None
    own_retry: bool  # Whether the source retransmits; see `without_relay`.

    def __init__(
        self,
        sd_db: ArrayLike,
        rd_db: ArrayLike,
        sr_db: ArrayLike,
        *,
        p_loss: ArrayLike = 1e-3,
        retries: int = 1,
        modes: ModeTable = HIPERLAN2,
        fading_m: FadingChoice = 1,
        fading: FadingChoice | None = None,
        sr_fading: float | Fading | None = None,
        memory: ChannelMemory | None = None,
    ) -> None:
        checks.instance("modes", modes, ModeTable, "HIPERLAN2 or read_modes(path)")
        sd_db = mean_snr_db("sd_db", sd_db)
        rd_db = checks.numbers("rd_db", rd_db, f"finite and {LOWEST_SNR_DB} dB or more", _is_rd_db)
        sr_db = checks.numbers("sr_db", sr_db, "in dB, or ±inf", lambda x: ~np.isnan(x))
        p_loss = checks.probabilities("p_loss", p_loss)
        self.shape = checks.sweep_shape(
            len(modes), sd_db=sd_db.shape, rd_db=rd_db.shape, sr_db=sr_db.shape, p_loss=p_loss.shape
        )
        self.sd_db = _spread(sd_db, self.shape)
        self.rd_db = _spread(rd_db, self.shape)
        self.sr_db = _spread(sr_db, self.shape)
        self.p_loss = _spread(p_loss, self.shape)
        self.retries = checks.whole_number("retries", retries, 0, MAX_RETRIES)
        self.modes = modes

        name, choice = one_choice(fading_m, fading)
        self.fading = fading_pair(choice, name)
        warn_if_it_could_be_a_sweep(choice, name, self.shape)
        self.fading_m = tuple(choice) if isinstance(choice, PAIR) else choice
        self.sr_fading = None if sr_fading is None else fading_model(sr_fading, "sr_fading")

        if memory is not None and not isinstance(memory, ChannelMemory):
            raise TypeError(f"memory must be a Memory, such as Memory(0.99, 0.9); got {memory!r}")
        self.memory = memory
        self.own_retry = False
        self._geometry: dict[str, Array] = {}  # d and alpha, if `on_line` made this.

    @classmethod
    def on_line(
        cls,
        snr_db: ArrayLike,
        d: ArrayLike = 0.2,
        alpha: ArrayLike = 4,
        p_loss: ArrayLike = 1e-3,
        retries: int = 1,
        modes: ModeTable = HIPERLAN2,
        fading_m: FadingChoice = 1,
        *,
        fading: FadingChoice | None = None,
        sr_fading: float | Fading | None = None,
        memory: ChannelMemory | None = None,
    ) -> Scenario:
        """The paper's geometry: the relay stands a fraction `d` of the way to the destination.

        Args:
            snr_db: the mean S-D SNR. It broadcasts with `d`, `alpha` and `p_loss`.
            d: the relay's position, from 0 at the source to just under 1.
            alpha: the path-loss exponent.

        The other arguments are those of `Scenario`.

        >>> s = Scenario.on_line(snr_db=10, d=0.2)
        >>> print(f"{s.rd_db:.1f} dB, {s.sr_db:.1f} dB")
        13.9 dB, 38.0 dB
        """
        checks.instance("modes", modes, ModeTable, "HIPERLAN2 or read_modes(path)")
        snr_db = mean_snr_db("snr_db", snr_db)
        p_loss = checks.probabilities("p_loss", p_loss)
        d = checks.numbers("d", d, "at least 0 and below 1", lambda x: (x >= 0) & (x < 1))
        alpha = checks.numbers("alpha", alpha, "in (0, 100]", lambda x: (x > 0) & (x <= 100))
        checks.sweep_shape(
            len(modes), snr_db=snr_db.shape, d=d.shape, alpha=alpha.shape, p_loss=p_loss.shape
        )
        rd_db = snr_db - 10 * alpha * np.log10(1 - d)  # γ̄_2 = P (1 - d)^-α
        with np.errstate(divide="ignore"):  # At d = 0 the link is perfect.
            sr_db = snr_db - 10 * alpha * np.log10(d)  # γ_sr = P d^-α
        scenario = cls(
            snr_db,
            rd_db,
            sr_db,
            p_loss=p_loss,
            retries=retries,
            modes=modes,
            fading_m=fading_m,
            fading=fading,
            sr_fading=sr_fading,
            memory=memory,
        )
        return scenario._with(_geometry={"d": d, "alpha": alpha})

    @property
    def epsilon(self) -> Array:
        """ε_n, the PER of the source-relay link; the last axis is the mode.

        >>> Scenario(sd_db=0, rd_db=4, sr_db=12).epsilon.round(2).tolist()
        [0.0, 0.0, 0.0, 0.14, 1.0]
        """
        snr = np.ravel(linear_snr(self.sr_db))
        # If this link does not fade, it only says how many points fit in a chunk.
        link = self._link(self.sr_fading or Rayleigh(), np.maximum(snr, _LEAST_MEAN))
        epsilon = np.empty((len(snr), len(self.modes)))
        for points in chunks(link):
            if self.sr_fading is None:
                epsilon[points] = self.modes.per(snr[points])  # ε_n = PER_n(γ_sr)
            else:
                epsilon[points] = link[points].fixed_mode_per().T
        is_perfect = np.ravel(self.sr_db) == np.inf
        epsilon[is_perfect] = 0  # Not even an error floor is left.
        return epsilon.reshape(*self.shape, -1)

    def without_relay(self) -> Scenario:
        """The same conditions with the source retransmitting, as in Corollary 1.

        It uses its own link, and always has the packet. Under a `Memory`, the fade that spoilt
        a transmission can then spoil the retransmission too.

        >>> print(Scenario.on_line(snr_db=10, d=0.5).without_relay().rd_db)
        10.0
        """
        direct_fading, _ = self.fading
        direct_choice = self.fading_m
        if isinstance(direct_choice, tuple):
            direct_choice, _ = direct_choice
        geometry = dict(self._geometry)
        if geometry:
            geometry["d"] = np.zeros(())
        return self._with(
            rd_db=self.sd_db,
            sr_db=_spread(np.inf, self.shape),
            fading_m=direct_choice,
            fading=(direct_fading, direct_fading),
            sr_fading=None,
            own_retry=True,
            _geometry=geometry,
        )

    def flat(self) -> Network:
        """The same conditions in the form that the functions of the equations take.

        >>> len(Scenario.on_line(snr_db=[[0], [10]], d=[0.2, 0.4, 0.6]).flat())
        6
        """
        direct_fading, relay_fading = self.fading
        network = Network(
            self.modes,
            direct=self._link(direct_fading, linear_snr(self.sd_db)),
            relay=self._link(relay_fading, linear_snr(self.rd_db)),
            epsilon=np.ascontiguousarray(self.epsilon.reshape(-1, len(self.modes)).T),
            p_loss=np.ravel(self.p_loss),
            retries=self.retries,
        )
        if self.memory is None:
            return network
        return self.memory._applied_to(network, self.own_retry)

    def _link(self, fading: Fading, mean: Array) -> Link:
        return self.modes._link(self.modes.curves, fading, np.ravel(mean))

    def _with(self, **changes: Any) -> Scenario:
        """A copy with these attributes, which the caller has checked."""
        scenario = copy.copy(self)
        vars(scenario).update(changes)
        return scenario

    def _broadcast_with(self, **shapes: tuple[int, ...]) -> Scenario:
        """A copy whose sweep also covers these arguments' shapes."""
        shape = checks.sweep_shape(len(self.modes), scenario=self.shape, **shapes)
        return self._with(
            shape=shape,
            sd_db=_spread(self.sd_db, shape),
            rd_db=_spread(self.rd_db, shape),
            sr_db=_spread(self.sr_db, shape),
            p_loss=_spread(self.p_loss, shape),
        )

    def _columns(self) -> dict[str, Array]:
        """What tells the points apart, one flat column each."""
        columns: dict[str, Any] = {"snr_db": self.sd_db}
        if self._geometry:
            columns |= self._geometry
        else:
            columns |= {"rd_db": self.rd_db, "sr_db": self.sr_db}
        columns["p_loss"] = self.p_loss
        if self.memory is not None:
            columns |= self.memory._columns()
        return {name: np.ravel(_spread(value, self.shape)) for name, value in columns.items()}

    def _summary(self) -> str:
        """What all points share, for the title of a table."""
        direct, relay = map(repr, self.fading)
        fading = direct if direct == relay else f"{direct} / {relay}"
        parts = [f"{len(self.modes)} modes", f"retries = {self.retries}", f"{fading} fading"]
        if self.sr_fading is not None:
            parts.append(f"{self.sr_fading!r} on S-R")
        if self.shape:
            parts.append(f"{math.prod(self.shape):,} points")
        return ", ".join(parts)

    def _table(self) -> Table:
        links = {"rd_db": self.rd_db, "sr_db": self.sr_db}
        return Table(f"Scenario: {self._summary()}", self._columns() | links)


def check_scenario(scenario: Any) -> None:
    checks.instance("scenario", scenario, Scenario, "Scenario.on_line(snr_db=10)")


def mean_snr_db(name: str, value: ArrayLike) -> Array:
    """The argument called `name`, checked as the mean SNR of the S-D link."""
    allowed = f"from {LOWEST_SNR_DB} to {HIGHEST_SNR_DB} dB"
    return checks.numbers(
        name, value, allowed, lambda x: (x >= LOWEST_SNR_DB) & (x <= HIGHEST_SNR_DB)
    )


def linear_snr(snr_db: ArrayLike) -> Array:
    return 10 ** (np.minimum(snr_db, _PERFECT_DB) / 10)


def _is_rd_db(value: Array) -> Array:
    return (value >= LOWEST_SNR_DB) & (value < np.inf)


def _spread(value: ArrayLike, shape: tuple[int, ...]) -> Array:
    """One value for each point of a sweep, or a plain number for a single point."""
    return np.broadcast_to(value, shape)[()]
