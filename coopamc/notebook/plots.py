"""One look for all figures: each scheme keeps its colour, dash and marker."""

from __future__ import annotations

import math
import textwrap
from typing import Any, NamedTuple

import matplotlib as mpl
import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ..design import Design
from ..simulation import Estimate

#: The label of an axis of mean SNRs from the source to the destination.
SNR_LABEL = "Mean S-D SNR (dB)"
#: The label of an axis of spectral efficiencies.
EFFICIENCY_LABEL = "Spectral efficiency (bit/symbol)"

BLUE = "#0072B2"
VERMILION = "#D55E00"


class _Look(NamedTuple):
    """How a curve is drawn. The fields are options of matplotlib's `plot`."""

    color: str
    marker: str
    linestyle: Any  # A name, or (offset, (length of a dash, length of a gap, ...)).
    label: str | None = None


# Colours that colour-blind eyes tell apart; markers and dashes do so in grey.
_SCHEMES = {
    "cooperative": _Look(BLUE, "o", "-", "Cooperative ARQ"),
    "steps": _Look(BLUE, "o", "-", "Joint design"),  # The same scheme, set beside the optimum.
    "midway": _Look("#999933", "D", (0, (5, 1, 1, 1)), "Cooperative ARQ, d = 0.5"),
    "amc_only": _Look("#000000", "s", "--", "AMC alone"),
    "fixed_rate": _Look(VERMILION, "v", "-.", "Fixed rate"),
    "traditional": _Look("#009E73", "^", (0, (6, 1.5)), "Traditional ARQ"),
    "liu": _Look("#E69F00", "x", ":", "Liu et al. [3]"),
    "optimal": _Look("#CC79A7", "P", (0, (4, 1, 1, 1, 1, 1)), "Optimum, paper's loss"),
    "strict": _Look("#882255", "*", (0, (2, 1)), "Optimum, strict loss"),
    "goodput": _Look("#332288", "d", (0, (7, 1.5, 1, 1.5)), "Optimum for goodput"),
}
# For curves that differ in a parameter and not in the scheme.
_VARIANTS = [
    _Look(BLUE, "o", "-"),
    _Look("#999933", "D", (0, (5, 1, 1, 1))),
    _Look("#AA4499", "<", (0, (3, 1.5))),
    _Look("#555555", "h", (0, (1, 1))),
    _Look("#44AA99", ">", (0, (8, 2))),
    _Look("#332288", "d", (0, (3, 1, 1, 1, 1, 1))),
]

# Journals refuse matplotlib's usual Type 3 fonts. The salt makes an SVG file repeatable.
FILE_SETTINGS: dict[Any, Any] = {"pdf.fonttype": 42, "ps.fonttype": 42, "svg.hashsalt": "coopamc"}
_STYLE: dict[Any, Any] = FILE_SETTINGS | {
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
}

_LETTERS_PER_LINE_OF_NOTE = 32
_ZERO_WIDTH_SPACE = "\u200b"
_LARGEST_TARGET_SHOWN = 0.999


def use_style() -> None:
    """Start from matplotlib's defaults, so that a personal matplotlibrc changes nothing."""
    mpl.style.use("default")
    mpl.rcParams.update(_STYLE)


def add_style() -> None:
    """In a script, which has no set-up cell, apply the style to what the user has not set."""
    is_in_use = mpl.rcParams["svg.hashsalt"] == _STYLE["svg.hashsalt"]
    if is_in_use:
        return
    for name, value in _STYLE.items():
        if mpl.rcParams[name] == mpl.rcParamsDefault[name]:
            mpl.rcParams[name] = value


def style(kind: str | int) -> dict[str, Any]:
    """The colour, marker, dashes and label of a curve, as options of matplotlib's `plot`.

    Args:
        kind: A scheme: "cooperative", "steps", "midway", "amc_only", "fixed_rate", "traditional",
            "liu", "optimal", "strict" or "goodput". Or 0, 1, 2, ... for curves that differ in a
            parameter; these have no label, and their looks repeat after six.

    >>> style("amc_only")
    {'color': '#000000', 'marker': 's', 'linestyle': '--', 'label': 'AMC alone'}
    """
    if isinstance(kind, str):
        return _SCHEMES[kind]._asdict()
    return _VARIANTS[kind % len(_VARIANTS)]._asdict()


def curve(ax: Axes, x: ArrayLike, y: ArrayLike, kind: str | int, **options: Any) -> None:
    """Plot a line without markers, which are kept for simulated and measured points.

    Args:
        ax: The axes to draw on.
        x: The points' horizontal positions.
        y: Their heights.
        kind: A scheme's name or a variant's number, as for `style`.
        options: Options of matplotlib's `plot`, which override that style.

    >>> from coopamc import notebook as nb
    >>> fig, ax = nb.figure()
    >>> nb.curve(ax, [0, 10, 20], [0.1, 1.3, 3.2], "amc_only", label="No relay")
    """
    look = style(kind)
    look["marker"] = ""
    look.update(options)
    ax.plot(x, y, **look)


def error_bars(ax: Axes, x: ArrayLike, estimate: Estimate, kind: str | int) -> None:
    """Plot simulated points as hollow markers, with their confidence intervals as bars.

    A value of 0 has its bar but no marker.

    Args:
        ax: The axes to draw on.
        x: The points' horizontal positions.
        estimate: One score of a `Simulation`, with a value for each point.
        kind: A scheme's name or a variant's number, as for `style`.

    >>> import coopamc as ca
    >>> from coopamc import notebook as nb
    >>> simulated = ca.simulate(ca.amc_only(ca.Scenario.on_line([10, 20])), 1000)
    >>> fig, ax = nb.figure()
    >>> nb.error_bars(ax, [10, 20], simulated.efficiency, "amc_only")
    """
    look = style(kind)
    look.update(label=None, linestyle="", markerfacecolor="white")
    ax.vlines(x, estimate.low, estimate.high, color=look["color"], linewidth=1)
    positive_values = np.where(estimate.value > 0, estimate.value, np.nan)
    ax.plot(x, positive_values, **look)


def note_floor(ax: Axes, *designs: Design) -> None:
    """Write on the plot why a curve is missing, if an error floor puts the target out of reach.

    Nothing is written if some mode has no floor, or if all designs are feasible everywhere.

    Args:
        ax: The axes on which the designs are drawn.
        designs: One or more designs with the same mode table.

    >>> import coopamc as ca
    >>> from coopamc import notebook as nb
    >>> fig, ax = nb.figure()
    >>> nb.note_floor(ax, ca.amc_only(ca.Scenario.on_line([0, 10])))
    >>> len(ax.texts)  # The default modes have no floor.
    0
    """
    lowest_floor = designs[0].scenario.modes.floors.min()
    schemes_with_gaps = []
    for design in designs:
        if not np.all(design.feasible) and design.scheme not in schemes_with_gaps:
            schemes_with_gaps.append(design.scheme)
    if lowest_floor == 0 or not schemes_with_gaps:
        return

    cause = f"the error floor of {lowest_floor:.2g} puts the target out of reach"
    sentence = f"{' and '.join(schemes_with_gaps)}: no curve where {cause}"
    text = textwrap.fill(sentence, _LETTERS_PER_LINE_OF_NOTE)
    top_left = (0.03, 0.97)
    box = {"facecolor": "white", "edgecolor": "0.7"}
    ax.text(*top_left, text, transform=ax.transAxes, va="top", size=9, bbox=box)


def plain(text: str) -> str:
    r"""A user's text as a label that matplotlib shows as it was typed.

    Args:
        text: Any text. Matplotlib would take what stands between dollar signs for mathematics,
            and would leave a label that starts with an underscore out of the legend.

    >>> print(plain("from $1 to $2"))
    from \$1 to \$2
    """
    label = text.replace("$", r"\$")
    if label.startswith("_"):
        return _ZERO_WIDTH_SPACE + label
    return label


def target_axis(ax: Axes, least: float) -> None:
    """Make the x axis a log-odds scale of error targets, which spreads out both ends.

    Args:
        ax: The axes to change.
        least: The left end of the axis. The right end is 0.999.

    >>> from coopamc import notebook as nb
    >>> fig, ax = nb.figure(("Source target", "Efficiency"))
    >>> nb.target_axis(ax, 1e-3)
    >>> [label.get_text() for label in ax.get_xticklabels()]
    ['0.1', '0.01', '0.001', '0.5', '0.9', '0.99', '0.999']
    """
    lowest_exponent = math.floor(math.log10(least))
    decades = 10.0 ** np.arange(-1, lowest_exponent - 1, -1)  # 0.1, 0.01, ...
    has_room_for_all = len(ax.figure.axes) <= 2 and len(decades) <= 3
    if has_room_for_all:
        ticks = [*decades, 0.5, 0.9, 0.99, _LARGEST_TARGET_SHOWN]
    else:
        stride = 1 + len(decades) // 3  # It leaves three decades at most.
        ticks = [*decades[::stride], 0.9, _LARGEST_TARGET_SHOWN]
    just_below_least = 0.999 * least  # Rounding must not drop a tick at the end of the axis.
    ticks = [tick for tick in ticks if tick >= just_below_least]

    ax.set_xscale("logit")
    ax.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    ax.set_xlim(least, _LARGEST_TARGET_SHOWN)
    ax.minorticks_off()
