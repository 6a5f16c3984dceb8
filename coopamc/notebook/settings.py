"""The notebooks' parameters: their defaults, and strict reading of whatever papermill delivers."""

import ast
import difflib
import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ..modem import read_modes
from ..modem.arrays import MODELS
from ..modes import HIPERLAN2, HIPERLAN2_SIX, ModeTable
from ..plumbing import checks
from ..plumbing.checks import Array
from ..scenario import Scenario, mean_snr_db

BUILT_IN_MODES = {"hiperlan2": HIPERLAN2, "hiperlan2_six": HIPERLAN2_SIX}
MAX_SNR_POINTS = 2001
_COUNTS = {"packets": (1000, 10**9), "seed": (0, 2**53)}
# A folder that holds this file, and all below it, takes only the figures of the defaults.
PAPER_ONLY_MARK = ".paper-only"


@dataclass(frozen=True)
class Parameters:
    """Checked parameters. Numbers may arrive as text, such as "1e-3" or "[0.5, 0.8]"."""

    d: float = 0.2
    d_compare: tuple[float, ...] = (0.5,)
    alpha: float = 4
    p_loss: float = 1e-3
    retries: int = 1
    modes: str = "hiperlan2"
    fading_m: float | tuple[float, float] = 1
    snr_min_db: float = 0
    snr_max_db: float = 30
    snr_step_db: float = 0.25
    packets: int = 1_000_000
    seed: int = 0
    out_dir: str = ""
    model: str = "fit"

    def __post_init__(self) -> None:
        for field in fields(self):
            object.__setattr__(self, field.name, _read(field.name, getattr(self, field.name)))
        if self.d_compare:
            allowed = "a list of positions, each at least 0 and below 1"
            checks.numbers("d_compare", self.d_compare, allowed, lambda x: (x >= 0) & (x < 1))
        self.scenario()
        if self.out_dir:
            self.check_folder(Path(self.out_dir))

    def check_folder(self, folder: Path) -> None:
        """Refuse to write the results of other parameters over the paper's figures."""
        if self.changed and is_paper_only(folder):
            raise ValueError(
                f"{folder} keeps the figures of the paper's parameters, and this run changes "
                f"{', '.join(self.changed)}; write to another folder, such as runs/mine"
            )

    @cached_property
    def table(self) -> ModeTable:
        """The mode table that `modes` names."""
        if self.modes.lower() in BUILT_IN_MODES:
            if self.model != "fit":
                raise ValueError(
                    f"model={self.model} needs a file of curves; modes is {self.modes}"
                )
            return BUILT_IN_MODES[self.modes.lower()]
        path = Path(self.modes).expanduser()
        if not path.is_file():
            raise ValueError(
                f"modes must be {', '.join(BUILT_IN_MODES)} or a mode file; got {self.modes!r}, "
                f"and there is no file {path.absolute()}"
            )
        return read_modes(path, self.model)  # type: ignore[arg-type]

    @cached_property
    def snr_db(self) -> Array:
        """The SNR axis, with both of its ends."""
        low, high = (mean_snr_db(end, getattr(self, end)) for end in ("snr_min_db", "snr_max_db"))
        if high <= low:
            raise ValueError(f"snr_max_db must be above snr_min_db, {low:g}; got {high:g}")
        least = (high - low) / (MAX_SNR_POINTS - 1)
        allowed = f"at least {least:g} for this range, which is {MAX_SNR_POINTS:,} points"
        step = checks.number("snr_step_db", self.snr_step_db, allowed, lambda x: x >= least)
        count = max(math.ceil((high - low) / step - 1e-9), 1)
        return np.append(np.round(low + step * np.arange(count), 10), high)

    def coarse_snr_db(self, intervals: int) -> Array:
        """The same range in equal steps, for sweeps whose points are costly."""
        return np.linspace(self.snr_min_db, self.snr_max_db, intervals + 1)

    def scenario(self, **changes: Any) -> Scenario:
        """The sweep that the parameters describe; `changes` are arguments of `on_line`."""
        names = ("snr_db", "d", "alpha", "p_loss", "retries", "fading_m")
        given: Any = {name: getattr(self, name) for name in names} | {"modes": self.table}
        return Scenario.on_line(**given | changes)

    @property
    def changed(self) -> dict[str, Any]:
        """The parameters that affect results and differ from their defaults."""
        values = {f.name: getattr(self, f.name) for f in fields(self) if f.name != "out_dir"}
        return {name: x for name, x in values.items() if x != getattr(Parameters, name)}

    @property
    def is_paper(self) -> bool:
        """Whether the numbers quoted in the notebooks' prose apply to this run."""
        return not self.changed


def is_paper_only(folder: Path) -> bool:
    full = folder.expanduser().resolve()
    return any((x / PAPER_ONLY_MARK).exists() for x in (full, *full.parents))


def is_default(name: str, value: Any) -> bool:
    try:
        return bool(_read(name, value) == getattr(Parameters, name))
    except (ValueError, AttributeError):
        return False


def check_names(names: Iterable[str], allowed: Collection[str]) -> None:
    for name in (x for x in names if x not in allowed):
        close = difflib.get_close_matches(name.lower(), allowed, n=1, cutoff=0.5)
        hint = f" Did you mean {close[0]!r}?" if close else ""
        raise ValueError(f"unknown parameter {name!r}.{hint} Allowed: {', '.join(sorted(allowed))}")


def _read(name: str, value: Any) -> Any:
    if name in ("modes", "out_dir"):
        if isinstance(value, bool) or not isinstance(value, str | int | Path):
            raise ValueError(f"{name} must be a name or a path; got {value!r}")
        return str(value)
    if name == "model":
        checks.one_of(name, value, *MODELS)
        return value
    if isinstance(value, str) and value.strip().startswith(("[", "(")):
        try:
            value = ast.literal_eval(value.strip())
        except (ValueError, SyntaxError, TypeError):
            raise ValueError(f"{name}: a list looks like [0.5, 0.8]; got {value!r}") from None
    listed = isinstance(value, list | tuple)
    if name == "d_compare" or (listed and name == "fading_m"):
        return tuple(_number(name, x) for x in (value if listed else [value]))
    if listed:
        hint = "; d_compare takes more positions for Fig. 2" if name == "d" else ""
        raise ValueError(f"{name} must be one number; got {value!r}{hint}")
    number = _number(name, value)
    return checks.whole_number(name, number, *_COUNTS[name]) if name in _COUNTS else number


def _number(name: str, value: Any) -> float:
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"{name} must be a finite number such as 0.2 or 1e-3; got {value!r}")
    return int(number) if number.is_integer() and abs(number) <= 2**53 else number
