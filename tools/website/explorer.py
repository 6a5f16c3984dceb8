"""The site's explorer: results on a grid, and Bokeh sliders that look them up with no kernel."""

import itertools
import json
import shutil
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from bokeh.embed import json_item
from bokeh.layouts import column
from bokeh.models import ColumnDataSource, CustomJS, Range1d
from bokeh.models.widgets.markups import Div
from bokeh.models.widgets.sliders import CategoricalSlider
from bokeh.plotting import figure
from bokeh.resources import Resources

import coopamc as ca
from coopamc import notebook as nb
from coopamc.notebook.board import CURVE_DB
from coopamc.notebook.sliders import SPEEDS, moving_at

# Each slider's values, and where it starts. The results vary fastest with the last.
SLIDERS: dict[str, tuple[list[Any], Any]] = {
    "Speed": (["paper", "3 km/h", "50 km/h"], "paper"),
    "Fading m": ([1, 3], 1),
    "Retries": ([0, 1, 2], 1),
    "Loss target": ([1e-6, 1e-3, 1e-2], 1e-3),
    "Relay at d": ([0, 0.2, 0.4, 0.5, 0.6, 0.8], 0.2),
    "Mean SNR (dB)": (CURVE_DB.tolist(), 10),
}
_SCRIPTS = "bokeh.min.js", "bokeh-widgets.min.js", "explorer.js"
HTML = "\n".join(
    [
        '<div id="explorer-board"></div>',
        *(f'<script src="../explorer/{name}"></script>' for name in _SCRIPTS),
    ]
)
_FIRST_DB, _LAST_DB = -10, 30


def results() -> dict[str, np.ndarray]:
    """One entry per setting of the sliders."""
    speeds, shapes, limits, targets, positions, snrs = (x for x, _ in SLIDERS.values())
    p_loss, d, snr_db = np.ix_(targets, positions, snrs)
    parts = []
    for speed, m, retries in itertools.product(speeds, shapes, limits):
        setting: dict[str, Any] = {
            "p_loss": p_loss,
            "fading_m": m,
            "memory": moving_at(SPEEDS[speed]),
        }
        with warnings.catch_warnings(record=True, action="always", category=UserWarning) as told:
            design = ca.cooperative_arq(ca.Scenario.on_line(snr_db, d, retries=retries, **setting))
        alone = ca.amc_only(ca.Scenario.on_line(snr_db, **setting)).efficiency
        columns = {name: getattr(design, name) for name in ("efficiency", "plr", "strict_plr")}
        columns |= {"alone": np.broadcast_to(alone, design.scenario.shape), "met": design.feasible}
        columns["target"] = design.choices["source_target"]
        columns["rough"] = np.full(design.scenario.shape, any("Markov" in str(x) for x in told))
        edges = 10 * np.log10(np.maximum(design._edges(), 1e-9))
        columns |= {f"edge{k}": x for k, x in enumerate(edges.reshape(-1, edges.shape[-1]))}
        parts.append(columns)
    return {k: np.concatenate([np.ravel(x[k]) for x in parts]).astype(np.float32) for k in parts[0]}


def board() -> Any:
    wide: dict[str, Any] = {"sizing_mode": "stretch_width"}
    sliders = [
        CategoricalSlider(
            title=name, categories=[_label(x) for x in values], value=_label(start), **wide
        )
        for name, (values, start) in SLIDERS.items()
    ]
    headline = Div(text="", styles={"font-size": "15px", "min-height": "5.8em"}, **wide)
    curves = ColumnDataSource({"snr_db": [], "cooperative": [], "amc_only": []})
    star, ladder = (
        ColumnDataSource({"x": [], "y": []}),
        ColumnDataSource({"x": [], "source": [], "relay": []}),
    )

    top = _plot(
        nb.SNR_LABEL, "Efficiency (bit/symbol)", (0, 30), (0, 1.05 * ca.HIPERLAN2.rate.max()), 300
    )
    for kind, dash in (("cooperative", "solid"), ("amc_only", "dashed")):
        look = nb.style(kind)
        top.line(
            "snr_db",
            kind,
            source=curves,
            width=2.5,
            dash=dash,
            color=look["color"],
            legend_label=look["label"],
        )
    top.scatter("x", "y", source=star, marker="star", size=18, color="#D55E00")
    modes = _plot(
        "Reported SNR (dB)", "Mode (0 is silent)", (_FIRST_DB, _LAST_DB), (-0.3, 5.3), 250
    )
    for sender, colour, dash in (("source", "#0072B2", "solid"), ("relay", "#AA4499", "dashed")):
        modes.line(
            "x",
            sender,
            source=ladder,
            width=2.5,
            dash=dash,
            color=colour,
            legend_label=sender.capitalize(),
        )
    for plot in (top, modes):
        legend = plot.legend[0]
        legend.update(orientation="horizontal", border_line_color=None, padding=2, margin=4)
        plot.add_layout(legend, "above")

    names = {
        "sliders": sliders,
        "headline": headline,
        "curves": curves,
        "star": star,
        "ladder": ladder,
    }
    names |= {
        "table": ColumnDataSource(dict(results())),
        "modes": len(ca.HIPERLAN2),
        "span": [_FIRST_DB, _LAST_DB],
    }
    update = CustomJS(
        args=names, code=Path(__file__).with_name("update.js").read_text("utf-8"), name="update"
    )
    for slider in sliders:
        slider.js_on_change("value", update)
    return column(*sliders[::-1], headline, top, modes, **wide)


def write(folder: Path) -> None:
    """The scripts that `HTML` loads."""
    folder.mkdir()
    for name in _SCRIPTS[:-1]:
        shutil.copy(Resources("absolute").base_dir / "js" / name, folder)
    item = json.dumps(json_item(board()) | {"target_id": "explorer-board"})
    first_update = 'const u = Bokeh.documents[0].get_model_by_name("update"); u.execute(u);'
    (folder / _SCRIPTS[-1]).write_text(
        f"Bokeh.embed.embed_item({item}).then(() => {{ {first_update} }});"
    )


def _plot(
    x_label: str, y_label: str, x: tuple[float, float], y: tuple[float, float], height: int
) -> Any:
    plot: Any = figure(tools="", toolbar_location=None, height=height, sizing_mode="stretch_width")
    plot.update(x_range=Range1d(start=x[0], end=x[1]), y_range=Range1d(start=y[0], end=y[1]))
    plot.xaxis.axis_label, plot.yaxis.axis_label = x_label, y_label
    for axis in plot.axis:
        axis.update(
            axis_label_text_font_style="normal",
            major_label_text_font_size="12px",
            minor_tick_line_color=None,
        )
    return plot


def _label(value: Any) -> str:
    return value if isinstance(value, str) else f"{value:g}"
