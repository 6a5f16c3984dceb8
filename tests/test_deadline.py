"""The committed results of notebook 16, against those of a separate program."""

import numpy as np
import pandas as pd
import pytest
from cases import ROOT

SNR_DB = [12, 13, 15, 20, 25, 30]
NO_POLICY = np.nan
REFERENCE = {
    "no_retry": [NO_POLICY, NO_POLICY, NO_POLICY, NO_POLICY, NO_POLICY, 4.143],
    "own_retry": [NO_POLICY, NO_POLICY, 1.915, 3.209, 4.036, 4.342],
    "own_retry_frozen": [NO_POLICY, NO_POLICY, NO_POLICY, NO_POLICY, NO_POLICY, 4.254],
    "own_harq": [NO_POLICY, 1.402, 1.961, 3.220, 4.041, 4.346],
    "relay": [NO_POLICY, 1.656, 2.196, 3.384, 4.055, 4.344],
    "relay_harq": [1.453, 1.704, 2.212, 3.392, 4.058, 4.347],
}
# Each program's scores are within this fraction of the optimum.
GAP = 2e-3


@pytest.fixture(scope="module")
def scores():
    return pd.read_csv(ROOT / "figures" / "extensions" / "deadline.csv", index_col="snr_db")


def test_there_is_a_row_per_db_and_a_column_per_scheme(scores):
    assert list(scores.index) == list(range(31))
    assert list(scores.columns) == list(REFERENCE)


@pytest.mark.parametrize("scheme", REFERENCE)
def test_the_scores_and_the_gaps_in_them_match_the_reference(scores, scheme):
    found = scores.loc[SNR_DB, scheme]
    np.testing.assert_allclose(found, REFERENCE[scheme], rtol=GAP, equal_nan=True)
