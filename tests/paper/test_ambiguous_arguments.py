"""A pair that could be a sweep, and masked entries, are never misread in silence."""

import warnings

import numpy as np
import pytest

import coopamc as ca
from coopamc import link
from coopamc.memory import clarke_gains

POINT = ca.Scenario.on_line(10)
RUN = ca.simulate(ca.amc_only(POINT), 1000)


@pytest.mark.parametrize("snr_db", [10, [10], [5, 10], [[5], [10], [15]]])
@pytest.mark.parametrize(
    ("name", "pair"),
    [("fading_m", np.array([1, 4])), ("fading_m", [1, 4]), ("fading", [1, ca.Rice(6)])],
)
def test_a_pair_that_could_be_a_sweep_stays_a_pair_and_is_warned_of(snr_db, name, pair):
    with pytest.warns(UserWarning, match=f"{name} is not swept.*tuple.*scenario for each") as seen:
        scenario = ca.Scenario.on_line(snr_db, **{name: pair})
    assert [warning.filename for warning in seen] == [__file__]
    assert scenario.shape == np.shape(snr_db)
    assert scenario.fading == ca.Scenario.on_line(snr_db, **{name: tuple(pair)}).fading


@pytest.mark.parametrize(
    ("snr_db", "pair"), [([5, 10], (1, 4)), ([5, 10, 15], np.array([1, 4])), ([5, 10], [4, 4])]
)
def test_a_pair_with_one_meaning_draws_no_warning(snr_db, pair):
    with warnings.catch_warnings(action="error"):
        assert ca.Scenario.on_line(snr_db, fading_m=pair).fading[1].m == 4


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("snr_db", ca.Scenario.on_line),
        ("snr_db", lambda x: ca.Scenario.on_line([x, x])),
        ("snr_db", lambda x: ca.Scenario.on_line(list(x))),
        ("rd_db", lambda x: ca.Scenario(10, x, 30)),
        ("fading_m", lambda x: ca.Scenario.on_line([5, 10, 15], fading_m=x[:2])),
        ("source_thresholds", lambda x: ca.evaluate(POINT, x)),
        ("snr", ca.HIPERLAN2.per),
        ("per of mode 1", lambda x: ca.ModeTable.from_curves([1], range(2, 7), [0.1**x])),
        ("k_db", lambda x: ca.Rice(x[1])),
        ("cycles", clarke_gains),
        ("bits", lambda x: link.encode(x[:, None] % 2)),
        ("llr", lambda x: link.viterbi(np.ma.repeat(x, 4)[:, None])),
    ],
)
def test_masked_entries_are_refused_and_an_empty_mask_is_not(name, call):
    values = [1, 2, 3, 4, 5]
    with pytest.raises(ValueError, match=f"^{name} must have no masked entries.*compressed"):
        call(np.ma.masked_equal(values, 2))
    assert repr(call(np.ma.masked_equal(values, 9))) == repr(call(np.array(values)))
