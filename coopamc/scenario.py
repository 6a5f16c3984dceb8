"""The operating conditions: link SNRs, loss target, retry limit, modes and fading."""

from __future__ import annotations

import copy
import math
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from .average_per import Link
from .fading import Fading
from .fading.choice import (
    PAIR,
    FadingChoice,
    fading_model,
    fading_pair,
    warn_if_it_could_be_a_sweep,
)
from .modes import HIPERLAN2, ModeTable
from .network import Network
from .plumbing import checks
from .plumbing.checks import Array
from .plumbing.display import ShownAsTable, Table
from .sweep import chunks

MAX_RETRIES = 32


@runtime_checkable
class ChannelMemory(Protocol):
    """What a scenario needs from `coopamc.Memory`."""

    def _applied_to(self, network: Network, own_retry: bool) -> Network:
        """The network that scores thresholds under this memory."""

    def _columns(self) -> dict[str, float]:
        """What a table shows of it."""


class Scenario(checks.SetOnce, ShownAsTable):
    """One operating point, or a sweep of them. The SNRs and `p_loss` broadcast as in NumPy.

    Args:
        sd_db: mean SNR of the fading source-destination link, -100 to 200 dB.
        rd_db: mean SNR of the fading relay-destination link.
        sr_db: SNR of the source-relay link; `inf` makes it perfect.
        p_loss: the largest packet loss rate allowed.
        retries: how often the relay may resend a packet, the paper's N_r.
        modes: the modem, shared by source and relay.
        fading_m: Nakagami m, 0.5 to 200; 1 is Rayleigh. A pair sets (S-D, R-D) apart. It is not
            swept: make a scenario for each m.
        fading: in place of `fading_m`, a model such as `Rice(6)`, or a pair of models and m's.
        sr_fading: a model or an m for the source-relay link, which otherwise does not fade.
        memory: a `Memory`. Without one, reports are perfect and every try meets fresh fading.

    Attributes:
        shape: the shape of the sweep, and of every result computed from it.

    >>> Scenario(sd_db=[0, 10, 20], rd_db=14, sr_db=38).shape
    (3,)
    """

    _how_to_change = (
        "Make a new one with the values that you want, as in Scenario.on_line(snr_db=10, d=0.5) "
        "or Scenario(sd_db=10, rd_db=14, sr_db=38, retries=2)"
    )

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
        given = {
            "sd_db": mean_snr_db("sd_db", sd_db),
            "rd_db": checks.numbers(
                "rd_db", rd_db, "finite and -100 dB or more", lambda x: (x >= -100) & (x < np.inf)
            ),
            "sr_db": checks.numbers("sr_db", sr_db, "in dB, or ±inf", lambda x: ~np.isnan(x)),
            "p_loss": checks.probabilities("p_loss", p_loss),
        }
        self.shape = checks.sweep_shape(len(modes), **{k: v.shape for k, v in given.items()})
        self.sd_db, self.rd_db, self.sr_db, self.p_loss = (
            np.broadcast_to(value, self.shape)[()] for value in given.values()
        )
        self.retries = checks.whole_number("retries", retries, 0, MAX_RETRIES)
        self.modes = modes
        if fading is not None and (isinstance(fading_m, PAIR) or fading_m != 1):
            raise ValueError(f"give fading or fading_m, not both; got {fading!r} and {fading_m!r}")
        name, choice = ("fading_m", fading_m) if fading is None else ("fading", fading)
        self.fading = fading_pair(choice, name)
        warn_if_it_could_be_a_sweep(choice, name, self.shape)
        self.fading_m: Any = tuple(choice) if isinstance(choice, PAIR) else choice
        self.sr_fading = None if sr_fading is None else fading_model(sr_fading, "sr_fading")
        if memory is not None and not isinstance(memory, ChannelMemory):
            raise TypeError(f"memory must be a Memory, such as Memory(0.99, 0.9); got {memory!r}")
        self.memory, self.own_retry = memory, False
        self._geometry: dict[str, Array] = {}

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

        `snr_db` is the mean S-D SNR and `alpha` the path-loss exponent. Both broadcast, as
        does `d`.

        >>> s = Scenario.on_line(snr_db=10, d=0.2)
        >>> print(f"{s.rd_db:.1f} dB, {s.sr_db:.1f} dB")
        13.9 dB, 38.0 dB
        """
        checks.instance("modes", modes, ModeTable, "HIPERLAN2 or read_modes(path)")
        snr_db, p_loss = mean_snr_db("snr_db", snr_db), checks.probabilities("p_loss", p_loss)
        d = checks.numbers("d", d, "at least 0 and below 1", lambda x: (x >= 0) & (x < 1))
        alpha = checks.numbers("alpha", alpha, "in (0, 100]", lambda x: (x > 0) & (x <= 100))
        checks.sweep_shape(
            len(modes), snr_db=snr_db.shape, d=d.shape, alpha=alpha.shape, p_loss=p_loss.shape
        )
        with np.errstate(divide="ignore"):
            rd_db, sr_db = (snr_db - 10 * alpha * np.log10(span) for span in (1 - d, d))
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
        """ε_n, the PER of the source-relay link; the last axis is the mode."""
        snr, per = (
            np.ravel(linear_snr(self.sr_db)),
            np.empty((math.prod(self.shape), len(self.modes))),
        )
        link = self._link(self.sr_fading or self.fading[0], np.maximum(snr, 1e-30))
        for part in chunks(link):
            per[part] = (
                link[part].fixed_mode_per().T if self.sr_fading else self.modes.per(snr[part])
            )
        per[np.ravel(self.sr_db) == np.inf] = 0  # A perfect link has no error floor either.
        return per.reshape(*self.shape, -1)

    def without_relay(self) -> Scenario:
        """The same conditions with the source resending, as in Corollary 1.

        It resends over its own link, and always has the packet. Under a memory, it resends into
        its own fade.

        >>> print(Scenario.on_line(snr_db=10, d=0.5).without_relay().rd_db)
        10.0
        """
        return self._with(
            rd_db=self.sd_db,
            sr_db=np.broadcast_to(np.inf, self.shape)[()],
            fading_m=self.fading_m[0] if isinstance(self.fading_m, tuple) else self.fading_m,
            fading=(self.fading[0],) * 2,
            sr_fading=None,
            own_retry=True,
            _geometry=self._geometry and self._geometry | {"d": np.zeros(())},
        )

    def flat(self) -> Network:
        """The same conditions in the form that the functions of the equations take."""
        direct, relay = map(self._link, self.fading, map(linear_snr, (self.sd_db, self.rd_db)))
        epsilon = np.ascontiguousarray(self.epsilon.reshape(-1, len(self.modes)).T)
        network = Network(self.modes, direct, relay, epsilon, np.ravel(self.p_loss), self.retries)
        return self.memory._applied_to(network, self.own_retry) if self.memory else network

    def _link(self, fading: Fading, mean: Array) -> Link:
        return self.modes._link(self.modes.curves, fading, np.ravel(mean))

    def _with(self, **changes: Any) -> Scenario:
        scenario = copy.copy(self)
        vars(scenario).update(changes)
        return scenario

    def _broadcast_with(self, **shapes: tuple[int, ...]) -> Scenario:
        shape = checks.sweep_shape(len(self.modes), scenario=self.shape, **shapes)
        swept = ("sd_db", "rd_db", "sr_db", "p_loss")
        return self._with(
            shape=shape, **{name: np.broadcast_to(getattr(self, name), shape)[()] for name in swept}
        )

    def _columns(self) -> dict[str, Array]:
        """What tells the points apart, one flat column each."""
        links = self._geometry or {"rd_db": self.rd_db, "sr_db": self.sr_db}
        columns: dict[str, Any] = {"snr_db": self.sd_db, **links, "p_loss": self.p_loss}
        columns |= self.memory._columns() if self.memory else {}
        return {name: np.broadcast_to(value, self.shape).ravel() for name, value in columns.items()}

    def _summary(self) -> str:
        fading = " / ".join(dict.fromkeys(map(repr, self.fading))) + " fading"
        fading += f", {self.sr_fading!r} on S-R" if self.sr_fading else ""
        points = f", {math.prod(self.shape):,} points" if self.shape else ""
        return f"{len(self.modes)} modes, retries = {self.retries}, {fading}{points}"

    def _table(self) -> Table:
        links = {"rd_db": self.rd_db, "sr_db": self.sr_db}
        return Table(f"Scenario: {self._summary()}", self._columns() | links)


def check_scenario(scenario: Any) -> None:
    checks.instance("scenario", scenario, Scenario, "Scenario.on_line(snr_db=10)")


def mean_snr_db(name: str, value: ArrayLike) -> Array:
    return checks.numbers(name, value, "from -100 to 200 dB", lambda x: (x >= -100) & (x <= 200))


def linear_snr(snr_db: ArrayLike) -> Array:
    # A relay next to the destination can have thousands of dB; past 300 nothing changes.
    return 10 ** (np.minimum(snr_db, 300) / 10)
