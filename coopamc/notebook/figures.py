"""Empty figures of a standard size, and the legend that goes above them."""

import io
import math
from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ..plumbing import checks
from . import screen
from .plots import EFFICIENCY_LABEL, SNR_LABEL, add_style

# Sizes are in inches. A column of print, or a phone, shrinks this width by a third, which the
# type survives.
WIDTH = 5.4
_SIDE_BY_SIDE_WIDTH = 8.4
_ROOM_FOR_LEGEND = 0.3
_LEGEND_ROW_HEIGHT = 0.22
_LEGEND_HANDLE_WIDTH = 0.6
_LEGEND_LETTER_WIDTH = 0.078


class _FigureShownOnce(Figure):
    """Appears once where it is displayed. A plain one would appear again as the cell ends."""

    def _ipython_display_(self) -> None:
        """IPython calls this for `display(fig)`, and for a cell that ends with the figure."""
        if not screen.in_notebook():
            print(repr(self))
            return
        image = io.BytesIO()
        # The tight box takes in what a reader added after `show` had fixed the layout.
        self.savefig(image, format="png", dpi=screen.DPI, bbox_inches="tight")
        screen.publish_picture(image.getvalue(), self.get_figwidth(), description="A figure")
        plt.close(self)


def figure(
    *labels: tuple[str, str], height: float = 3.8, width: float | None = None
) -> tuple[Figure, Any]:
    """A figure whose panels stand side by side.

    It becomes pyplot's current figure, and appears in the usual ways: at the end of the cell, or
    with `fig`, `display(fig)` or `plt.show()`. `show` adds a legend and a caption. A script that
    makes many figures and shows none should call `plt.close(fig)` on each.

    Args:
        labels: An (x label, y label) for each panel. With none, there is one panel, for
            efficiency against SNR.
        height: In inches.
        width: In inches, such as 3.5 for a journal's column. By default it suits a lesson.

    Returns:
        The figure, and its axes: one `Axes` for one panel, and otherwise an array of them.

    >>> fig, ax = figure(("Frame", "SNR (dB)"))
    >>> ax.get_xlabel()
    'Frame'
    """
    if not labels:
        labels = ((SNR_LABEL, EFFICIENCY_LABEL),)
    if width is None:
        width = WIDTH if len(labels) == 1 else _SIDE_BY_SIDE_WIDTH
    fig = blank(width, height)
    axes = fig.subplots(nrows=1, ncols=len(labels))
    _label_panels(fig, labels)
    return fig, axes


def panels(
    *labels: tuple[str, str], height: float = 2.6, width: float = WIDTH
) -> tuple[Figure, Any]:
    """A figure whose panels stand below each other, so that they stay legible on a phone.

    It appears in the same ways as one from `figure`.

    Args:
        labels: An (x label, y label) for each panel, from the top down.
        height: Of each panel, in inches.
        width: In inches.

    Returns:
        The figure and its axes, as `figure` does.

    >>> fig, (top, bottom) = panels(("SNR (dB)", "Efficiency"), ("SNR (dB)", "Loss rate"))
    >>> bottom.get_ylabel()
    'Loss rate'
    """
    fig = blank(width, _ROOM_FOR_LEGEND + height * len(labels))
    axes = fig.subplots(nrows=len(labels), ncols=1)
    _label_panels(fig, labels)
    return fig, axes


def _label_panels(fig: Figure, labels: Sequence[tuple[str, str]]) -> None:
    for ax, (xlabel, ylabel) in zip(fig.axes, labels, strict=True):
        ax.set(xlabel=xlabel, ylabel=ylabel)


def blank(width: float, height: float) -> Figure:
    """A figure with no axes yet, as pyplot's current one. Its size is in inches."""
    width = checks.number("width", width, "in inches, above 0", checks.is_positive)
    add_style()
    return plt.figure(figsize=(width, height), layout="constrained", FigureClass=_FigureShownOnce)


def off_screen(width: float, height: float) -> Figure:
    """Like `blank`, but unknown to pyplot, so that it never appears or needs a display."""
    fig = Figure(figsize=(width, height), layout="constrained")
    FigureCanvasAgg(fig)  # The canvas attaches itself to the figure.
    return fig


def add_legend(fig: Figure) -> None:
    """Put one legend above all panels, where no data can be under it.

    It lists each label once, and leaves out the panels that have a legend of their own. A figure
    that already has such a legend is left as it is.
    """
    handle_by_label: dict[str, Any] = {}
    for ax in fig.axes:
        if ax.get_legend() is None:
            handles, labels = ax.get_legend_handles_labels()
            handle_by_label.update(zip(labels, handles, strict=True))
    if fig.legends or not handle_by_label:
        return

    labels = list(handle_by_label)
    longest = max(len(label) for label in labels)
    entry_width = _LEGEND_HANDLE_WIDTH + _LEGEND_LETTER_WIDTH * longest
    most_columns = max(int(fig.get_figwidth() / entry_width), 1)
    rows = math.ceil(len(labels) / most_columns)
    columns = math.ceil(len(labels) / rows)  # As few as fill those rows evenly.
    # The figure's height already allows for the first row.
    fig.set_figheight(fig.get_figheight() + _LEGEND_ROW_HEIGHT * (rows - 1))
    fig.legend(handle_by_label.values(), labels, loc="outside upper center", ncols=columns)
