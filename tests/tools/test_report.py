"""The report's guards, on the stored results. `make paper` applies them to a fresh run."""

import base64
import copy
import io
import json
import re
import shutil

import build_paper
import pytest
from PIL import Image

from coopamc.cli import catalog

STORED = {
    f"nb{path.name[:2]}": build_paper.results(json.loads(path.read_bytes()))
    for path in catalog.notebooks(build_paper.NOTEBOOKS)
}


def as_svg(stem):
    """Not every figure is committed as SVG, so its PNG stands in."""
    png = stem.with_suffix(".png").read_bytes()
    size = 'width="{}" height="{}"'.format(*Image.open(io.BytesIO(png)).size)
    image = f'<image {size} href="data:image/png;base64,{base64.b64encode(png).decode()}"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{image}</svg>'.encode()


FIGURES = {f"{name}.svg": as_svg(stem) for name, stem in build_paper.FIGURES.items()}


def test_the_report_is_repeatable_and_follows_the_results():
    pdf = build_paper.typeset(STORED, FIGURES)
    assert pdf == build_paper.typeset(STORED, FIGURES)
    assert pdf != build_paper.typeset(STORED | {"nb05": {"threshold_db": 13.0}}, FIGURES)


def test_a_missing_number_or_figure_or_a_false_sentence_fails():
    with pytest.raises(ValueError, match="threshold_db"):
        build_paper.typeset(STORED | {"nb05": {}}, FIGURES)
    with pytest.raises(ValueError, match="not found"):
        build_paper.typeset(STORED, dict(list(FIGURES.items())[1:]))
    changed = copy.deepcopy(STORED)
    changed["nb09"]["rivals"]["goodput"].reverse()
    with pytest.raises(ValueError, match="no longer show"):
        build_paper.typeset(changed, FIGURES)


def test_no_result_is_typed_into_the_source():
    source = (build_paper.SOURCE / "paper.typ").read_text(encoding="utf-8")
    prose = re.sub(r"[\d.]+(cm|pt|fr|mm)|width: \d+%", "", source)
    assert re.findall(r"\d+\.\d+|\d+ ?(?:%|dB)", prose) == []


def test_a_stale_number_fails():
    (path,) = catalog.notebooks(("05",))
    stored = STORED["nb05"]["threshold_db"]
    build_paper.check_results(path, {"threshold_db": stored * 1.0001})
    for fresh in ({"threshold_db": stored + 0.1}, {}, {"threshold_db": stored, "new": 1}):
        with pytest.raises(ValueError, match="stale or missing"):
            build_paper.check_results(path, fresh)


@pytest.mark.parametrize("suffix", [".png", ".svg", ".pdf", ".csv"])
def test_a_stale_or_missing_figure_fails(tmp_path, suffix):
    right, wrong = (
        build_paper.FIGURES[x] for x in ("fig2_cooperative_vs_amc", "fig4_traditional_vs_liu")
    )
    written = {x.name: x.read_bytes() for x in right.parent.glob(f"{right.name}.*")}
    for name, content in written.items():
        (tmp_path / name).write_bytes(content)
    stem = tmp_path / right.name
    build_paper.check_figure(stem, written)
    path = stem.with_suffix(suffix)
    for damage in (
        lambda: shutil.copy(wrong.with_suffix(suffix), path),
        lambda: path.write_text("x"),
        path.unlink,
    ):
        damage()
        with pytest.raises(ValueError, match="stale or missing"):
            build_paper.check_figure(stem, written)
