"""Pictures of modes: their PER curves, and their intervals under the SNR density."""

from __future__ import annotations

import math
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
from .plots import WIDTH, add_legend, blank, plain, use_style


def shade_modes(ax: Axes, mean_db: float, edges: Array, fading_m: Any = 1) -> None:
    """The density of the SNR in dB, with each used mode's interval shaded and numbered."""
    axis_db = mean_db + np.linspace(-22, 12, 400)
    peak = paint_modes(ax, axis_db, mean_db, edges, fading_pair(fading_m)[0])
    ax.set(ylim=(0, 1.18 * peak))
    ax.grid(False)


def paint_modes(
    ax: Axes, axis_db: Array, mean_db: float, edges: Array, fading: Fading, peak: float = 0
) -> float:
    """As `shade_modes`, on a given axis and scaled to any `peak`. Returns the height."""
    gain = 10 ** ((axis_db - mean_db) / 10)
    density = np.exp(fading.log_density(gain)) * gain * np.log(10) / 10
    if peak:
        density *= peak / density.max()
    mode = np.searchsorted(edges, gain * 10 ** (mean_db / 10), side="right")
    for n in np.unique(mode):
        inside = np.flatnonzero(mode == n)
        x, y = (values[inside[0] : inside[-1] + 2] for values in (axis_db, density))
        shade = (0.1 + 0.6 * n / len(edges)) * (n > 0)
        ax.fill([x[0], *x, x[-1]], [0, *y, 0], color="#0072B2", alpha=shade, lw=0)
        if inside[0]:
            ax.axvline(x[0], color="0.4", lw=0.6)
        if len(inside) > (12 if n else 72):
            ax.text(x.mean(), 1.08 * density.max(), str(n) if n else "outage", ha="center", size=10)
    ax.plot(axis_db, density, color="k", lw=1.2)
    return float(density.max())


def plot_modes(table: ModeTable) -> Figure:
    """A panel per mode with its error curve, and the measured points if the table has any."""
    use_style()
    columns = min(len(table), 3 if len(table) < 16 else 5)
    rows = math.ceil(len(table) / columns)
    fig = blank(max(1.6 * columns + 0.4, WIDTH), 1.7 * rows + 1.1)
    axes = fig.subplots(rows, columns, sharey=True, squeeze=False).ravel()
    for n, ax in enumerate(axes[: len(table)]):
        end_db = 10 * np.log10(max(table.log_a[n] + 12, 1) / table.g[n])
        start_db = 10 * np.log10(max(table.knee[n], 0.1 / table.g[n])) - 1
        title, label = plain(table.names[n]), "Eq. (1)"
        if isinstance(table, FittedTable):
            fit = table.fits[n]
            ignored = ~fit.used & (fit.per > 0) & (fit.snr_db >= start_db)
            ax.plot(fit.snr_db[fit.used], fit.per[fit.used], "ko", ms=3, label="Fitted points")
            ax.plot(fit.snr_db[ignored], fit.per[ignored], "x", c="0.5", ms=4, label="Other points")
            title += f"\noff by ≤ {fit.error_db:.2f} dB"
        if isinstance(table, MeasuredTable):
            measured_db, per, _ = table.points[n]
            shown = (per > 0) & (measured_db >= start_db)
            ax.plot(measured_db[shown], per[shown], "ko", ms=3, label="Measured points")
            end_db, label = max(end_db, measured_db[shown].max(initial=end_db) + 1), "The model"
        snr_db = np.linspace(start_db, end_db, 400)
        per = np.exp(table.curves.log_per(n, 10 ** (snr_db / 10)))
        ax.plot(snr_db, per, color="#0072B2", label=label, zorder=1)
        ax.set(yscale="log", ylim=(1e-7, 2), yticks=[1e-6, 1e-4, 1e-2, 1], title=title)
        ax.minorticks_off()
    for ax in axes[len(table) :]:
        ax.remove()
    fig.supxlabel("SNR (dB)", fontsize="medium")
    fig.supylabel("Packet error rate", fontsize="medium")
    add_legend(fig)
    return fig
