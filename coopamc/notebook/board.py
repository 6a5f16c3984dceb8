"""The explorer's picture. Its axes are drawn once, and each update paints over a copy of them."""

import io
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from PIL import Image

from ..baselines import amc_only
from ..design import Design
from ..joint import MAX_TARGET, cooperative_arq
from ..scenario import Scenario
from . import export, plots
from .mode_plots import paint_modes

CURVE_DB = np.arange(0.0, 31, 2)
_STAR: dict[str, Any] = {"color": "#D55E00", "marker": "*", "ms": 13, "ls": "", "clip_on": False}
_NOTE: dict[str, Any] = {
    "ha": "center",
    "va": "center",
    "size": 10,
    "bbox": {"fc": "w", "ec": "0.7"},
}


class View(NamedTuple):
    """The numbers behind one picture. The chosen SNR is point `at` of the two sweeps."""

    cooperative: Design
    alone: Design
    landscape: Design
    at: int


def compute(snr_db: float, **setting: Any) -> View:
    """`setting` holds further arguments of `Scenario.on_line`."""
    forgetful = {name: x for name, x in setting.items() if name != "memory"}  # As step 7 sees it.
    point = Scenario.on_line(snr_db, **forgetful)
    sweep = Scenario.on_line(np.union1d(CURVE_DB, [snr_db]), **setting)
    cooperative, at = cooperative_arq(sweep), int(np.searchsorted(sweep.sd_db, snr_db))
    odds = np.geomspace(point.p_loss / (1 - point.p_loss), MAX_TARGET / (1 - MAX_TARGET), 200)
    chosen = [point.p_loss, cooperative.choices["source_target"][at]]
    landscape = cooperative_arq(point, source_target=np.union1d(chosen, (odds / (1 + odds))[1:]))
    return View(cooperative, amc_only(sweep), landscape, at)


class Board:
    """Four panels, with limits that suit all of the sliders, and also the first view."""

    def __init__(self, view: View) -> None:
        scenario = view.cooperative.scenario
        self.figure = plots.blank(7, 6.2)
        self.axes: list[Axes] = list(self.figure.subplots(2, 2).flat)
        source, relay, search, curves = self.axes
        for ax, link, mean in ((source, "S-D", scenario.sd_db), (relay, "R-D", scenario.rd_db)):
            limits = min(mean[view.at] - 15, -14), max(mean[view.at] + 10, 40)
            ax.set(xlabel=f"Reported {link} SNR (dB)", xlim=limits, ylim=(0, 1.2), yticks=[])
            ax.grid(False)
        source.set(title="The source's modes", ylabel="Density")
        relay.set(title="The relay's modes")
        search.set(xlabel="Source target $P_{t,sd}$", ylabel="Efficiency (% of the best)")
        search.set(title="The search of step 7", ylim=(0, 108))
        plots.target_axis(search, min(scenario.p_loss[0], 1e-6))
        curves.set(xlabel=plots.SNR_LABEL, ylabel="Efficiency (bit/symbol)", title="The result")
        curves.set(xlim=scenario.sd_db[[0, -1]], ylim=(0, 1.05 * scenario.modes.rate.max()))
        for kind in ("cooperative", "amc_only"):
            plots.curve(curves, [], [], kind)
        curves.legend(loc="upper left", fontsize=9, handlelength=2, borderaxespad=0.1)
        self.headline = self.figure.suptitle("Two\nlines", size=11)
        self.painted: list[Artist] = []
        self.background: Any = None
        self.paint(view)

    def paint(self, view: View) -> None:
        for artist in self.painted:
            artist.remove()
        fixed = {artist for ax in self.axes for artist in ax.get_children()}
        source, relay, search, curves = self.axes
        design, at = view.cooperative, view.at
        scenario, efficiency = design.scenario, design.efficiency[at]
        _modes(source, scenario.sd_db[at], design.source_thresholds[at], scenario.fading[0])
        if not scenario.retries:
            _note(relay, "With no retries,\nthe relay is silent.")
        elif scenario.rd_db[at] > relay.get_xlim()[1] + 5:
            _note(relay, f"The relay's mean SNR,\n{scenario.rd_db[at]:.0f} dB, is off this scale.")
        else:
            _modes(relay, scenario.rd_db[at], design.relay_thresholds[at], scenario.fading[1])
        _search(search, view)
        for kind, each in (("cooperative", design), ("amc_only", view.alone)):
            plots.curve(curves, scenario.sd_db, each.efficiency, kind, label=None)
        curves.plot(scenario.sd_db[at], efficiency, **_STAR)
        self.headline.set_text(_headline(view))
        self.painted = [x for ax in self.axes for x in ax.get_children() if x not in fixed]
        for artist in self.painted:
            artist.set_in_layout(False)

    def png(self) -> bytes:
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
        image = io.BytesIO()
        Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").save(
            image, "png", compress_level=1
        )
        return image.getvalue()


def _modes(ax: Axes, mean_db: float, edges: np.ndarray, fading: Any) -> None:
    paint_modes(ax, np.linspace(*ax.get_xlim(), 400), mean_db, edges, fading, peak=1)


def _note(ax: Axes, text: str) -> None:
    ax.text(0.5, 0.45, text, transform=ax.transAxes, **_NOTE)


def _search(ax: Axes, view: View) -> None:
    scan = view.landscape
    targets, efficiency = scan.choices["source_target"], scan.efficiency
    allowed = np.count_nonzero(~np.isnan(efficiency))
    if allowed:
        percent = 100 * efficiency / max(np.nanmax(efficiency), 1e-300)
        plots.curve(ax, targets, percent, "cooperative", label=None)
        ax.plot(view.cooperative.choices["source_target"][view.at], 100, **_STAR)
    if not allowed:
        _note(ax, "An error floor puts\nthe target out of reach.")
    elif not scan.scenario.retries:
        _note(ax, "With no retries, there\nis no target to share.")
    elif allowed < 5:
        _note(ax, "The relay mishears too\noften, so the source must\nmeet the target alone.")


def _headline(view: View) -> str:
    design, at = view.cooperative, view.at
    efficiency, alone = design.efficiency[at], view.alone.efficiency[at]
    lead = "an error floor rules out" if np.isnan(alone) else f"{efficiency - alone:+.2f} over"
    first = f"{efficiency:.2f} bit/symbol; {lead} AMC alone"
    if np.isnan(efficiency):
        first = "No design meets the target"
    verdict = "meets" if design.feasible[at] else "misses"
    losses = f"Loss rate {design.plr[at]:.2g}, which {verdict} the target"
    return f"{first}\n{losses}; strict loss rate {design.strict_plr[at]:.2g}"
