"""Away from the paper's setting, notebook 8 prints numbers, and passes no verdict."""

import re

import pytest

from coopamc.cli import catalog, runner


@pytest.mark.parametrize(
    "changes",
    [
        {"modes": "hiperlan2_six"},
        {"retries": 3, "fading_m": 2},
        {"d": 0},
        {"snr_min_db": 25, "snr_max_db": 26},
        {"retries": 0},
    ],
    ids=str,
)
def test_no_sentence_is_composed_and_both_mode_tables_are_tried(changes):
    values = {"out_dir": "", "packets": 10_000, **changes}
    (notebook,) = runner.run(catalog.notebooks(("08",)), values).executed.values()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    printed = "".join(output.text for output in outputs if output.get("name") == "stdout")
    sentences = [x.data["text/markdown"] for x in outputs if "text/markdown" in x.get("data", {})]

    captions = sum("image/png" in output.get("data", {}) for output in outputs)
    assert len(sentences) == captions and not re.search(r"\d", "".join(sentences))
    assert not re.search(r"\b(nan|inf)\b|-0\.00", printed)
    peaks = dict(re.findall(r"(\d) modes, reading A: peak (\S+);", printed))
    assert list(peaks) == ["5", "6"]
    if "modes" in changes:
        assert peaks == {"5": "0.50", "6": "0.44"}
