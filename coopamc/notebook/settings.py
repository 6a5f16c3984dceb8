"""The notebooks' parameters: their defaults, their checks, and what follows from them."""

import difflib
import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ..modem import read_modes
from ..modes import HIPERLAN2, HIPERLAN2_SIX, ModeTable
from ..plumbing import checks
from ..plumbing.checks import Array
from ..scenario import Scenario, mean_snr_db
from .published import read_points
from .values import read_value

BUILT_IN_MODES = {"hiperlan2": HIPERLAN2, "hiperlan2_six": HIPERLAN2_SIX}
MAX_SNR_POINTS = 2001
# A folder that holds this file, and all below it, takes only the figures of the defaults.
PAPER_ONLY_MARK = ".paper-only"
# Rounding must neither add a last step of almost no length nor show in the SNRs.
_NEGLIGIBLE_PART_OF_STEP = 1e-9
_SNR_DECIMALS = 10
# How much an unknown name must resemble a parameter's to earn a hint, as difflib measures it.
_ALIKE_FOR_HINT = 0.5


@dataclass(frozen=True)
class Parameters:
    """Checked parameters, whose defaults are the paper's. docs/commands.md explains each one.

    Numbers may arrive as text, such as "1e-3" or "[0.5, 0.8]".
    """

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
    reading: str = "A"
    published: str = ""

    def __post_init__(self) -> None:
        for name in NAMES:
            value = read_value(name, getattr(self, name))
            object.__setattr__(self, name, value)  # A frozen class refuses plain assignment.
        if self.d_compare:
            allowed = "a list of positions, each at least 0 and below 1"
            checks.numbers("d_compare", self.d_compare, allowed, lambda d: (d >= 0) & (d < 1))
        self.scenario()  # Making one checks the SNR axis, the modes and the model's numbers.
        if self.published:
            read_points(self.published)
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
        """The mode table that `modes` names: a built-in one, or that of a file."""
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
        """The SNR axis, with both of its ends. Its last step may be shorter than the others."""
        low = mean_snr_db("snr_min_db", self.snr_min_db)
        high = mean_snr_db("snr_max_db", self.snr_max_db)
        if high <= low:
            raise ValueError(f"snr_max_db must be above snr_min_db, {low:g}; got {high:g}")
        least = (high - low) / (MAX_SNR_POINTS - 1)
        allowed = f"at least {least:g} for this range, which is {MAX_SNR_POINTS:,} points"
        step = checks.number("snr_step_db", self.snr_step_db, allowed, lambda db: db >= least)

        steps = max(math.ceil((high - low) / step - _NEGLIGIBLE_PART_OF_STEP), 1)
        all_but_last = np.round(low + step * np.arange(steps), _SNR_DECIMALS)
        return np.append(all_but_last, high)

    def coarse_snr_db(self, intervals: int) -> Array:
        """The same range in this many equal steps, for sweeps whose points are costly."""
        return np.linspace(self.snr_min_db, self.snr_max_db, intervals + 1)

    def scenario(self, **changes: Any) -> Scenario:
        """The sweep that the parameters describe. `changes` are arguments of `Scenario.on_line`."""
        arguments: dict[str, Any] = {
            "snr_db": self.snr_db,
            "d": self.d,
            "alpha": self.alpha,
            "p_loss": self.p_loss,
            "retries": self.retries,
            "fading_m": self.fading_m,
            "modes": self.table,
        }
        arguments.update(changes)
        return Scenario.on_line(**arguments)

    @property
    def changed(self) -> dict[str, Any]:
        """The parameters that affect results and differ from their defaults."""
        changed = {}
        for name, default in _DEFAULTS.items():
            value = getattr(self, name)
            if name != "out_dir" and value != default:
                changed[name] = value
        return changed

    @property
    def is_paper(self) -> bool:
        """Whether the numbers quoted in the notebooks' prose apply to this run."""
        return not self.changed


_DEFAULTS = {field.name: field.default for field in fields(Parameters)}
NAMES = tuple(_DEFAULTS)


def is_paper_only(folder: Path) -> bool:
    """Whether this folder, or one above it, is marked as keeping the paper's figures."""
    full = folder.expanduser().resolve()
    return any((place / PAPER_ONLY_MARK).exists() for place in (full, *full.parents))


def is_default(name: str, value: Any) -> bool:
    """Whether `name` is a parameter, and `value` can be read and is its default."""
    if name not in _DEFAULTS:
        return False
    try:
        return bool(read_value(name, value) == _DEFAULTS[name])
    except ValueError:
        return False


def check_names(names: Iterable[str], allowed: Collection[str]) -> None:
    """Refuse the first name that is not allowed, and suggest the one that may have been meant."""
    for name in names:
        if name in allowed:
            continue
        closest = difflib.get_close_matches(name.lower(), allowed, n=1, cutoff=_ALIKE_FOR_HINT)
        hint = f" Did you mean {closest[0]!r}?" if closest else ""
        raise ValueError(f"unknown parameter {name!r}.{hint} Allowed: {', '.join(sorted(allowed))}")
