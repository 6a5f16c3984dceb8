"""Figures as files that are the same, byte for byte, on every run."""

import io
import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ..plumbing import checks, files
from .plots import add_legend

SCREEN_DPI, PRINT_DPI = 130, 300
_NO_DATES_OR_VERSIONS = {
    "png": {"Software": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "svg": {"Date": None, "Creator": None},
}


def lay_out(fig: Figure) -> None:
    """Once only: it is half the cost of a drawing, and all formats then agree."""
    if layout := fig.get_layout_engine():
        layout.execute(fig)
        fig.set_layout_engine(None)


def render(fig: Figure, kind: str = "png", dpi: float = PRINT_DPI) -> bytes:
    lay_out(fig)
    image = io.BytesIO()
    fig.savefig(image, format=kind, dpi=dpi, metadata=_NO_DATES_OR_VERSIONS[kind])
    return image.getvalue()


def save_image(fig: Figure, path: Path) -> None:
    kind = path.suffix.lower().removeprefix(".")
    checks.one_of(f"the ending of the image {path.name!r}", kind, *_NO_DATES_OR_VERSIONS)
    files.write_all({path: render(fig, kind)})


def save(
    fig: Figure, out_dir: str, name: str, curves: Mapping[str, ArrayLike] | None = None
) -> None:
    """Write `name` as PNG, PDF and SVG, and its curves as CSV, unless `out_dir` is empty."""
    if out_dir:
        add_legend(fig)
        stem = Path(out_dir, name).expanduser()
        files.write_all({stem.with_suffix(f".{x}"): render(fig, x) for x in _NO_DATES_OR_VERSIONS})
        if curves:
            rows = np.column_stack(list(curves.values())).tolist()
            cells = (["" if math.isnan(x) else float(f"{x:.7g}") for x in row] for row in rows)
            files.write_csv(stem.with_suffix(".csv"), [list(curves), *cells])
