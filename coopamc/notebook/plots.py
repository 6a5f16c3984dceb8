"""One look for all figures: each scheme keeps its colour, dash and marker."""

from __future__ import annotations

import math
import textwrap
from typing import Any

import matplotlib as mpl
import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ..design import Design
from ..simulation import Estimate

SNR_LABEL = "Mean S-D SNR (dB)"
EFFICIENCY_LABEL = "Spectral efficiency (bit/symbol)"

# In inches. A column of print, or a phone, shrinks this by a third, which the type survives.
WIDTH = 5.4

# The Okabe-Ito colours, which colour-blind eyes tell apart; markers and dashes do so in grey.
_SCHEMES: dict[str, tuple[str, str, str, Any]] = {
    "cooperative": ("Cooperative ARQ", "#0072B2", "o", "-"),
    "steps": ("Steps 1-7", "#0072B2", "o", "-"),  # The same scheme, when set beside the optimum.
    "midway": ("Cooperative ARQ, d = 0.5", "#999933", "D", (0, (5, 1, 1, 1))),
    "amc_only": ("AMC alone", "#000000", "s", "--"),
    "fixed_rate": ("Fixed rate", "#D55E00", "v", "-."),
    "traditional": ("Traditional ARQ", "#009E73", "^", (0, (6, 1.5))),
    "liu": ("Liu et al. [3]", "#E69F00", "x", ":"),
    "optimal": ("Optimum, paper's loss", "#CC79A7", "P", (0, (4, 1, 1, 1, 1, 1))),
    "strict": ("Optimum, strict loss", "#882255", "*", (0, (2, 1))),
    "goodput": ("Optimum for goodput", "#332288", "d", (0, (7, 1.5, 1, 1.5))),
}
# For curves that differ in a parameter and not in the scheme.
_VARIANTS: list[tuple[str, str, Any]] = [
    ("#0072B2", "o", "-"),
    ("#999933", "D", (0, (5, 1, 1, 1))),
    ("#AA4499", "<", (0, (3, 1.5))),
    ("#555555", "h", (0, (1, 1))),
    ("#44AA99", ">", (0, (8, 2))),
    ("#332288", "d", (0, (3, 1, 1, 1, 1, 1))),
]


def use_style() -> None:
    """Start from matplotlib's defaults, so that a personal matplotlibrc changes nothing."""
    mpl.style.use("default")
    mpl.rcParams.update(
        {
            "font.size": 11,
            "axes.titlesize": 11,
            "axes.grid": True,
            "axes.axisbelow": True,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.xmargin": 0.02,
            "grid.color": "0.9",
            "legend.frameon": False,
            "legend.handlelength": 2.6,
            "legend.columnspacing": 1.2,
            "legend.fontsize": 10.5,
            "lines.linewidth": 1.8,
            "lines.markersize": 5,
            "pdf.fonttype": 42,
            "svg.hashsalt": "coopamc",
        }
    )


def figure(*labels: tuple[str, str], height: float = 3.8) -> tuple[Figure, Any]:
    """A figure with one panel per (x label, y label); by default, efficiency against SNR."""
    labels = labels or ((SNR_LABEL, EFFICIENCY_LABEL),)
    return _labelled(blank(WIDTH if len(labels) == 1 else 8.4, height), 1, labels)


def panels(*labels: tuple[str, str], height: float = 2.6) -> tuple[Figure, Any]:
    """Like `figure`, with the panels below each other, so that they stay legible on a phone."""
    return _labelled(blank(WIDTH, 0.3 + height * len(labels)), len(labels), labels)


def _labelled(fig: Figure, rows: int, labels: tuple[tuple[str, str], ...]) -> tuple[Figure, Any]:
    axes = fig.subplots(rows, len(labels) // rows)
    for ax, (xlabel, ylabel) in zip(fig.axes, labels, strict=True):
        ax.set(xlabel=xlabel, ylabel=ylabel)
    return fig, axes


def style(kind: str | int) -> dict[str, Any]:
    """Plot options for a scheme's name, or for the k-th of several variants."""
    label, *look = (
        _SCHEMES[kind] if isinstance(kind, str) else (None, *_VARIANTS[kind % len(_VARIANTS)])
    )
    return dict(zip(("color", "marker", "linestyle"), look, strict=True)) | {"label": label}


def curve(ax: Axes, x: ArrayLike, y: ArrayLike, kind: str | int, **options: Any) -> None:
    """Plot a line in the `style` of `kind`. Markers are kept for simulated and measured points."""
    look: dict[str, Any] = {**style(kind), "marker": "", **options}
    ax.plot(x, y, **look)


def error_bars(ax: Axes, x: ArrayLike, estimate: Estimate, kind: str | int) -> None:
    """Simulated points in the `style` of `kind`. A value of 0 has its bar but no marker."""
    look: Any = style(kind) | {"label": None, "linestyle": "", "markerfacecolor": "white"}
    ax.vlines(x, estimate.low, estimate.high, color=look["color"], linewidth=1)
    ax.plot(x, np.where(estimate.value > 0, estimate.value, np.nan), **look)


def note_floor(ax: Axes, *designs: Design) -> None:
    """Say why a curve is missing, where an error floor puts the target out of reach."""
    floor = designs[0].scenario.modes.floors.min()
    if floor and (missing := dict.fromkeys(x.scheme for x in designs if not np.all(x.feasible))):
        cause = f"the error floor of {floor:.2g} puts the target out of reach"
        text = f"{' and '.join(missing)}: no curve where {cause}"
        box = {"fc": "white", "ec": "0.7"}
        ax.text(
            0.03, 0.97, textwrap.fill(text, 32), transform=ax.transAxes, va="top", size=9, bbox=box
        )


def add_legend(fig: Figure) -> None:
    """One legend above all panels, where no data can be under it."""
    entries: dict[str, Any] = {}
    for ax in (x for x in fig.axes if not x.get_legend()):
        handles, labels = ax.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    if entries and not fig.legends:
        fitting = int(fig.get_figwidth() / (0.6 + 0.078 * max(map(len, entries))))
        rows = math.ceil(len(entries) / max(fitting, 1))
        fig.set_figheight(fig.get_figheight() + 0.22 * (rows - 1))
        columns = math.ceil(len(entries) / rows)
        fig.legend(entries.values(), entries, loc="outside upper center", ncols=columns)


def plain(text: str) -> str:
    """A user's text as a label: never mathematics, and never hidden by a leading underscore."""
    return ("\u200b" if text.startswith("_") else "") + text.replace("$", r"\$")


def target_axis(ax: Axes, least: float) -> None:
    """A log-odds x axis from `least` to 0.999, which spreads out both ends."""
    small = 10.0 ** np.arange(-1, math.floor(math.log10(least)) - 1, -1)
    roomy = len(ax.figure.axes) < 3 and len(small) < 4
    ticks = (
        [*small, 0.5, 0.9, 0.99, 0.999] if roomy else [*small[:: 1 + len(small) // 3], 0.9, 0.999]
    )
    ticks = [x for x in ticks if x >= least * 0.999]
    ax.set_xscale("logit")
    ax.set_xticks(ticks, [f"{x:g}" for x in ticks])
    ax.set_xlim(least, 0.999)
    ax.minorticks_off()


def blank(width: float, height: float) -> Figure:
    fig = Figure(figsize=(width, height), layout="constrained")
    FigureCanvasAgg(fig)
    return fig
