"""Notebook 14's SNR against the deadline, and its file, against a separate program."""

import numpy as np
import pandas as pd
import pytest
from cases import ROOT
from lesson_code import run_lesson

FD_T = [0, 0.03, 0.1, 0.2, 0.3, 0.5, 1]
REFERENCE_DB = {
    "source_alone": [28.5, 22.3, 17.5, 14.7, 12.7, 10.0, 6.3],
    "relay": [11.8, 11.0, 8.9, 7.2, 6.2, 4.6, 2.1],
}
ONE_RETRANSMISSION_DB = [28.8, 22.5, 17.8, 15.0, 13.1, 10.5, 6.9]
# Both programs average over random traces.
NOISE_DB = 0.3


@pytest.fixture(scope="module")
def saved():
    return pd.read_csv(ROOT / "figures" / "extensions" / "wait_or_relay.csv")


@pytest.fixture(scope="module")
def lesson():
    return run_lesson("14", through="relayed_fail")


def test_the_file_has_its_three_columns(saved):
    assert list(saved.columns) == ["fd_t", *REFERENCE_DB]


@pytest.mark.parametrize("column", REFERENCE_DB)
def test_the_file_matches_the_reference(saved, column):
    found_db = saved.set_index("fd_t").loc[FD_T, column]
    np.testing.assert_allclose(found_db, REFERENCE_DB[column], rtol=0, atol=NOISE_DB)


def test_the_source_with_one_retransmission_matches_the_reference(lesson):
    found_db = [lesson.needed_db(lesson.two_fail, lesson.draw_gains(fd_t)) for fd_t in FD_T]
    np.testing.assert_allclose(found_db, ONE_RETRANSMISSION_DB, rtol=0, atol=NOISE_DB)


def test_more_frames_hardly_help_where_the_source_catches_up(lesson):
    eight_db, sixteen_db = (
        lesson.needed_db(lesson.all_fail, lesson.draw_gains(0.34, frames)) for frames in (8, 16)
    )
    assert 0 < eight_db - sixteen_db < 0.2
