"""What a notebook cell says: computed sentences, tables and figures."""

from __future__ import annotations

import io
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ..plumbing.display import Table, html_text
from . import export, figures, screen

# So few that another machine's rounding changes no stored notebook.
_STORED_DIGITS = 6
_MOST_TABLE_ROWS = 130


def say(markdown: str, **results: Any) -> None:
    """Show a sentence that holds computed numbers. A script prints it.

    Args:
        markdown: The sentence.
        results: Numbers, arrays or text to store by name in the output's metadata, where the
            report reads them. They are not shown.

    >>> say(f"The gain is **{0.503:.2f}** bit/symbol.", gain=0.503)
    The gain is **0.50** bit/symbol.
    """
    metadata = {}
    if results:
        metadata["coopamc"] = _rounded_for_json(results)
    screen.publish({"text/markdown": markdown, "text/plain": markdown}, metadata)


def _rounded_for_json(results: Mapping[str, Any]) -> Any:
    """A copy in which arrays are lists, floats are rounded, and NaN and infinity are None."""

    def rounded(number: str) -> float:
        return float(f"{float(number):.{_STORED_DIGITS}g}")

    # The way through JSON text reaches every number, however deeply it is nested.
    text = json.dumps(results, default=lambda array: array.tolist())
    return json.loads(text, parse_float=rounded, parse_constant=lambda nan_or_infinity: None)


def where(snr_db: ArrayLike, true: ArrayLike) -> str:
    """The SNRs at which something is true, in words.

    Args:
        snr_db: A rising axis of SNRs.
        true: Whether it is true at each of them.

    >>> where([0, 5, 10, 15], [True, True, False, True])
    'from 0 to 5 dB and at 15 dB'
    """
    axis_db = np.asarray(snr_db)
    # With a false added at each end, the changes take turns to open and to close a true span.
    changes = np.flatnonzero(np.diff(np.asarray(true, int), prepend=0, append=0))
    first_points = changes[::2]
    last_points = changes[1::2] - 1
    spans = []
    for low_db, high_db in zip(axis_db[first_points], axis_db[last_points], strict=True):
        if low_db == high_db:
            spans.append(f"at {low_db:.4g} dB")
        else:
            spans.append(f"from {low_db:.4g} to {high_db:.4g} dB")
    if not spans:
        return "nowhere in this range"
    return " and ".join(spans)


def table(columns: Mapping[str, Any], digits: int = 4) -> Table:
    """A table, which a notebook shows if it is a cell's last expression.

    Args:
        columns: Columns of equal length, by heading. Of more than 130 rows, the middle is left out.
        digits: The significant digits to which floats are rounded.

    >>> table({"mode": [1, 2], "rate": [0.5, 4 / 3]}, digits=3)
    mode  rate
       1   0.5
       2  1.33
    """
    return Table("", columns, digits, max_rows=_MOST_TABLE_ROWS)


def agree(actual: ArrayLike, expected: ArrayLike, rel: float = 1e-9) -> None:
    """Raise an `AssertionError` unless two results are equal. NaN equals nothing.

    Args:
        actual: A number or an array.
        expected: What it should be.
        rel: The tolerance, as a fraction of `expected`. There is no absolute tolerance, under
            which all small probabilities would pass as equal.

    >>> agree(1.004e-6, 1e-6, rel=0.01)
    """
    np.testing.assert_allclose(
        np.asarray(actual, float), np.asarray(expected, float), rtol=rel, atol=0, equal_nan=False
    )


def compare(what: str, rel: float = 1e-9, **two_values: ArrayLike) -> None:
    """Print two results, one above the other, and assert that they `agree`.

    Args:
        what: The heading.
        rel: The tolerance, as a fraction of the second result.
        two_values: The two results, each under the name to print beside it.

    >>> compare("Rates", by_hand=[1 / 2, 3 / 4], package=[0.5, 0.75])
    Rates
      by hand: 0.5  0.75
      package: 0.5  0.75
    """
    if len(two_values) != 2:
        raise TypeError(f"compare takes two named values; got {list(two_values)}")
    print(what)
    label_width = max(len(name) for name in two_values)
    for name, values in two_values.items():
        label = name.replace("_", " ").rjust(label_width)
        numbers = np.ravel(np.asarray(values, float))
        shown = "  ".join(f"{number:z.5g}" for number in numbers)  # The z prints -0 as 0.
        print(f"  {label}: {shown}")
    first, second = two_values.values()
    agree(first, second, rel)


@contextmanager
def folded() -> Iterator[None]:
    """Hide what a `with` block prints, in a fold that the reader can open.

    A cell's own collapsed output would not do for a solution: running the cell opens it.
    A script has no folds, and prints the text under a heading.

    >>> with folded():
    ...     print("1.25 bit/symbol")
    Result of the solution
    1.25 bit/symbol
    <BLANKLINE>
    """
    with redirect_stdout(io.StringIO()) as printed:
        yield
    title = "Result of the solution"
    text = printed.getvalue()
    page = f"<details><summary>{title}</summary><pre>{html_text(text)}</pre></details>"
    screen.publish({"text/html": page, "text/plain": f"{title}\n{text}"})


def show(fig: Figure, caption: str, **results: Any) -> None:
    """Show a figure, with a legend of its labelled curves above it and a caption below.

    A script prints the caption and calls `plt.show()`. Either way, pyplot then lets go of the
    figure, which can still be changed, shown and saved through `fig`.

    Args:
        fig: The figure.
        caption: In Markdown. It is also the picture's alternative text.
        results: Values to store with the caption, as for `say`.

    >>> from coopamc import notebook as nb
    >>> fig, ax = nb.figure()
    >>> nb.curve(ax, [0, 10, 20], [0.1, 1.3, 3.2], "amc_only")
    >>> nb.show(fig, "The efficiency grows with the SNR.")
    The efficiency grows with the SNR.
    """
    figures.add_legend(fig)
    if screen.in_notebook():
        png = export.render(fig, dpi=screen.DPI)
        screen.publish_picture(png, fig.get_figwidth(), description=caption.replace("*", ""))
        say(caption, **results)
    else:
        say(caption, **results)  # First, since a window blocks until it is closed.
        plt.show()
    plt.close(fig)  # The end of the cell would show it a second time.
