"""The site's explorer: Bokeh sliders and plots that look up stored results, with no kernel.

The plots start empty. In the browser, update.js fills them, and does so again on each move.
"""

import json
import shutil
from pathlib import Path
from typing import Any

from bokeh.embed import json_item
from bokeh.layouts import column
from bokeh.models import Column, ColumnDataSource, CustomJS, Range1d
from bokeh.models.widgets.markups import Div
from bokeh.models.widgets.sliders import CategoricalSlider
from bokeh.plotting import figure
from bokeh.resources import Resources

import coopamc as ca
from coopamc import notebook as nb

from . import explorer_grid as grid

_BOKEH_SCRIPTS = ("bokeh.min.js", "bokeh-widgets.min.js")
_BOARD_SCRIPT = "explorer.js"
_BOARD_ELEMENT_ID = "explorer-board"
_CALLBACK_NAME = "update"
# What a notebook's page must hold to show the board, once `write` has filled the folder `explorer`.
HTML = f'<div id="{_BOARD_ELEMENT_ID}"></div>' + "".join(
    f'\n<script src="../explorer/{name}"></script>' for name in (*_BOKEH_SCRIPTS, _BOARD_SCRIPT)
)

_MEAN_SNR_RANGE_DB = (0, 30)
_REPORTED_SNR_RANGE_DB = (-10, 30)
_MODE_RANGE = (-0.3, 5.3)  # Silence and the five modes, with a margin.
_HEADROOM = 1.05  # The top of the efficiency's axis, over the highest rate.
_LINE_WIDTH = 2.5
_STAR_COLOUR = "#D55E00"
_SOURCE_COLOUR = "#0072B2"
_RELAY_COLOUR = "#AA4499"


def write(folder: Path) -> None:
    """Compute the results, and write the scripts that `HTML` loads into the new `folder`."""
    folder.mkdir()
    bokeh_folder = Resources("absolute").base_dir / "js"
    for name in _BOKEH_SCRIPTS:
        shutil.copy(bokeh_folder / name, folder)

    board_json = json.dumps(json_item(board()) | {"target_id": _BOARD_ELEMENT_ID})
    script = f"""\
Bokeh.embed.embed_item({board_json}).then(() => {{
  // No slider has moved yet, so fill the plots once.
  const callback = Bokeh.documents[0].get_model_by_name("{_CALLBACK_NAME}");
  callback.execute(callback);
}});
"""
    (folder / _BOARD_SCRIPT).write_text(script)


def board() -> Column:
    """Return the sliders, a text and two plots in one column, with all of the results attached."""
    widgets = {slider.title: _slider_widget(slider) for slider in grid.SLIDERS}
    headline = Div(
        text="", styles={"font-size": "15px", "min-height": "5.8em"}, sizing_mode="stretch_width"
    )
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
    script = Path(__file__).with_name("update.js").read_text(encoding="utf-8")
    callback = CustomJS(args=script_variables, code=script, name=_CALLBACK_NAME)
    for widget in widgets.values():
        widget.js_on_change("value", callback)

    top_to_bottom = [
        *reversed(widgets.values()),  # The mean SNR comes first.
        headline,
        _efficiency_plot(curves, star),
        _mode_plot(ladder),
    ]
    return column(*top_to_bottom, sizing_mode="stretch_width")


def _slider_widget(slider: grid.Slider) -> CategoricalSlider:
    """Return a widget that steps through the slider's values, which it holds as text."""
    return CategoricalSlider(
        title=slider.title,
        categories=[_as_text(value) for value in slider.values],
        value=_as_text(slider.start),
        sizing_mode="stretch_width",
    )


def _as_text(value: str | float) -> str:
    """Return text as it is, and a number in its short form, such as 0.001 or 10."""
    if isinstance(value, str):
        return value
    return f"{value:g}"


def _efficiency_plot(curves: ColumnDataSource, star: ColumnDataSource) -> Any:
    """Return the plot of both schemes against the mean SNR, with a star at the chosen SNR."""
    efficiency_range = (0, _HEADROOM * ca.HIPERLAN2.rate.max())
    plot = _empty_plot(
        nb.SNR_LABEL, "Efficiency (bit/symbol)", _MEAN_SNR_RANGE_DB, efficiency_range, height=300
    )
    for scheme, dash in (("cooperative", "solid"), ("amc_only", "dashed")):
        style = nb.style(scheme)
        plot.line(
            x="snr_db",
            y=scheme,
            source=curves,
            width=_LINE_WIDTH,
            dash=dash,
            color=style["color"],
            legend_label=style["label"],
        )
    plot.scatter("snr_db", "efficiency", source=star, marker="star", size=18, color=_STAR_COLOUR)
    _move_legend_above(plot)
    return plot


def _mode_plot(ladder: ColumnDataSource) -> Any:
    """Return the plot of the mode that the source and the relay pick at each reported SNR."""
    plot = _empty_plot(
        "Reported SNR (dB)", "Mode (0 is silent)", _REPORTED_SNR_RANGE_DB, _MODE_RANGE, height=250
    )
    lines = (("source", _SOURCE_COLOUR, "solid"), ("relay", _RELAY_COLOUR, "dashed"))
    for sender, colour, dash in lines:
        plot.line(
            x="reported_db",
            y=sender,
            source=ladder,
            width=_LINE_WIDTH,
            dash=dash,
            color=colour,
            legend_label=sender.capitalize(),
        )
    _move_legend_above(plot)
    return plot


def _empty_plot(
    x_label: str,
    y_label: str,
    x_range: tuple[float, float],
    y_range: tuple[float, float],
    height: int,
) -> Any:
    """Return a plot with fixed axes and no tools, as wide as the page and `height` pixels high."""
    plot: Any = figure(tools="", toolbar_location=None, height=height, sizing_mode="stretch_width")
    left, right = x_range
    bottom, top = y_range
    plot.x_range = Range1d(start=left, end=right)
    plot.y_range = Range1d(start=bottom, end=top)
    plot.xaxis.axis_label = x_label
    plot.yaxis.axis_label = y_label
    for axis in plot.axis:
        axis.update(
            axis_label_text_font_style="normal",
            major_label_text_font_size="12px",
            minor_tick_line_color=None,
        )
    return plot


def _move_legend_above(plot: Any) -> None:
    """Lay the plot's legend out in one row above it, where it covers no data."""
    (legend,) = plot.legend
    legend.update(orientation="horizontal", border_line_color=None, padding=2, margin=4)
    plot.add_layout(legend, "above")
