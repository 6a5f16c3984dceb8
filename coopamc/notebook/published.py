"""Points that a reader took from the paper's plots, and their distance from our curves."""

import re
from collections.abc import Mapping
from itertools import cycle
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ..modem.files.decoding import decode
from ..modem.files.headings import Column
from ..modem.files.numbers import number
from ..modem.files.opening import MAX_BYTES
from ..modem.files.sheet import Row, Sheet
from ..modem.files.text import read_text
from ..plumbing.checks import Array
from ..plumbing.files import PathLike

# Each column, and the headings that name it once all but their letters are gone.
_HEADINGS = {
    "figure": "fig(ure)?",
    "curve": "curve",
    "snr_db": "snrdb(db)?",
    "efficiency": "(spectral)?efficiency(bits?(per)?sym(bol)?)?",
}
# 2, 2.0, Fig. 2 or figure 2.
_FIGURE = re.compile(r"(?:fig(?:ure|\.)?\s*)?([234])(?:[.,]0+)?", re.IGNORECASE)
_MARKERS = "os^Dv<>"


class Point(NamedTuple):
    """One row of the file. Its `place` is for messages."""

    place: str
    figure: int
    curve: str
    snr_db: float
    efficiency: float


def overlay(ax: Axes, published: PathLike, figure: int, curves: Mapping[str, ArrayLike]) -> None:
    """Draw the published points of one figure, and print how far each curve is from them.

    Args:
        ax: The axes that show our curves.
        published: A CSV file with the columns figure, curve, snr_db and efficiency. If it is empty
            text, nothing is done.
        figure: 2, 3 or 4.
        curves: The figure's columns by heading, `snr_db` among them, as for `save`.
    """
    if not published:
        return
    points = [point for point in read_points(published) if point.figure == figure]
    names = [name for name in curves if name != "snr_db"]
    for point in points:
        if point.curve not in names:
            raise ValueError(
                f"{published}: {point.place}: Fig. {figure} has no curve {point.curve!r}; "
                f"its curves are {', '.join(names)}"
            )
    if not points:
        print(f"Fig. {figure}: the file has no published points.")

    for name, marker in zip(names, cycle(_MARKERS)):
        snr_db = np.array([point.snr_db for point in points if point.curve == name])
        efficiency = np.array([point.efficiency for point in points if point.curve == name])
        if snr_db.size == 0:
            continue
        ax.plot(snr_db, efficiency, marker, c="k", mfc="w", zorder=4, label=f"Published {name}")
        our_db, our_curve = np.asarray(curves["snr_db"]), np.asarray(curves[name])
        ours = np.interp(snr_db, our_db, our_curve, left=np.nan, right=np.nan)
        print(f"Fig. {figure}, {name}: {_describe(snr_db, np.abs(efficiency - ours))}")


def _describe(snr_db: Array, distance: Array) -> str:
    """A curve's vertical distances in words. A distance is NaN where we have no curve."""
    compared = np.isfinite(distance)
    count = f"{compared.sum()} of {len(distance)} points lie where we have a curve"
    if not compared.any():
        return f"{count}."
    rms = np.sqrt(np.mean(distance[compared] ** 2))
    worst = np.nanargmax(distance)
    return (
        f"rms distance {rms:.3f} bit/symbol, largest {distance[worst]:.3f} at "
        f"{snr_db[worst]:.3g} dB; {count}."
    )


def read_points(published: PathLike) -> list[Point]:
    """The file's rows, however it was saved. Anything wrong raises a `ValueError`."""
    path = Path(published).expanduser()
    if not path.is_file():
        raise ValueError(f"published must be a CSV file; there is none at {path.absolute()}")
    if path.stat().st_size > MAX_BYTES:
        raise ValueError(f"{path} has {path.stat().st_size:,} bytes; the limit is {MAX_BYTES:,}")
    layout = f"a CSV file with the columns {', '.join(_HEADINGS)}"
    try:
        sheet = read_text(decode(path.read_bytes()).lines)
    except ValueError as error:
        # The first clause is the cause. The rest is advice for files of modes.
        cause = re.split(r"; |\. ", str(error))[0]
        raise ValueError(f"{path}: {cause}; published must be {layout}") from None
    try:
        columns = [_column(sheet, name, layout) for name in _HEADINGS]
        return [_point(row, *columns) for row in sheet.rows]
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _column(sheet: Sheet, name: str, layout: str) -> Column:
    found = []
    for column in sheet.columns:
        letters = re.sub("[^a-z]", "", column.heading.lower())
        if re.fullmatch(_HEADINGS[name], letters):
            found.append(column._replace(role=name))
    if len(found) != 1:
        raise ValueError(f"{len(found)} columns are called {name}; published must be {layout}")
    return found[0]


def _point(row: Row, figure: Column, curve: Column, snr_db: Column, efficiency: Column) -> Point:
    named = _FIGURE.fullmatch(row.cell(figure))
    if named is None:
        raise ValueError(f"{row.place}: figure must be 2, 3 or 4; got {row.cell(figure)!r}")
    x, y = float(number(row, snr_db)), float(number(row, efficiency))
    if not np.isfinite([x, y]).all():
        raise ValueError(f"{row.place}: snr_db and efficiency must be finite; got {x} and {y}")
    return Point(row.place, int(named[1]), row.cell(curve).lower(), x, y)
