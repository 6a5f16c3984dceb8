"""Helpers for the notebooks, which import this as `nb`. It loads matplotlib."""

from .cells import agree, compare, folded, say, show, table, where
from .export import save
from .figures import figure, panels
from .marking import check
from .mode_plots import plot_modes, shade_modes
from .plots import (
    EFFICIENCY_LABEL,
    SNR_LABEL,
    curve,
    error_bars,
    note_floor,
    plain,
    style,
    target_axis,
)
from .published import overlay
from .setup import parameters
from .sliders import explorer, explorer_picture

__all__ = [
    "EFFICIENCY_LABEL",
    "SNR_LABEL",
    "agree",
    "check",
    "compare",
    "curve",
    "error_bars",
    "explorer",
    "explorer_picture",
    "figure",
    "folded",
    "note_floor",
    "overlay",
    "panels",
    "parameters",
    "plain",
    "plot_modes",
    "save",
    "say",
    "shade_modes",
    "show",
    "style",
    "table",
    "target_axis",
    "where",
]
