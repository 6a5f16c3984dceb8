"""What a notebook cell says: computed sentences, tables and figures."""

from __future__ import annotations

import base64
import io
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from typing import Any

import numpy as np
from IPython.display import display
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ..plumbing.display import Table, html_text
from . import export, plots


def say(markdown: str, **results: Any) -> None:
    """Show a sentence that holds computed numbers. Named `results` are stored with it."""
    display(
        {"text/markdown": markdown, "text/plain": markdown},
        raw=True,
        metadata={"coopamc": _plain(results)} if results else {},
    )


def _plain(value: Any) -> Any:
    """As JSON, with six digits, so that another machine's rounding changes no stored notebook."""
    text = json.dumps(value, default=lambda array: array.tolist())
    return json.loads(
        text, parse_float=lambda x: float(f"{float(x):.6g}"), parse_constant=lambda _: None
    )


def where(snr_db: ArrayLike, true: ArrayLike) -> str:
    """The SNRs at which something is `true`, in words.

    >>> where([0, 5, 10, 15], [True, True, False, True])
    'from 0 to 5 dB and at 15 dB'
    """
    axis = np.asarray(snr_db)
    changes = np.flatnonzero(np.diff(np.asarray(true, int), prepend=0, append=0))
    spans = [
        f"at {low:.4g} dB" if low == high else f"from {low:.4g} to {high:.4g} dB"
        for low, high in zip(axis[changes[::2]], axis[changes[1::2] - 1], strict=True)
    ]
    return " and ".join(spans) or "nowhere in this range"


def table(columns: Mapping[str, Any], digits: int = 4) -> Table:
    """Columns as a table, with numbers rounded to `digits` significant digits."""
    return Table("", columns, digits, max_rows=130)


def agree(actual: ArrayLike, expected: ArrayLike, rel: float = 1e-9) -> None:
    """Assert equality to a relative tolerance, which is what small probabilities need."""
    np.testing.assert_allclose(
        np.asarray(actual, float), np.asarray(expected, float), rel, 0, False
    )


def compare(what: str, rel: float = 1e-9, **two_values: ArrayLike) -> None:
    """Print two named results, as in `compare("rate", ours=x, package=y)`, and `agree` on them."""
    if len(two_values) != 2:
        raise TypeError(f"compare takes two named values; got {list(two_values)}")
    print(what)
    for name, values in two_values.items():
        shown = "  ".join(f"{x + 0:.5g}" for x in np.ravel(np.asarray(values, float)))
        print(f"  {name.replace('_', ' '):>{max(map(len, two_values))}}: {shown}")
    first, second = two_values.values()
    agree(first, second, rel)


@contextmanager
def folded() -> Iterator[None]:
    """Hide what a solution prints until the reader opens it. Running a cell unfolds plain text."""
    with redirect_stdout(io.StringIO()) as printed:
        yield
    title, text = "Result of the solution", printed.getvalue()
    page = f"<details><summary>{title}</summary><pre>{html_text(text)}</pre></details>"
    display({"text/html": page, "text/plain": f"{title}\n{text}"}, raw=True)


def show(fig: Figure, caption: str, **results: Any) -> None:
    """Show a figure with its legend and a caption. Named `results` are stored with it."""
    plots.add_legend(fig)
    png = base64.b64encode(export.render(fig, dpi=export.SCREEN_DPI)).decode()
    look = {"width": round(100 * fig.get_figwidth()), "alt": caption.replace("*", "")}
    display({"image/png": png, "text/plain": "<figure>"}, raw=True, metadata={"image/png": look})
    say(caption, **results)
