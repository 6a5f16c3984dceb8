"""An estimate works as its number, or as its array."""

import math

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx

import coopamc as ca

ONE = ca.Estimate(np.float64(1.625), np.float64(1.5), np.float64(1.75))
SWEEP = ca.Estimate(np.array([0.5, 2.25, 1]), np.array([0.25, 2, 0.5]), np.array([1, 3, 1.5]))


def test_an_estimate_works_as_its_number():
    assert (f"{ONE:.3f}", f"{ONE:8.1%}", f"{ONE}") == ("1.625", "  162.5%", str(ONE))
    assert (ONE - 1.5, 2 - ONE, 2 * ONE, 13 / ONE, ONE**2) == (0.125, 0.375, 3.25, 8, 2.640625)
    assert (-ONE, abs(ONE), ONE / ONE, sum([ONE, ONE])) == (-1.625, 1.625, 1, 3.25)
    assert (float(ONE), int(ONE), round(ONE), round(ONE, 1), math.ceil(ONE)) == (
        1.625,
        1,
        2,
        1.6,
        2,
    )
    assert 1.6 < ONE <= 1.625 and ONE == 1.625 and ONE != 2 and approx(1.62, abs=0.01) == ONE
    assert max(1, ONE) is ONE and np.mean([ONE, 0.375]) == 1
    assert ONE and not ca.Estimate(0.0, 0.0, 0.1)
    assert pd.DataFrame({"x": ONE, "n": [1, 2]})["x"].astype(float).tolist() == [1.625] * 2
    with pytest.raises(TypeError, match="one number"):
        iter(ONE)


def test_the_estimate_of_a_sweep_works_as_its_array():
    assert f"{SWEEP:.2f}" == "[0.50 2.25 1.00]"
    assert (np.ones(3) - SWEEP).tolist() == [0.5, -1.25, 0]
    assert (SWEEP > 0.7).tolist() == [False, True, True]
    assert (SWEEP == 1).tolist() == [False, False, True]
    assert round(SWEEP).tolist() == np.round(SWEEP).tolist() == [0, 2, 1]
    assert (len(SWEEP), SWEEP.shape, SWEEP.max(), np.argmax(SWEEP)) == (3, (3,), 2.25, 1)
    assert (np.mean(SWEEP), np.sqrt(SWEEP)[1], np.sort(SWEEP)[1]) == (1.25, 1.5, 1)
    assert np.concatenate([SWEEP, SWEEP[:1]]).tolist() == [0.5, 2.25, 1, 0.5]
    assert SWEEP[SWEEP > 0.7].low.tolist() == [2, 0.5]
    assert [point.high for point in SWEEP] == [1, 3, 1.5]
    column = pd.DataFrame({"x": SWEEP})["x"]
    assert column.dtype == float and column.tolist() == [0.5, 2.25, 1]


def test_an_estimate_is_plotted_as_its_value():
    ax = Figure().subplots()
    ax.semilogy([0, 1, 2], SWEEP)
    ax.errorbar([0, 1, 2], SWEEP, [SWEEP - SWEEP.low, SWEEP.high - SWEEP])
    ax.axhline(ONE)
    assert [list(line.get_ydata(orig=False)) for line in ax.lines] == [
        [0.5, 2.25, 1],
        [0.5, 2.25, 1],
        [1.625, 1.625],
    ]
    assert [bar.get_height() for bar in ax.bar([0, 1, 2], SWEEP)] == [0.5, 2.25, 1]
    assert ax.scatter([0, 1, 2], SWEEP).get_offsets()[:, 1].tolist() == [0.5, 2.25, 1]


def test_an_estimate_stays_whole_and_can_be_a_key():
    total = SWEEP
    total += 1
    with pytest.raises(ValueError, match="read-only"):
        SWEEP.sort()
    assert total.tolist() == [1.5, 3.25, 2] and SWEEP.value.tolist() == [0.5, 2.25, 1]
    assert {SWEEP: "sweep", ONE: "one"}[SWEEP] == "sweep" and SWEEP and ONE not in (None, "text")


@pytest.mark.parametrize("other", [None, "text", object(), {}])
def test_a_sweep_of_estimates_is_unequal_to_what_is_no_number(other):
    assert (other != SWEEP) is (other != SWEEP) is True
    assert (other == SWEEP) is False and SWEEP not in [other]
    assert (SWEEP != [0.5, 0, 1]).tolist() == [False, True, False]
