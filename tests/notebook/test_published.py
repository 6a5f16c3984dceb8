"""Points read off a plot. Those here are our own curves with noise, and not the paper's."""

import re

import numpy as np
import pandas as pd
import pytest
from cases import ROOT
from pytest import approx

from coopamc import notebook as nb
from coopamc.notebook.published import read_points
from coopamc.notebook.settings import Parameters

FIG3 = dict(pd.read_csv(ROOT / "figures" / "fig3_adaptive_vs_fixed_rate.csv").items())
HEADER = "figure,curve,snr_db,efficiency\n"


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "points.csv").write_bytes(text.encode(encoding))
        return tmp_path / "points.csv"

    return save


def test_the_points_are_drawn_and_their_distances_are_the_noise(saved, capsys):
    snr_db, ours = FIG3["snr_db"][::8].to_numpy(), FIG3["cooperative"][::8].to_numpy()
    noise = np.random.default_rng(0).normal(0, 0.03, len(ours))
    rows = [f"3,cooperative,{x},{y}\n" for x, y in zip(snr_db, ours + noise, strict=True)]
    _, ax = nb.figure()
    nb.overlay(ax, saved(HEADER + "".join(rows) + "4,liu,10,1\n"), 3, FIG3)

    (line,) = ax.lines
    assert line.get_ydata() == approx(ours + noise)
    rms, largest, at_db, *counts = map(float, re.findall(r"\d[\d.]*", capsys.readouterr().out)[1:])
    assert [rms, largest] == approx([np.sqrt(np.mean(noise**2)), abs(noise).max()], abs=5e-4)
    assert at_db == snr_db[abs(noise).argmax()] and counts == [16, 16]


def test_points_where_we_have_no_curve_are_counted_and_left_out(saved, capsys):
    rows = "3,fixed_rate,5,0.4\n3,fixed_rate,20,2.8214\n3,cooperative,31,4\n"
    nb.overlay(nb.figure()[1], saved(HEADER + rows), 3, FIG3)
    cooperative, fixed_rate = capsys.readouterr().out.splitlines()
    assert "0 of 1 points" in cooperative and "rms" not in cooperative
    assert "rms distance 0.100" in fixed_rate and "1 of 2 points" in fixed_rate


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("figure;curve;snr_db;efficiency\r\n2;cooperative_d0.2;10,5;1,75\r\n;;;\r\n", "utf-8-sig"),
        ("Curve\tFigure\tEfficiency\tSNR (dB)\nCooperative_d0.2\tFig. 2\t1.75\t10.5\n", "utf-16"),
        (
            "My points\n\n,figure,curve,snr_db,efficiency\n0,2.0,cooperative_d0.2,10.5,1.75",
            "cp1252",
        ),
        (f"{HEADER}# read by eye\n2, cooperative_d0.2, 10.5 dB, 1.75\n", "utf-8"),
    ],
)
def test_a_file_is_read_as_people_save_it(saved, text, encoding):
    (point,) = read_points(saved(text, encoding))
    assert point[1:] == (2, "cooperative_d0.2", 10.5, 1.75)


def test_an_unknown_curve_gets_a_list_of_the_known_ones(saved):
    with pytest.raises(ValueError, match=r"line 2: .* no curve 'fixed'.* cooperative, fixed_rate"):
        nb.overlay(nb.figure()[1], saved(HEADER + "3,fixed,20,2\n"), 3, FIG3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "5,liu,10,1\n", "line 2: figure must be 2, 3 or 4; got '5'"),
        (HEADER + "4,liu,10,\n", "line 2: efficiency is empty"),
        (HEADER + "4,liu,1e999,1\n", "line 2: .* must be finite"),
        ("curve,snr_db,efficiency\nliu,10,1\n", "0 columns are called figure"),
        ("figure,curve,snr_linear,efficiency\n4,liu,10,1\n", "0 columns are called snr_db"),
        ("", "published must be a CSV file with the columns figure, curve, snr_db, efficiency"),
    ],
)
def test_a_bad_file_is_refused_with_the_parameters(saved, text, message):
    with pytest.raises(ValueError, match=message):
        Parameters(published=saved(text))
