"""Sliders over the joint design."""

from __future__ import annotations

import html
import warnings
from typing import Any

from matplotlib.figure import Figure

from ..memory import Memory
from ..modes import HIPERLAN2, ModeTable
from . import figures, plots
from .board import Board, View, compute

_SPEEDS_KMH = (0, 1, 2, 3, 5, 10, 20, 50, 100)
# The stops of the speed slider, each with its argument of `moving_at`. In the paper the
# transmissions fade independently. At 0 km/h the fade never changes.
SPEEDS = {"paper": None} | {f"{speed} km/h": speed for speed in _SPEEDS_KMH}

# The first two are as in notebook 14.
_CARRIER_GHZ = 5.2
_REPORT_DELAY_MS = 2
_RETRY_DELAY_MS = 4


def moving_at(speed_kmh: float | None) -> Memory | None:
    """The memory of a channel at this speed. `None` gives the paper's channel, which has none."""
    if speed_kmh is None:
        return None
    return Memory.from_motion(speed_kmh, _CARRIER_GHZ, _REPORT_DELAY_MS, _RETRY_DELAY_MS)


def explorer_picture(snr_db: float, **setting: Any) -> Figure:
    """The picture of `explorer` for one setting, as a figure that needs no widgets.

    Args:
        snr_db: The mean S-D SNR.
        setting: Further arguments of `Scenario.on_line`.

    >>> fig = explorer_picture(10, d=0.2)
    >>> print(fig.get_suptitle().splitlines()[0])
    1.64 bit/symbol; +0.38 over AMC alone
    """
    return Board(compute(snr_db, **setting), figures.blank).figure


def explorer(modes: ModeTable = HIPERLAN2, alpha: float = 4) -> Any:
    """A widget with sliders above a picture that follows them. Make it a cell's last expression.

    Args:
        modes: The mode table.
        alpha: The path-loss exponent.

    >>> controls, picture, message = explorer().children
    >>> [slider.description for slider in controls.children]
    ['Mean SNR (dB)', 'Relay at d', 'Loss target', 'Retransmissions', 'Fading m', 'Speed']
    """
    import ipywidgets as widgets  # In JupyterLite, only the lessons with sliders install it.

    sliders = _sliders()
    picture = widgets.Image(format="png", layout={"width": "700px", "max_width": "100%"})
    message = widgets.HTML()

    def current_view() -> View:
        setting = {name: slider.value for name, slider in sliders.items()}
        speed_kmh = SPEEDS[setting.pop("speed")]
        return compute(**setting, memory=moving_at(speed_kmh), alpha=alpha, modes=modes)

    def update(_change: object) -> None:
        """Redraw the picture, and show the first warning, if any, below it."""
        # Jupyter hides errors in callbacks, so a failed update leaves this text standing.
        message.value = "Updating…"
        with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
            board.paint(current_view())
        picture.value = board.png()
        advice = [found.message for found in caught if found.category is UserWarning]
        if advice:
            message.value = html.escape(str(advice[0]))
        else:
            message.value = ""

    plots.use_style()
    board = Board(current_view())
    picture.value = board.png()
    for slider in sliders.values():
        slider.observe(update, names="value")
    controls = widgets.HBox(list(sliders.values()), layout={"flex_flow": "row wrap"})
    return widgets.VBox([controls, picture, message])


def _sliders() -> dict[str, Any]:
    """The sliders, keyed by the argument of `Scenario.on_line` that each sets, or "speed"."""
    from ipywidgets import FloatLogSlider, FloatSlider, IntSlider, SelectionSlider

    look: dict[str, Any] = {"continuous_update": False, "style": {"description_width": "9em"}}
    return {
        "snr_db": FloatSlider(10, min=0, max=30, step=1, description="Mean SNR (dB)", **look),
        "d": FloatSlider(0.2, min=0, max=0.95, step=0.05, description="Relay at d", **look),
        # The limits and the step of a logarithmic slider are exponents of 10.
        "p_loss": FloatLogSlider(1e-3, min=-6, max=-1, step=0.5, description="Loss target", **look),
        "retries": IntSlider(1, min=0, max=4, description="Retransmissions", **look),
        "fading_m": FloatSlider(1, min=0.5, max=8, step=0.5, description="Fading m", **look),
        "speed": SelectionSlider(options=list(SPEEDS), description="Speed", **look),
    }
