"""A refusal names the true cause, and its remedy works."""

import re

import pytest
from cases import ROOT
from one_curve import assert_is_the_curve, rows

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
THRESHOLDS = {"slope_db": 1, "threshold_per": 0.1}


def test_thresholds_without_names(read):
    lines = ["Modulation,Es/N0 (dB),Spectral efficiency", "QPSK,1.5,1", "QPSK,4.5,1.5"]
    with pytest.raises(ValueError, match=r"lacks mode.*add a column mode") as refusal:
        read("\n".join(lines), **THRESHOLDS)
    assert "If 'Modulation' is" not in str(refusal.value)  # It would give two modes one name.

    named = [f"{name},{line}" for name, line in zip(["mode", "A", "B"], lines, strict=True)]
    assert read("\n".join(named), **THRESHOLDS).rate.tolist() == [1, 1.5]


def test_threshold_per_beside_a_per(read):
    with pytest.raises(ValueError, match="this one has 'BLER', so leave it out"):
        read("mode,rate,snr_db,BLER\nA,2,7,0.1\n", **THRESHOLDS)


@pytest.mark.parametrize(
    ("in_header", "in_rows"), [(", ", " "), (",", "\t"), (" ", ","), (";", ","), (",", ";")]
)
def test_a_header_with_another_separator_than_its_rows(read, in_header, in_rows):
    header = "mode,rate,snr_db,per\n"
    points = rows("A,2,{snr},{per}").replace(",", in_rows)
    with pytest.raises(ValueError, match="line 2: the header and the rows have different sep"):
        read(header.replace(",", in_header) + points)
    assert_is_the_curve(read(header.replace(",", in_rows) + points))


@pytest.mark.parametrize(
    "content",
    [
        "".join(f"{name}\nSNR (dB),FER\n" + rows("{snr},{per}") for name in ("QPSK", "16QAM")),
        "mode,6,7,8\nA,0.6,0.05,0.002\n",
        "mode,rate,curve\nA,1,a.csv\n",
        '{"snr": [1, 2]}',
    ],
    ids=["one table under another", "on its side", "unknown columns", "JSON"],
)
def test_another_layout_is_sent_to_the_two_ways_in(read, content):
    ways_in = r"not a layout that coopamc reads.*mode, rate, snr_db, per.*from_curves.*files\.md"
    with pytest.raises(ValueError, match=ways_in):
        read(content)


def test_the_two_ways_in_that_open_the_manuals_page_give_one_table(read, tmp_path, monkeypatch):
    pytest.importorskip("pandas")
    page = (ROOT / "docs/files.md").read_text(encoding="utf-8")
    text, code = re.findall(r"```\w+\n(.*?)```", page, re.DOTALL)[:2]
    (tmp_path / "curves.csv").write_text(text)
    monkeypatch.chdir(tmp_path)
    exec(code, names := {})

    table = read(text)
    assert names["modes"].names == table.names
    assert names["modes"].per([2, 20]).tolist() == table.per([2, 20]).tolist()
