"""Figures as files that are the same, byte for byte, on every run."""

import io
import math
import os
import re
from collections.abc import Mapping
from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ..plumbing import checks, files
from . import screen
from .figures import add_legend
from .plots import FILE_SETTINGS

SCREEN_DPI = screen.DPI
PRINT_DPI = 300
_FORMATS = ("png", "pdf", "svg")
_OUR_ENDING = re.compile(r"\.(png|pdf|svg|csv)$", re.IGNORECASE)
# Matplotlib leaves out the metadata that is set to None.
_NO_DATES_OR_VERSIONS = {
    "png": {"Software": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "svg": {"Date": None, "Creator": None},
}
_CSV_DIGITS = 7


def lay_out(fig: Figure) -> None:
    """Place the panels and labels, and keep them there in all later drawings.

    The layout is half the cost of a drawing, and doing it once makes all formats agree.
    """
    engine = fig.get_layout_engine()
    if engine is not None:
        engine.execute(fig)
        fig.set_layout_engine(None)


def render(fig: Figure, kind: str = "png", dpi: float = PRINT_DPI) -> bytes:
    """The content of an image file, where `kind` is "png", "pdf" or "svg"."""
    lay_out(fig)
    image = io.BytesIO()
    with mpl.rc_context(FILE_SETTINGS):
        fig.savefig(image, format=kind, dpi=dpi, metadata=_NO_DATES_OR_VERSIONS[kind])
    return image.getvalue()


def save_image(fig: Figure, path: Path) -> None:
    """Write one image, in the format that the ending of `path` names."""
    kind = path.suffix.lower().removeprefix(".")
    checks.one_of(f"the ending of the image {path.name!r}", kind, *_FORMATS)
    files.write_all({path: render(fig, kind)})


def save(
    fig: Figure, out_dir: str, name: str, curves: Mapping[str, ArrayLike] | None = None
) -> None:
    """Write a figure as PNG, PDF and SVG, with a legend of its labelled curves.

    Args:
        fig: The figure.
        out_dir: The folder, which is made if need be. If it is empty text, nothing is written.
        name: The files' name, without an ending. It may hold dots, as in "gain_d0.5".
        curves: Columns of equal length, by heading, to write as a CSV file too. Numbers keep
            seven significant digits, and NaN becomes an empty cell.

    >>> import os, tempfile
    >>> from coopamc import notebook as nb
    >>> fig, ax = nb.figure()
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     nb.save(fig, folder, "mine", {"snr_db": [0, 10], "efficiency": [0.1, 1.3]})
    ...     sorted(os.listdir(folder))
    ['mine.csv', 'mine.pdf', 'mine.png', 'mine.svg']
    """
    if not out_dir:
        return
    add_legend(fig)
    contents = {_path(out_dir, name, kind): render(fig, kind) for kind in _FORMATS}
    if curves:
        contents[_path(out_dir, name, "csv")] = _as_csv(curves)
    files.write_all(contents)


def save_curves(out_dir: str, name: str, curves: Mapping[str, ArrayLike]) -> None:
    """Write the CSV file of `save` alone."""
    files.write_all({_path(out_dir, name, "csv"): _as_csv(curves)})


def _path(out_dir: str, name: str, kind: str) -> Path:
    """The file of this kind. A dot in `name` stays, unless it starts one of our own endings."""
    stem = _OUR_ENDING.sub("", os.fspath(name))
    if not Path(stem).name:
        raise ValueError(f'name must be a file\'s name, such as "gain"; got {name!r}')
    return Path(out_dir, f"{stem}.{kind}").expanduser()


def _as_csv(curves: Mapping[str, ArrayLike]) -> bytes:
    headings = list(curves)
    rows = []
    for numbers in np.column_stack(list(curves.values())).tolist():
        rows.append([_csv_cell(number) for number in numbers])
    return files.csv_content([headings, *rows])


def _csv_cell(number: float) -> float | str:
    if math.isnan(number):
        return ""
    return float(f"{number:.{_CSV_DIGITS}g}")
