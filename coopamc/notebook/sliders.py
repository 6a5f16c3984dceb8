"""Sliders over the joint design."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ..baselines import amc_only
from ..design import Design
from ..joint import MAX_TARGET, cooperative_arq
from ..modes import HIPERLAN2, ModeTable
from ..scenario import Scenario
from . import export, plots
from .mode_plots import shade_modes

_CURVE_DB = np.arange(0.0, 31, 2)


class View(NamedTuple):
    """The numbers behind one picture. The chosen SNR is point `at` of the two sweeps."""

    cooperative: Design
    alone: Design
    landscape: Design
    at: int


def compute(snr_db: float, **setting: Any) -> View:
    """`setting` holds further arguments of `Scenario.on_line`."""
    point = Scenario.on_line(snr_db, **setting)
    sweep = Scenario.on_line(np.union1d(_CURVE_DB, [snr_db]), **setting)
    odds = np.geomspace(point.p_loss / (1 - point.p_loss), MAX_TARGET / (1 - MAX_TARGET), 200)
    targets = np.append(point.p_loss, (odds / (1 + odds))[1:])
    landscape = cooperative_arq(point, source_target=targets)
    at = int(np.searchsorted(sweep.sd_db, snr_db))
    return View(cooperative_arq(sweep), amc_only(sweep), landscape, at)


def draw(view: View) -> Figure:
    fig, (density, landscape, curves) = plots.figure(
        ("Instantaneous S-D SNR (dB)", "Probability per dB"),
        ("Source target $P_{t,sd}$", plots.EFFICIENCY_LABEL),
        (plots.SNR_LABEL, plots.EFFICIENCY_LABEL),
        height=3.3,
    )
    design, at = view.cooperative, view.at
    snr_db, efficiency = design.scenario.sd_db, design.efficiency[at]
    shade_modes(density, snr_db[at], design.source_thresholds[at], design.scenario.fading_m)
    density.set_title("The source's modes")

    chosen: dict[str, Any] = {
        "color": "#D55E00",
        "marker": "*",
        "ms": 12,
        "ls": "",
        "clip_on": False,
    }
    targets = view.landscape.choices["source_target"]
    plots.curve(landscape, targets, view.landscape.efficiency, "cooperative", marker="")
    landscape.plot(design.choices["source_target"][at], efficiency, **chosen)
    plots.target_axis(landscape, targets[0])
    landscape.set_title(f"Best split: {efficiency:.2f} bit/symbol")

    plots.curve(curves, snr_db, design.efficiency, "cooperative", marker="")
    plots.curve(curves, snr_db, view.alone.efficiency, "amc_only", marker="")
    curves.plot(snr_db[at], efficiency, label="This design", **chosen)
    curves.set_title(f"Gain: {efficiency - view.alone.efficiency[at]:+.2f} bit/symbol")
    plots.add_legend(fig)
    return fig


def explorer_picture(snr_db: float, **setting: Any) -> Figure:
    """What the sliders show for one setting, given as arguments of `Scenario.on_line`."""
    return draw(compute(snr_db, **setting))


def explorer(modes: ModeTable = HIPERLAN2, alpha: float = 4) -> Any:
    """Sliders above a picture that follows them. Display the result in a notebook."""
    import ipywidgets as widgets

    look: dict[str, Any] = {"continuous_update": False, "style": {"description_width": "8em"}}
    sliders = {
        "snr_db": widgets.FloatSlider(
            10, min=0, max=30, step=1, description="Mean SNR (dB)", **look
        ),
        "d": widgets.FloatSlider(0.2, min=0, max=0.95, step=0.05, description="Relay at d", **look),
        "p_loss": widgets.FloatLogSlider(
            1e-3, min=-6, max=-1, step=0.5, description="Loss target", **look
        ),
        "retries": widgets.IntSlider(1, min=0, max=4, description="Retries", **look),
        "fading_m": widgets.FloatSlider(
            1, min=0.5, max=8, step=0.5, description="Fading m", **look
        ),
    }
    picture, message = widgets.Image(format="png", layout={"max_width": "100%"}), widgets.Label()

    def update(_change: object = None) -> None:
        # Jupyter hides errors in callbacks, so a failed update leaves this text standing.
        message.value = "Updating…"
        values = {name: slider.value for name, slider in sliders.items()}
        fig = explorer_picture(**values, alpha=alpha, modes=modes)
        picture.value = export.render(fig, dpi=export.SCREEN_DPI)
        message.value = ""

    plots.use_style()
    update()
    for slider in sliders.values():
        slider.observe(update, names="value")
    controls = widgets.HBox(list(sliders.values()), layout={"flex_flow": "row wrap"})
    return widgets.VBox([controls, picture, message])
