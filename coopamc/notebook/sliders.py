"""Sliders over the joint design."""

from __future__ import annotations

import html
import warnings
from typing import Any

from matplotlib.figure import Figure

from ..memory import Memory
from ..modes import HIPERLAN2, ModeTable
from . import plots
from .board import Board, compute

SPEEDS = {"paper": None} | {f"{x} km/h": x for x in (0, 1, 2, 3, 5, 10, 20, 50, 100)}


def moving_at(speed_kmh: float | None) -> Memory | None:
    """The carrier and the delays of the notebook on memory. `None` is the paper's model."""
    return None if speed_kmh is None else Memory.from_motion(speed_kmh, 5.2, 2, 4)


def explorer_picture(snr_db: float, **setting: Any) -> Figure:
    """What the sliders show for one setting, given as arguments of `Scenario.on_line`."""
    return Board(compute(snr_db, **setting)).figure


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
        "speed": widgets.SelectionSlider(options=list(SPEEDS), description="Speed", **look),
    }
    picture = widgets.Image(format="png", layout={"width": "700px", "max_width": "100%"})
    message = widgets.HTML()

    def view() -> Any:
        values = {name: slider.value for name, slider in sliders.items()}
        memory = moving_at(SPEEDS[values.pop("speed")])
        return compute(**values, memory=memory, alpha=alpha, modes=modes)

    def update(_change: object) -> None:
        # Jupyter hides errors in callbacks, so a failed update leaves this text standing.
        message.value = "Updating…"
        with warnings.catch_warnings(record=True, action="always", category=UserWarning) as told:
            board.paint(view())
        picture.value, message.value = (
            board.png(),
            html.escape(str(told[0].message) if told else ""),
        )

    plots.use_style()
    board = Board(view())
    picture.value = board.png()
    for slider in sliders.values():
        slider.observe(update, names="value")
    controls = widgets.HBox(list(sliders.values()), layout={"flex_flow": "row wrap"})
    return widgets.VBox([controls, picture, message])
