"""Typeset the report, build/paper.pdf, from a fresh run of the notebooks.

The report must agree with the repository. So the build fails if a result stored in a notebook, or
a figure committed in figures/, differs from that run.
"""

import io
import json
import math
import platform
import re
import shutil
import tempfile
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import typst
from pictures import as_png, look_alike

import coopamc as ca
from coopamc.cli import catalog, runner
from coopamc.plumbing import files

ROOT = Path(__file__).parent.parent
SOURCE = ROOT / "docs" / "paper"
PDF = ROOT / "build" / "paper.pdf"
# The numbers of the notebooks that supply the report's results and figures.
NOTEBOOKS = ("01", "04", "05", "06", "07", "08", "09", "14")
# The report's figures: the name under which a notebook saves each, and the path of its committed
# copies, less their suffix.
FIGURES = {
    Path(name).name: ROOT / "figures" / name
    for name in (
        "fig1_system_model",
        "fig2_cooperative_vs_amc",
        "fig3_adaptive_vs_fixed_rate",
        "fig4_traditional_vs_liu",
        "extensions/wait_or_relay",
    )
}
# Another machine's rounding can move an optimizer's result by about this much.
RELATIVE_TOLERANCE = 3e-3
ABSOLUTE_TOLERANCE = 1e-6
_VERDICT = re.compile(r"\*\*(?P<verdict>.*)\*\* (?P<evidence>.*)")


def results(notebook: Mapping[str, Any]) -> dict[str, Any]:
    """Return the named values that `nb.say` and `nb.show` put in the metadata of the outputs.

    A later value replaces an earlier one of the same name. The numbered list in a text cell with
    the tag "verdicts" is returned too, under that name.
    """
    found: dict[str, Any] = {}
    for cell in notebook["cells"]:
        if catalog.has_tag(cell, "verdicts"):
            items = _VERDICT.finditer("".join(cell["source"]))
            found["verdicts"] = [item.groupdict() for item in items]
        for output in cell.get("outputs", []):
            found.update(output.get("metadata", {}).get("coopamc", {}))
    return found


def same(first: Any, second: Any) -> bool:
    """Return whether two JSON values are equal, to within the tolerances where both have floats."""
    if isinstance(first, Mapping) and isinstance(second, Mapping):
        if first.keys() != second.keys():
            return False
        return all(same(first[key], second[key]) for key in first)
    if isinstance(first, list) and isinstance(second, list):
        if len(first) != len(second):
            return False
        return all(map(same, first, second))
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE)
    return bool(first == second)


def check_results(path: Path, fresh: Mapping[str, Any]) -> None:
    """Raise ValueError if the results stored in the notebook at `path` differ from `fresh`."""
    stored = results(json.loads(path.read_bytes()))
    for name in sorted({*stored, *fresh}):
        if not same(stored.get(name), fresh.get(name)):
            raise ValueError(f"{path.name} has a stale or missing {name!r}; run make notebooks")


def check_figure(stem: Path, written: Mapping[str, bytes]) -> None:
    """Raise ValueError if the run did not save a figure, or a committed copy is stale or missing.

    Args:
        stem: The path of the figure's committed files, less their suffix.
        written: The content of each file that the fresh run wrote, by file name.
    """
    if f"{stem.name}.svg" not in written:
        raise ValueError(f"no notebook saves the figure {stem.name}")
    committed_suffixes = [".png", ".csv"]
    if stem.parent.name != "extensions":
        committed_suffixes += [".svg", ".pdf"]
    for suffix in committed_suffixes:
        path = stem.with_suffix(suffix)
        if path.name not in written:
            continue  # A diagram has no CSV file.
        if not _file_agrees(path, written[path.name]):
            raise ValueError(f"{path} is stale or missing; run make figures extensions")


def _file_agrees(path: Path, fresh: bytes) -> bool:
    """Return whether the CSV file or image at `path` exists and shows what `fresh` does."""
    if not path.is_file():
        return False
    stored = path.read_bytes()
    if stored == fresh:
        return True
    try:
        if path.suffix == ".csv":
            return _numbers_agree(stored, fresh)
        return _picture_agrees(path, fresh)
    except (OSError, ValueError, RuntimeError):
        return False  # One of the two is too damaged to be read.


def _numbers_agree(stored_csv: bytes, fresh_csv: bytes) -> bool:
    """Compare two tables within the tolerances. Text is read as NaN, so headings do not count."""
    stored = np.genfromtxt(io.BytesIO(stored_csv), delimiter=",")
    fresh = np.genfromtxt(io.BytesIO(fresh_csv), delimiter=",")
    if stored.shape != fresh.shape:
        return False
    return np.allclose(
        stored, fresh, rtol=RELATIVE_TOLERANCE, atol=ABSOLUTE_TOLERANCE, equal_nan=True
    )


def _picture_agrees(path: Path, fresh: bytes) -> bool:
    """Return whether the image at `path` looks like `fresh`, which is in the same format."""
    with tempfile.TemporaryDirectory() as scratch:
        fresh_path = Path(scratch, path.name)
        fresh_path.write_bytes(fresh)
        return look_alike(as_png(path), as_png(fresh_path))


def typeset(numbers: Mapping[str, Any], figures: Mapping[str, bytes]) -> bytes:
    """Compile a temporary copy of docs/paper, and return the PDF. A Typst error is a ValueError.

    Args:
        numbers: Each notebook's `results`, under a name such as "nb04". paper.typ reads them
            from results.json, together with the versions of the software.
        figures: The content of each image, by the file name that paper.typ uses.
    """
    made_with = [f"Python {platform.python_version()}"]
    for library in ("NumPy", "SciPy", "Matplotlib"):
        made_with.append(f"{library} {version(library)}")
    data = {**numbers, "version": ca.__version__, "made_with": made_with}

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "paper")
        shutil.copytree(SOURCE, folder)
        (folder / "results.json").write_text(json.dumps(data))
        for name, content in figures.items():
            (folder / name).write_bytes(content)
        try:
            # Typst's own fonts and a fixed date make the bytes repeatable.
            return typst.compile(folder / "paper.typ", ignore_system_fonts=True, timestamp=0)
        except typst.TypstError as error:
            raise ValueError(f"docs/paper/paper.typ: {error}") from None


def is_current() -> bool:
    """Return whether the PDF and all of its inputs exist, and the PDF is the newest of them."""
    inputs = [*SOURCE.iterdir(), *catalog.notebooks(), *ROOT.glob("coopamc/**/*.py")]
    inputs += [stem.with_suffix(".png") for stem in FIGURES.values()]
    if not all(path.exists() for path in (PDF, *inputs)):
        return False
    newest_input = max(path.stat().st_mtime for path in inputs)
    return PDF.stat().st_mtime > newest_input


def main() -> None:
    """Run the notebooks, check the stored results and figures against them, and write the PDF."""
    sources = catalog.notebooks(NOTEBOOKS)
    no_parameters: dict[str, Any] = {}
    runner.refuse_edited_defaults(sources, no_parameters)
    executed, written = runner.run(sources, no_parameters)

    numbers = {}
    for path, notebook in executed.items():
        fresh = results(notebook)
        check_results(path, fresh)
        notebook_number = path.name[:2]
        numbers[f"nb{notebook_number}"] = fresh

    figures = {}
    for name, stem in FIGURES.items():
        check_figure(stem, written)
        figures[f"{name}.svg"] = written[f"{name}.svg"]

    files.write_all({PDF: typeset(numbers, figures)})
    print(f"Wrote {PDF.relative_to(ROOT)}")
