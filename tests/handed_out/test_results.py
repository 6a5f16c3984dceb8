"""A broad set of results, as the code of each release gave them."""

import warnings

import numpy as np
import pytest
import released_calls
import releases
from pytest import approx


@pytest.mark.parametrize("name", [*released_calls.SETTINGS, "other"])
def test_released_results_stay(name):
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        found = list(
            released_calls.other_calls() if name == "other" else released_calls.calls(name)
        )
    for version in releases.WITH_RESULTS:
        released = releases.results(version, name)
        assert [what for what, _, _ in found] == list(released)
        for what, value, rule in found:
            now, before = np.ravel(np.asarray(value, float)), np.array(released[what])
            if rule == "no worse":
                assert (np.nan_to_num(now) >= 0.999 * np.nan_to_num(before)).all(), (version, what)
            else:
                # Where step 7 ends on a flat peak, the other scores move more than the efficiency.
                rel, tiny = (1e-5, 1e-15) if rule == "same" else (5e-3, 1e-6)
                assert now == approx(before, rel=rel, abs=tiny, nan_ok=True), (version, what)
