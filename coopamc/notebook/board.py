"""The explorer's picture. Its axes are drawn once, and each update paints over a copy of them."""

import io
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from ..baselines import amc_only
from ..design import Design
from ..fading import Fading
from ..joint import MAX_TARGET, cooperative_arq
from ..plumbing.checks import Array
from ..scenario import Scenario
from . import export, figures, plots
from .mode_plots import POINTS_PER_CURVE, density_per_db, paint_modes

# The mean S-D SNRs of the efficiency curves.
CURVE_DB = np.arange(0.0, 31, 2)
_TARGETS_SCANNED = 200
_FEWEST_TARGETS_FOR_A_CURVE = 5

_SIZE_INCHES = (7, 6.2)
# The axes reach at least this far, which suits every position of the sliders.
_LOWEST_DB = -14
_HIGHEST_DB = 40
_LOWEST_TARGET = 1e-6
# They also reach this far around the mean SNRs of the first view.
_DB_BELOW_MEAN = 15
_DB_ABOVE_MEAN = 10
# A density whose mean is further than this past the end of its axis gives way to a note.
_OFF_SCALE_DB = 5

_STAR: dict[str, Any] = {
    "color": plots.VERMILION,
    "marker": "*",
    "markersize": 13,
    "linestyle": "",
    "clip_on": False,
}


class View(NamedTuple):
    """The numbers behind one picture.

    Attributes:
        cooperative: The joint design at the SNRs of `CURVE_DB` and the chosen SNR, in rising order.
        alone: AMC alone at the same SNRs.
        landscape: Steps 1-6 at the chosen SNR, for each source target that step 7 might pick.
        at: The index of the chosen SNR in `cooperative` and `alone`.
    """

    cooperative: Design
    alone: Design
    landscape: Design
    at: int


def compute(snr_db: float, **setting: Any) -> View:
    """The view at one mean S-D SNR. `setting` holds further arguments of `Scenario.on_line`."""
    # Step 7 chooses its target as if the channel had no memory.
    without_memory = {name: value for name, value in setting.items() if name != "memory"}
    point = Scenario.on_line(snr_db, **without_memory)
    sweep = Scenario.on_line(np.union1d(CURVE_DB, [snr_db]), **setting)
    cooperative = cooperative_arq(sweep)
    at = int(np.searchsorted(sweep.sd_db, snr_db))

    best_target = cooperative.choices["source_target"][at]
    targets = np.union1d(_source_targets(point.p_loss), [best_target])
    landscape = cooperative_arq(point, source_target=targets)
    return View(cooperative, amc_only(sweep), landscape, at)


def _source_targets(p_loss: Any) -> Array:
    """From the loss target to the largest target, evenly spaced on the log-odds axis."""
    lowest_odds = p_loss / (1 - p_loss)
    highest_odds = MAX_TARGET / (1 - MAX_TARGET)
    odds = np.geomspace(lowest_odds, highest_odds, _TARGETS_SCANNED)
    targets = odds / (1 + odds)
    targets[0] = p_loss  # Exactly, since rounding could put it out of the allowed range.
    return targets


class Board:
    """Four panels: the source's modes, the relay's modes, the search of step 7 and the result.

    The first view fixes the limits of the axes. `paint` replaces what is drawn in them.
    `new_figure` makes the empty figure from its size; `png` needs one that is off the screen.
    """

    def __init__(
        self, view: View, new_figure: Callable[[float, float], Figure] = figures.off_screen
    ) -> None:
        self.figure = new_figure(*_SIZE_INCHES)
        self.axes: list[Axes] = list(self.figure.subplots(2, 2).flat)
        self._label_axes(view)
        # This text only makes room for the two lines that `paint` puts there.
        self.headline = self.figure.suptitle("Two\nlines", size=11)
        # What the last `paint` added to the axes, and the pixels of everything else.
        self.painted: list[Artist] = []
        self.background: Any = None
        self.paint(view)

    def _label_axes(self, view: View) -> None:
        scenario = view.cooperative.scenario
        source_ax, relay_ax, search_ax, result_ax = self.axes

        _label_density_axes(source_ax, "S-D", scenario.sd_db[view.at])
        source_ax.set(title="The source's modes", ylabel="Density")
        _label_density_axes(relay_ax, "R-D", scenario.rd_db[view.at])
        relay_ax.set(title="The relay's modes")

        search_ax.set(xlabel="Source target $P_{t,sd}$", ylabel="Efficiency (% of the best)")
        search_ax.set(title="The search of step 7", ylim=(0, 108))
        plots.target_axis(search_ax, min(scenario.p_loss[view.at], _LOWEST_TARGET))

        result_ax.set(xlabel=plots.SNR_LABEL, ylabel="Efficiency (bit/symbol)", title="The result")
        result_ax.set_xlim(scenario.sd_db[0], scenario.sd_db[-1])
        result_ax.set_ylim(0, 1.05 * scenario.modes.rate.max())
        for kind in ("cooperative", "amc_only"):
            plots.curve(result_ax, [], [], kind)  # An empty curve, for the legend.
        result_ax.legend(loc="upper left", fontsize=9, handlelength=2, borderaxespad=0.1)

    def paint(self, view: View) -> None:
        """Take the last view out of the figure, and put this one in."""
        for artist in self.painted:
            artist.remove()
        permanent = set(self._artists())

        source_ax, relay_ax, search_ax, result_ax = self.axes
        _paint_source(source_ax, view)
        _paint_relay(relay_ax, view)
        _paint_search(search_ax, view)
        _paint_result(result_ax, view)
        self.headline.set_text(_headline(view))

        self.painted = [artist for artist in self._artists() if artist not in permanent]
        for artist in self.painted:
            artist.set_in_layout(False)  # The panels must not move from view to view.

    def _artists(self) -> list[Artist]:
        return [artist for ax in self.axes for artist in ax.get_children()]

    def png(self) -> bytes:
        """The current view as a PNG image. Only the first call draws the axes."""
        canvas: Any = self.figure.canvas
        changing = sorted([*self.painted, self.headline], key=Artist.get_zorder)
        if self.background is None:
            export.lay_out(self.figure)
            self.figure.set_dpi(export.SCREEN_DPI)
            for artist in changing:
                artist.set_visible(False)
            canvas.draw()
            self.background = canvas.copy_from_bbox(self.figure.bbox)

        canvas.restore_region(self.background)
        for artist in changing:
            artist.set_visible(True)
            self.figure.draw_artist(artist)

        pixels = np.asarray(canvas.buffer_rgba())
        image = Image.fromarray(pixels).convert("RGB")
        file = io.BytesIO()
        image.save(file, "png", compress_level=1)  # A slider needs speed more than a small file.
        return file.getvalue()


def _label_density_axes(ax: Axes, link: str, mean_db: float) -> None:
    low_db = min(mean_db - _DB_BELOW_MEAN, _LOWEST_DB)
    high_db = max(mean_db + _DB_ABOVE_MEAN, _HIGHEST_DB)
    ax.set(xlabel=f"Measured {link} SNR (dB)", xlim=(low_db, high_db), ylim=(0, 1.2), yticks=[])
    ax.grid(False)


def _paint_source(ax: Axes, view: View) -> None:
    scenario = view.cooperative.scenario
    source_fading, _ = scenario.fading
    thresholds = view.cooperative.source_thresholds[view.at]
    _paint_density(ax, scenario.sd_db[view.at], thresholds, source_fading)


def _paint_relay(ax: Axes, view: View) -> None:
    scenario = view.cooperative.scenario
    mean_db = scenario.rd_db[view.at]
    _, end_of_axis_db = ax.get_xlim()
    if scenario.retries == 0:
        _note(ax, "With no retransmissions,\nthe relay is silent.")
    elif mean_db > end_of_axis_db + _OFF_SCALE_DB:
        _note(ax, f"The relay's mean SNR,\n{mean_db:.0f} dB, is off this scale.")
    else:
        _, relay_fading = scenario.fading
        _paint_density(ax, mean_db, view.cooperative.relay_thresholds[view.at], relay_fading)


def _paint_density(ax: Axes, mean_db: float, thresholds: Array, fading: Fading) -> None:
    """A link's modes under its density, which is scaled to a peak of 1."""
    axis_db = np.linspace(*ax.get_xlim(), POINTS_PER_CURVE)
    density = density_per_db(axis_db, mean_db, fading)
    paint_modes(ax, axis_db, density / density.max(), thresholds)


def _paint_search(ax: Axes, view: View) -> None:
    """The efficiency against the source's target, or the reason why there is little to search."""
    efficiency = view.landscape.efficiency
    usable_targets = np.count_nonzero(~np.isnan(efficiency))
    if usable_targets == 0:
        _note(ax, "An error floor puts\nthe target out of reach.")
        return

    best = max(np.nanmax(efficiency), 1e-300)  # Never 0, even where nothing is sent.
    targets = view.landscape.choices["source_target"]
    plots.curve(ax, targets, 100 * efficiency / best, "cooperative", label=None)
    ax.plot(view.cooperative.choices["source_target"][view.at], 100, **_STAR)
    if view.landscape.scenario.retries == 0:
        _note(ax, "With no retransmissions,\nthere is no target to share.")
    elif usable_targets < _FEWEST_TARGETS_FOR_A_CURVE:
        _note(
            ax, "The relay fails to decode too\noften, so the source must\nmeet the target alone."
        )


def _paint_result(ax: Axes, view: View) -> None:
    snr_db = view.cooperative.scenario.sd_db
    plots.curve(ax, snr_db, view.cooperative.efficiency, "cooperative", label=None)
    plots.curve(ax, snr_db, view.alone.efficiency, "amc_only", label=None)
    ax.plot(snr_db[view.at], view.cooperative.efficiency[view.at], **_STAR)


def _note(ax: Axes, text: str) -> None:
    """Boxed text in the middle of a panel."""
    box = {"facecolor": "white", "edgecolor": "0.7"}
    ax.text(0.5, 0.45, text, transform=ax.transAxes, ha="center", va="center", size=10, bbox=box)


def _headline(view: View) -> str:
    """Two lines on the chosen SNR: the efficiency, and the loss rates."""
    design = view.cooperative
    efficiency = design.efficiency[view.at]
    alone = view.alone.efficiency[view.at]
    if np.isnan(efficiency):
        summary = "No design meets the target"
    elif np.isnan(alone):
        summary = f"{efficiency:.2f} bit/symbol; an error floor rules out AMC alone"
    else:
        summary = f"{efficiency:.2f} bit/symbol; {efficiency - alone:+.2f} over AMC alone"

    verdict = "meets" if design.feasible[view.at] else "misses"
    loss = f"Loss rate {design.plr[view.at]:.2g}, which {verdict} the target"
    return f"{summary}\n{loss}; strict loss rate {design.strict_plr[view.at]:.2g}"
