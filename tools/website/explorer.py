"""The site's explorer: the board on its notebook's page. In the browser, update.js draws it."""

from typing import Any

from bokeh.layouts import column
from bokeh.models import Column, ColumnDataSource
from bokeh.models.widgets.markups import Div

import coopamc as ca

from . import boards
from . import explorer_grid as grid

NAME = "explorer"
PAGE = "notebooks/12_explorer"
# What a notebook's page must hold to show the board.
HTML = boards.element(NAME) + "\n" + boards.scripts(NAME, site_root="..")

_REPORTED_SNR_RANGE_DB = (-10, 30)
_MODE_RANGE = (-0.3, 5.3)  # Silence and the five modes, with a margin.
_STAR_COLOUR = "#D55E00"
_SOURCE_COLOUR = "#0072B2"
_RELAY_COLOUR = "#AA4499"
# Both plots and all the sliders must fit on a phone's screen at once. There the plots are stacked
# and low; on a wider screen they stand side by side.
_PLOTS_CSS = """
:host { display: grid !important; grid-template-columns: 50% 50%; grid-auto-rows: 290px; }
@media (max-width: 600px) { :host { grid-template-columns: 100%; grid-auto-rows: 185px; } }
"""
_SLIDERS_CSS = """
:host { display: grid !important; grid-template-columns: repeat(3, minmax(0, 1fr)); }
@media (max-width: 600px) { :host { grid-template-columns: repeat(2, minmax(0, 1fr)); } }
"""


def board() -> Column:
    """Return two plots above the sliders and a text, with all of the results attached."""
    widgets = {slider.title: boards.slider_widget(slider) for slider in grid.SLIDERS}
    headline = Div(text="", styles={"font-size": "15px"}, sizing_mode="stretch_width")
    curves = ColumnDataSource({"snr_db": [], "cooperative": [], "amc_only": []})
    star = ColumnDataSource({"snr_db": [], "efficiency": []})
    ladder = ColumnDataSource({"reported_db": [], "source": [], "relay": []})

    script_variables = {
        "table": ColumnDataSource(dict(grid.results())),
        "sliders": list(widgets.values()),
        "retriesSlider": widgets[grid.RETRIES.title],
        "snrSlider": widgets[grid.MEAN_SNR.title],
        "modeCount": len(ca.HIPERLAN2),
        "reportedRangeDb": list(_REPORTED_SNR_RANGE_DB),
        "headline": headline,
        "curves": curves,
        "star": star,
        "ladder": ladder,
    }
    boards.run_on_each_move(widgets.values(), "update.js", script_variables)

    efficiency_plot = boards.efficiency_plot(curves)
    efficiency_plot.scatter(
        "snr_db", "efficiency", source=star, marker="star", size=18, color=_STAR_COLOUR
    )
    plots = column(efficiency_plot, _mode_plot(ladder), stylesheets=[_PLOTS_CSS])
    sliders = column(*reversed(widgets.values()), stylesheets=[_SLIDERS_CSS])  # The SNR is first.
    for group in (plots, sliders):
        group.sizing_mode = "stretch_width"
    return column(plots, sliders, headline, sizing_mode="stretch_width")


def _mode_plot(ladder: ColumnDataSource) -> Any:
    """Return the plot of the mode that the source and the relay pick at each SNR in the CSI."""
    plot = boards.empty_plot(
        "SNR in the CSI report (dB)", "Mode (0 is silent)", _REPORTED_SNR_RANGE_DB, _MODE_RANGE
    )
    lines = (("source", _SOURCE_COLOUR, "solid"), ("relay", _RELAY_COLOUR, "dashed"))
    for sender, colour, dash in lines:
        plot.line(
            x="reported_db",
            y=sender,
            source=ladder,
            width=boards.LINE_WIDTH,
            dash=dash,
            color=colour,
            legend_label=sender.capitalize(),
        )
    boards.move_legend_above(plot)
    return plot
