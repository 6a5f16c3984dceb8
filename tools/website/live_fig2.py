"""The front page's Fig. 2: a board with one slider. In the browser, live_fig2.js draws it."""

import numpy as np
from bokeh.layouts import column
from bokeh.models import Column, ColumnDataSource
from bokeh.models.widgets.markups import Div

import coopamc as ca

from . import boards
from .explorer_grid import RELAY_POSITION, Slider

NAME = "fig2"

# Finer than the explorer's, whose steps of 2 dB would hide the jumps in the curve at d = 0.5.
_SNR_DB = np.linspace(0, 30, 121)
_POSITION = Slider(
    "Relay position d", np.linspace(0, 0.9, 46).round(2).tolist(), start=RELAY_POSITION.start
)
_WHAT_D_IS = "The relay stands a fraction d of the way from source (S) to destination (D)."


def board() -> Column:
    """Return the plot, a read-out, the slider and its meaning, with the results attached."""
    d, snr_db = np.ix_(_POSITION.values, _SNR_DB.tolist())
    cooperative = ca.cooperative_arq(ca.Scenario.on_line(snr_db, d)).efficiency
    amc_only = ca.amc_only(ca.Scenario.on_line(_SNR_DB)).efficiency

    slider = boards.slider_widget(_POSITION)
    meaning = Div(text=_WHAT_D_IS, styles={"font-size": "14px"}, sizing_mode="stretch_width")
    read_out = Div(text="", styles={"font-size": "15px"}, sizing_mode="stretch_width")
    blank = np.full_like(_SNR_DB, np.nan)
    curves = ColumnDataSource({"snr_db": _SNR_DB, "cooperative": blank, "amc_only": amc_only})
    script_variables = {
        "table": ColumnDataSource({"efficiency": cooperative.ravel().astype(np.float32)}),
        "slider": slider,
        "curves": curves,
        "readOut": read_out,
    }
    boards.run_on_each_move([slider], "live_fig2.js", script_variables)
    plot = boards.efficiency_plot(curves)
    plot.update(height=280, sizing_mode="stretch_width")
    return column(plot, read_out, slider, meaning, sizing_mode="stretch_width")
