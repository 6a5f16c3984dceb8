"""The table of transmission modes: their rates, and their error curves of eq. (1)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from decimal import Context, Decimal
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .curves import Curves
from .fading.link import link_under
from .plumbing import checks
from .plumbing.checks import Array
from .plumbing.display import ShownAsTable, Table
from .plumbing.files import PathLike, write_csv
from .plumbing.read_only import read_only

if TYPE_CHECKING:
    import pandas as pd

MAX_MODES = 128
# Modes of one rate are sorted by the SNR that they need for this PER.
_SORTING_PER = 0.1
# This many digits give back a float exactly.
_ALL_DIGITS = Context(prec=17)


@read_only("Make a new one with ModeTable(rate, a, g), ModeTable.from_curves or read_modes")
class ModeTable(ShownAsTable):
    """The modes of a modem. Mode n has PER = min(1, a exp(-g snr)), eq. (1).

    Modes are sorted by rate. Of two with the same rate, the one that needs less SNR comes
    last, where the threshold rules prefer it.

    Args:
        rate: information bits per symbol, one value per mode.
        a: the factor in eq. (1).
        g: the slope in eq. (1), for linear SNR (Es/N0).
        names: labels; "mode 1", "mode 2" and so on, in the order given, if left out.
        log_a: ln a, in place of `a`, for codes so sharp that `a` overflows.

    Attributes:
        knee: the SNR up to which every packet fails, the paper's Γ = ln(a)/g.
        curves: eq. (1) as the package's other modules use it.

    >>> modes = ModeTable(rate=[1, 2], a=[90, 50], g=[3.5, 0.7])
    >>> modes.per(4.0).round(6).tolist()
    [7.5e-05, 1.0]
    """

    rate: Array
    a: Array
    log_a: Array
    g: Array
    names: tuple[str, ...]
    curves: Curves
    knee: Array
    # What averages these curves over fading.
    _link: Callable[..., Any] = staticmethod(link_under)

    def __init__(
        self,
        rate: ArrayLike,
        a: ArrayLike | None = None,
        g: ArrayLike | None = None,
        names: Sequence[str] | None = None,
        *,
        log_a: ArrayLike | None = None,
    ) -> None:
        if (a is None) == (log_a is None):
            raise ValueError("a mode table needs exactly one of a and log_a")
        rate = _column("rate", rate, 1e-6, 1e6)
        g = _column("g", g, 1e-12, 1e12)
        if log_a is None:
            a = _column("a", a, 1e-300, np.finfo(float).max)
            log_a = np.log(a)
        else:
            log_a = _column("log_a", log_a, -690, 1e5)
            with np.errstate(over="ignore"):
                a = np.exp(log_a)
        lengths = {"rate": len(rate), "a": len(a), "g": len(g)}
        if names is None:
            names = [f"mode {n + 1}" for n in range(len(rate))]
        else:
            names = list(names)
            lengths["names"] = len(names)
        if len(set(lengths.values())) > 1:
            raise ValueError(f"{', '.join(lengths)} need one entry per mode; got lengths {lengths}")

        needed_snr = (log_a - np.log(_SORTING_PER)) / g
        order = np.lexsort((-needed_snr, rate))  # By rate first.
        self.rate = checks.frozen(rate[order])
        self.a = checks.frozen(a[order])
        self.log_a = checks.frozen(log_a[order])
        self.g = checks.frozen(g[order])
        self.names = tuple(str(names[n]) for n in order)
        self.curves = self._curves()
        self.knee = checks.frozen(self.curves.knee)

    @classmethod
    def from_curves(
        cls,
        rate: ArrayLike,
        snr_db: Any,
        per: Any,
        names: Sequence[str] | None = None,
        *,
        model: Literal["measured", "fit"] = "measured",
    ) -> ModeTable:
        """A table from measured error curves, held in arrays.

        Args:
            rate: information bits per symbol, one value per mode.
            snr_db: the SNRs (Es/N0) of each curve, or one axis that all share.
            per: one curve per mode. The curves may differ in length.
            names: a label for each mode.
            model: "measured" follows the points, and "fit" fits eq. (1) to them.

        >>> modes = ModeTable.from_curves([1], [2, 3, 4], [[0.5, 0.08, 0.004]])
        >>> modes.per([1, 10**0.3]).round(3).tolist()
        [[1.0], [0.08]]
        """
        from .modem.arrays import table_from_arrays  # It builds on this module.

        return table_from_arrays(rate, snr_db, per, names, model)

    def __len__(self) -> int:
        return len(self.rate)

    def per(self, snr: ArrayLike) -> Array:
        """Eq. (1): the PER of every mode; the last axis is the mode.

        Args:
            snr: linear SNRs, in any shape.

        >>> HIPERLAN2.per(4.0).round(3).tolist()
        [0.0, 0.0, 0.079, 1.0, 1.0]
        """
        snr = checks.numbers("snr", snr, "linear SNR, 0 or more", lambda x: x >= 0)
        every_mode = np.arange(len(self))
        return np.exp(self.curves.log_per(every_mode, snr[..., None]))

    def to_frame(self) -> pd.DataFrame:
        """One row per mode.

        >>> HIPERLAN2.to_frame()["knee_db"].round(1).tolist()
        [-1.5, 1.1, 4.0, 10.2, 16.0]
        """
        import pandas as pd

        return pd.DataFrame(self._columns())

    def save(self, path: PathLike) -> None:
        """Write the CSV file `mode, rate, a, g`, as in `HIPERLAN2.save("modes.csv")`.

        Args:
            path: the file, which `read_modes` reads back. One that exists is replaced.
        """
        factors = self.a.tolist()
        for mode in np.flatnonzero(np.isinf(self.a)):  # Too large for a float, but not for a file.
            factors[mode] = Decimal(self.log_a[mode]).exp(_ALL_DIGITS)
        rows = zip(self.names, self.rate.tolist(), factors, self.g.tolist(), strict=True)
        write_csv(path, [("mode", "rate", "a", "g"), *rows])

    @property
    def floors(self) -> Array:
        """The PER that each mode keeps at any SNR, which is 0 for eq. (1)."""
        return self.curves.floors.copy()

    def _curves(self) -> Curves:
        return Curves(self.log_a, self.g)

    def _review(self, design: Any) -> None:
        """Called with each design. A measured table warns here if it relies on guesses."""

    def _columns(self) -> dict[str, Any]:
        with np.errstate(divide="ignore"):
            knee_db = 10 * np.log10(self.knee)
        coefficients = {"a": self.a, "log_a": self.log_a, "g": self.g}
        return {"mode": self.names, "rate": self.rate, **coefficients, "knee_db": knee_db}

    def _table(self) -> Table:
        title = "Modes: PER = min(1, a·exp(−g·SNR))"
        return Table(title, self._columns(), digits=5, max_rows=MAX_MODES)

    def __repr__(self) -> str:
        # A built-in table is the default of several functions, whose help must stay short.
        return _BUILT_IN.get(self) or str(self)


def _column(name: str, values: Any, low: float, high: float) -> Array:
    """The argument called `name`, checked as one number for each mode."""
    allowed = f"a list of 1 to {MAX_MODES} numbers, each from {low:g} to {high:g}"
    column = checks.numbers(name, values, allowed, lambda x: (x >= low) & (x <= high))
    if column.ndim != 1 or len(column) > MAX_MODES:
        raise ValueError(f"{name} must be {allowed}; got shape {column.shape}")
    return column


def _hiperlan2(without: str = "") -> ModeTable:
    """The coefficients of Liu, Zhou and Giannakis for 1080-bit packets, `without` one mode."""
    rows = [
        ("BPSK 1/2", 0.5, 274.7229, 7.9932),
        ("QPSK 1/2", 1.0, 90.2514, 3.4998),
        ("QPSK 3/4", 1.5, 67.6181, 1.6883),
        ("16-QAM 9/16", 2.25, 50.1222, 0.6644),
        ("16-QAM 3/4", 3.0, 53.3987, 0.3756),
        ("64-QAM 3/4", 4.5, 35.3508, 0.0900),
    ]
    kept = [(name, *numbers) for name, *numbers in rows if name != without]
    names, rate, a, g = zip(*kept, strict=True)
    return ModeTable(rate, a, g, names)


# Both tables circulate, and we could not open the one that the paper cites (docs/assumptions.md).
HIPERLAN2 = _hiperlan2(without="16-QAM 9/16")
HIPERLAN2_SIX = _hiperlan2()
_BUILT_IN = {HIPERLAN2: "HIPERLAN2", HIPERLAN2_SIX: "HIPERLAN2_SIX"}
