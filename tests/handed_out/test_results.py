"""A broad set of results, as the code of release 0.2.0 gave them."""

import json
import warnings

import numpy as np
import pytest
import released_calls
from cases import ROOT
from pytest import approx

RESULTS = json.loads((ROOT / "tests" / "released" / "0.2.0" / "results.json").read_text())


@pytest.mark.parametrize("name", RESULTS)
def test_released_results_stay(name):
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        found = list(
            released_calls.other_calls() if name == "other" else released_calls.calls(name)
        )
    assert [what for what, _, _ in found] == list(RESULTS[name])
    for what, value, rule in found:
        now, before = np.ravel(np.asarray(value, float)), np.array(RESULTS[name][what])
        if rule == "no worse":
            assert (np.nan_to_num(now) >= 0.999 * np.nan_to_num(before)).all(), what
        else:
            # Where step 7 ends on a flat peak, the other scores move more than the efficiency.
            rel, tiny = (1e-5, 1e-15) if rule == "same" else (5e-3, 1e-6)
            assert now == approx(before, rel=rel, abs=tiny, nan_ok=True), what
