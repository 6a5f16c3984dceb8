"""Pictures of modes: their PER curves, and their intervals under the SNR density."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..fading import Fading
from ..fading.choice import fading_pair
from ..modem.fitting import FittedTable
from ..modem.table import MeasuredTable
from ..modes import ModeTable
from ..plumbing.checks import Array
from . import figures
from .plots import BLUE, plain, use_style

POINTS_PER_CURVE = 400

# The picture of the density: its axis around the mean SNR, and heights as multiples of its peak.
_DB_BELOW_MEAN = 22
_DB_ABOVE_MEAN = 12
_LABEL_HEIGHT = 1.08
_AXES_HEIGHT = 1.18
# The opacity of a mode's shading grows from about the first of these by up to the second.
_LEAST_OPACITY = 0.1
_OPACITY_RANGE = 0.6
# How many points of the axis a label covers. A narrower interval gets none.
_POINTS_FOR_NUMBER = 12
_POINTS_FOR_OUTAGE = 72

# The picture of the error curves. Sizes are in inches.
_PANEL_WIDTH = 1.6
_PANEL_HEIGHT = 1.7
_ROOM_BESIDE_PANELS = 0.4
_ROOM_ABOVE_AND_BELOW = 1.1
_MANY_MODES = 16
_LAST_LOG_PER = -12  # A natural logarithm: a curve is drawn down to a PER of about 6e-6.
_MARGIN_DB = 1


def shade_modes(ax: Axes, mean_db: float, edges: Array, fading_m: Any = 1) -> None:
    """Plot the density of the SNR in dB, with each used mode's interval shaded and numbered.

    Args:
        ax: The axes to draw on.
        mean_db: The link's mean SNR.
        edges: The modes' thresholds, as linear SNRs.
        fading_m: The Nakagami m, or a fading model. Of an (S-D, R-D) pair, the first is drawn.

    >>> import coopamc as ca
    >>> from coopamc import notebook as nb
    >>> fig, ax = nb.figure(("SNR (dB)", "Probability per dB"))
    >>> nb.shade_modes(ax, 10, ca.mode_thresholds(10, 1e-3))
    >>> [label.get_text() for label in ax.texts]
    ['outage', '1', '2', '3', '4', '5']
    """
    axis_db = mean_db + np.linspace(-_DB_BELOW_MEAN, _DB_ABOVE_MEAN, POINTS_PER_CURVE)
    fading, _ = fading_pair(fading_m)
    density = density_per_db(axis_db, mean_db, fading)
    paint_modes(ax, axis_db, density, edges)
    ax.set(ylim=(0, _AXES_HEIGHT * density.max()))
    ax.grid(False)


def density_per_db(axis_db: Array, mean_db: float, fading: Fading) -> Array:
    """The probability density of the SNR in dB, at each point of `axis_db`."""
    gain = 10 ** ((axis_db - mean_db) / 10)
    gain_per_db = gain * np.log(10) / 10
    return np.exp(fading.log_density(gain)) * gain_per_db


def paint_modes(ax: Axes, axis_db: Array, density: Array, edges: Array) -> None:
    """Plot `density`, and shade and label the intervals between the linear thresholds `edges`."""
    # Modes count from 1 here, and 0 is the outage below the lowest threshold.
    mode_at_point = np.searchsorted(edges, 10 ** (axis_db / 10), side="right")
    for mode in np.unique(mode_at_point):
        if mode == 0:
            label = "outage"
            points_for_label = _POINTS_FOR_OUTAGE
            opacity = 0.0
        else:
            label = str(mode)
            points_for_label = _POINTS_FOR_NUMBER
            opacity = _LEAST_OPACITY + _OPACITY_RANGE * mode / len(edges)

        points = np.flatnonzero(mode_at_point == mode)
        # The band takes in the next band's first point, so that no gap shows between them.
        band = slice(points[0], points[-1] + 2)
        band_db = axis_db[band]
        outline_db = [band_db[0], *band_db, band_db[-1]]
        outline_height = [0, *density[band], 0]
        ax.fill(outline_db, outline_height, color=BLUE, alpha=opacity, linewidth=0)
        if points[0] > 0:
            ax.axvline(band_db[0], color="0.4", linewidth=0.6)
        if len(points) > points_for_label:
            ax.text(band_db.mean(), _LABEL_HEIGHT * density.max(), label, ha="center", size=10)
    ax.plot(axis_db, density, color="black", linewidth=1.2)


def plot_modes(table: ModeTable) -> Figure:
    """A figure with a panel for each mode's error curve.

    Args:
        table: The modes. If they come from measured points, those are drawn too.

    >>> import coopamc as ca
    >>> len(plot_modes(ca.HIPERLAN2).axes)
    5
    """
    return error_curves(table, figures.blank)


def error_curves(table: ModeTable, new_figure: Callable[[float, float], Figure]) -> Figure:
    """The picture of `plot_modes`, on the figure that `new_figure(width, height)` makes."""
    use_style()
    most_columns = 3 if len(table) < _MANY_MODES else 5
    columns = min(len(table), most_columns)
    rows = math.ceil(len(table) / columns)
    width = max(_PANEL_WIDTH * columns + _ROOM_BESIDE_PANELS, figures.WIDTH)
    height = _PANEL_HEIGHT * rows + _ROOM_ABOVE_AND_BELOW
    fig = new_figure(width, height)
    axes = fig.subplots(rows, columns, sharey=True, squeeze=False).ravel()
    for mode in range(len(table)):
        _plot_mode(axes[mode], table, mode)
    for spare in axes[len(table) :]:
        spare.remove()
    fig.supxlabel("SNR (dB)", fontsize="medium")
    fig.supylabel("Packet error rate", fontsize="medium")
    figures.add_legend(fig)
    return fig


def _plot_mode(ax: Axes, table: ModeTable, mode: int) -> None:
    """One panel of `plot_modes`. `mode` counts from 0."""
    # By eq. (1), ln PER = ln a - g SNR. The axis runs from the knee to a small PER, and its two
    # lower bounds keep it from collapsing where a is near 1 or below.
    g = table.g[mode]
    first_snr = max(table.knee[mode], 0.1 / g)
    last_snr = max(table.log_a[mode] - _LAST_LOG_PER, 1) / g
    start_db = 10 * np.log10(first_snr) - _MARGIN_DB
    end_db = 10 * np.log10(last_snr)
    title = plain(table.names[mode])
    curve_label = "Eq. (1)"

    if isinstance(table, FittedTable):
        fit = table.fits[mode]
        ignored = ~fit.used & (fit.per > 0) & (fit.snr_db >= start_db)
        ax.plot(fit.snr_db[fit.used], fit.per[fit.used], "ko", ms=3, label="Fitted points")
        ax.plot(fit.snr_db[ignored], fit.per[ignored], "x", c="0.5", ms=4, label="Other points")
        title += f"\noff by ≤ {fit.error_db:.2f} dB"
    if isinstance(table, MeasuredTable):
        measured_db, measured_per, _ = table.points[mode]
        shown = (measured_per > 0) & (measured_db >= start_db)
        ax.plot(measured_db[shown], measured_per[shown], "ko", ms=3, label="Measured points")
        end_db = measured_db[shown].max(initial=end_db) + _MARGIN_DB
        curve_label = "The model"

    snr_db = np.linspace(start_db, end_db, POINTS_PER_CURVE)
    per = np.exp(table.curves.log_per(mode, 10 ** (snr_db / 10)))
    ax.plot(snr_db, per, color=BLUE, label=curve_label, zorder=1)
    ax.set(yscale="log", ylim=(1e-7, 2), yticks=[1e-6, 1e-4, 1e-2, 1], title=title)
    ax.minorticks_off()
