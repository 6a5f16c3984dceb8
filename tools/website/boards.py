"""What the site's two boards share. A board is Bokeh sliders and plots that need no kernel.

Its plots start empty. In the browser, a script fills them from stored results, and does so again
on each move of a slider.
"""

import json
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from bokeh.embed import json_item
from bokeh.models import Column, ColumnDataSource, CustomJS, Range1d
from bokeh.models.widgets.sliders import CategoricalSlider
from bokeh.plotting import figure
from bokeh.resources import Resources

import coopamc as ca
from coopamc import notebook as nb

from .explorer_grid import Slider

LINE_WIDTH = 2.5

# The site's folder for Bokeh and for the script of each board.
_FOLDER = "explorer"
_BOKEH_SCRIPTS = ("bokeh.min.js", "bokeh-widgets.min.js")
_CALLBACK_NAME = "update"
_MEAN_SNR_RANGE_DB = (0, 30)
_HEADROOM = 1.05  # The top of the efficiency's axis, over the highest rate.
# Bokeh's own handle is white on white and too small for a finger, and its title is small. The
# handle shows as 28 pixels across, and answers to a touch within 44.
_SLIDER_CSS = """
:host { font-size: 14px; }
.bk-input-group .noUi-target.noUi-horizontal { margin: 12px 14px; width: calc(100% - 28px); }
.noUi-target.noUi-horizontal .noUi-handle {
  width: 28px; height: 28px; top: -10px; right: -14px; border-radius: 50%;
  background: #0072b2; border: none; box-shadow: none;
}
.noUi-target .noUi-touch-area { width: 44px; height: 44px; margin: -8px; }
"""


def element(name: str, stand_in: str = "") -> str:
    """Return the HTML element that will hold a board. `stand_in` shows until the board is drawn."""
    return f'<div id="{name}-board" class="board"><div class="stand-in">{stand_in}</div></div>'


def scripts(name: str, site_root: str) -> str:
    """Return the HTML that draws a board into its `element`, which must come earlier in the page.

    `site_root` is the way from the page to the top of the site, such as "..".
    """
    files = (*_BOKEH_SCRIPTS, f"{name}.js")
    return "\n".join(f'<script src="{site_root}/{_FOLDER}/{file}"></script>' for file in files)


def write(site: Path, boards: dict[str, Column]) -> None:
    """Write the files that `scripts` loads into the folder `site`. The boards are given by name."""
    folder = site / _FOLDER
    folder.mkdir()
    bokeh_folder = Resources("absolute").base_dir / "js"
    for name in _BOKEH_SCRIPTS:
        shutil.copy(bokeh_folder / name, folder)

    for name, board in boards.items():
        board_json = json.dumps(json_item(board) | {"target_id": f"{name}-board"})
        script = f"""\
Bokeh.embed.embed_item({board_json}).then((views) => {{
  // No slider has moved yet, so fill the plots once.
  const callback = Bokeh.documents[0].get_model_by_name("{_CALLBACK_NAME}");
  callback.execute(callback);
  document.querySelector("#{name}-board > .stand-in").remove();
  // Bokeh leaves a slider's handle without a name for screen readers.
  for (const view of views.all_views()) {{
    view.shadow_el?.querySelector("[role=slider]")?.setAttribute("aria-label", view.model.title);
  }}
}});
"""
        (folder / f"{name}.js").write_text(script)


def run_on_each_move(
    sliders: Iterable[CategoricalSlider], script_name: str, variables: dict[str, Any]
) -> None:
    """Have the sliders run a script from this folder, which is given these variables."""
    script = Path(__file__).with_name(script_name).read_text(encoding="utf-8")
    callback = CustomJS(args=variables, code=script, name=_CALLBACK_NAME)
    for slider in sliders:
        slider.js_on_change("value", callback)


def slider_widget(slider: Slider) -> CategoricalSlider:
    """Return a widget that steps through the slider's values, which it holds as text."""
    return CategoricalSlider(
        title=slider.title,
        categories=[_as_text(value) for value in slider.values],
        value=_as_text(slider.start),
        sizing_mode="stretch_width",
        stylesheets=[_SLIDER_CSS],
    )


def _as_text(value: str | float) -> str:
    """Return text as it is, and a number in its short form, such as 0.001 or 10."""
    if isinstance(value, str):
        return value
    return f"{value:g}"


def efficiency_plot(curves: ColumnDataSource) -> Any:
    """Return the plot of the columns "cooperative" and "amc_only" against the column "snr_db"."""
    efficiency_range = (0, _HEADROOM * ca.HIPERLAN2.rate.max())
    plot = empty_plot(nb.SNR_LABEL, "Efficiency (bit/symbol)", _MEAN_SNR_RANGE_DB, efficiency_range)
    for scheme, dash in (("cooperative", "solid"), ("amc_only", "dashed")):
        style = nb.style(scheme)
        plot.line(
            x="snr_db",
            y=scheme,
            source=curves,
            width=LINE_WIDTH,
            dash=dash,
            color=style["color"],
            legend_label=style["label"],
        )
    move_legend_above(plot)
    return plot


def empty_plot(
    x_label: str,
    y_label: str,
    x_range: tuple[float, float],
    y_range: tuple[float, float],
) -> Any:
    """Return a plot with fixed axes and no tools, which fills the room that it is given."""
    plot: Any = figure(tools="", toolbar_location=None, sizing_mode="stretch_both")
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


def move_legend_above(plot: Any) -> None:
    """Lay the plot's legend out in one row above it, where it covers no data."""
    (legend,) = plot.legend
    legend.update(orientation="horizontal", border_line_color=None, padding=2, margin=4, spacing=16)
    plot.add_layout(legend, "above")
