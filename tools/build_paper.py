"""Typeset build/paper.pdf from the notebooks' results, after checking that they are current."""

import io
import json
import math
import platform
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
SOURCE, PDF = ROOT / "docs" / "paper", ROOT / "build" / "paper.pdf"
NOTEBOOKS = ("01", "04", "05", "06", "07", "08", "09", "11", "14", "15")
# Each figure's committed copy, by the name under which a notebook saves it.
FIGURES = {
    Path(name).name: ROOT / "figures" / name
    for name in (
        "fig1_system_model",
        "fig2_cooperative_vs_amc",
        "fig3_adaptive_vs_fixed_rate",
        "fig4_traditional_vs_liu",
        "extensions/recommended_design",
        "extensions/three_gifts",
        "extensions/efficiency_by_speed",
    )
}
# Another machine's rounding can move an optimizer's result by about this much.
TOLERANCE = 3e-3


def results(notebook: Mapping[str, Any]) -> dict[str, Any]:
    """What a notebook stored with `nb.say` and `nb.show`. Its verdicts are gathered in a list."""
    found: dict[str, Any] = {}
    for cell in notebook["cells"]:
        for output in cell.get("outputs", []):
            stored = dict(output.get("metadata", {}).get("coopamc", {}))
            if "verdict" in stored:
                found.setdefault("verdicts", []).append(stored.pop("verdict"))
            found |= stored
    return found


def same(a: Any, b: Any) -> bool:
    if isinstance(a, Mapping) and isinstance(b, Mapping):
        return a.keys() == b.keys() and all(same(a[key], b[key]) for key in a)
    if isinstance(a, list) and isinstance(b, list):
        return len(a) == len(b) and all(map(same, a, b))
    if isinstance(a, float) and isinstance(b, float):
        return math.isclose(a, b, rel_tol=TOLERANCE, abs_tol=1e-6)
    return bool(a == b)


def check_results(path: Path, fresh: Mapping[str, Any]) -> None:
    stored = results(json.loads(path.read_bytes()))
    if stale := [name for name in {*stored, *fresh} if not same(stored.get(name), fresh.get(name))]:
        raise ValueError(f"{path.name} has a stale or missing {min(stale)!r}; run make notebooks")


def check_figure(stem: Path, written: Mapping[str, bytes]) -> None:
    if f"{stem.name}.svg" not in written:
        raise ValueError(f"no notebook saves the figure {stem.name}")
    committed = (".png", ".csv") + (".svg", ".pdf") * (stem.parent.name != "extensions")
    for path in map(stem.with_suffix, committed):
        if path.name in written and not (path.is_file() and _alike(path, written[path.name])):
            raise ValueError(f"{path} is stale or missing; run make figures extensions")


def _alike(path: Path, fresh: bytes) -> bool:
    stored = path.read_bytes()
    if stored == fresh:
        return True
    try:
        if path.suffix == ".csv":
            a, b = (np.genfromtxt(io.BytesIO(x), delimiter=",") for x in (stored, fresh))
            return a.shape == b.shape and np.allclose(a, b, TOLERANCE, 1e-6, equal_nan=True)
        with tempfile.TemporaryDirectory() as scratch:
            Path(scratch, path.name).write_bytes(fresh)
            return look_alike(as_png(path), as_png(Path(scratch, path.name)))
    except (OSError, ValueError, RuntimeError):
        return False


def typeset(numbers: Mapping[str, Any], figures: Mapping[str, bytes]) -> bytes:
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(SOURCE, Path(scratch, "paper"))
        made_with = [f"Python {platform.python_version()}"]
        made_with += [f"{name} {version(name)}" for name in ("NumPy", "SciPy", "Matplotlib")]
        versions = {"version": ca.__version__, "made_with": made_with}
        (folder / "results.json").write_text(json.dumps({**numbers, **versions}))
        for name, content in figures.items():
            (folder / name).write_bytes(content)
        try:
            return typst.compile(folder / "paper.typ", ignore_system_fonts=True, timestamp=0)
        except typst.TypstError as error:
            raise ValueError(f"docs/paper/paper.typ: {error}") from None


def is_current() -> bool:
    """Whether the PDF is newer than all that it is made from."""
    inputs = [*SOURCE.iterdir(), *catalog.notebooks(), *ROOT.glob("coopamc/**/*.py")]
    inputs += [stem.with_suffix(".png") for stem in FIGURES.values()]
    if not all(path.exists() for path in (PDF, *inputs)):
        return False
    return all(path.stat().st_mtime < PDF.stat().st_mtime for path in inputs)


def main() -> None:
    sources = catalog.notebooks(NOTEBOOKS)
    runner.refuse_edited_defaults(sources, {})
    executed, written = runner.run(sources, {})
    numbers = {}
    for path, notebook in executed.items():
        check_results(path, results(notebook))
        numbers[f"nb{path.name[:2]}"] = results(notebook)
    for stem in FIGURES.values():
        check_figure(stem, written)
    files.write_all({PDF: typeset(numbers, {f"{x}.svg": written[f"{x}.svg"] for x in FIGURES})})
    print(f"Wrote {PDF.relative_to(ROOT)}")
