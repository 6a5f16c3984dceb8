"""A point that cannot belong to its curve is not averaged in silently, and noise still loads."""

import io

import numpy as np
import pytest
from hole_rates import simulated, tally
from one_curve import INDEX
from pytest import approx
from scipy.io import savemat

import coopamc as ca

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
SNR_DB = [5, 6, 7, 8, 9, 10]
PER = [0.98, 0.7, 0.2, 0.02, 0.001, 0.00002]
CLEAN = list(zip(SNR_DB, PER, strict=True))
WITH_STRAYS = {
    "zeros before": [(3, 0), (4, 0), *CLEAN],
    "a zero on the waterfall": [*CLEAN[:2], (6.5, 0), *CLEAN[2:]],
    "a zero far down": [*CLEAN[:4], (8.5, 0), *CLEAN[4:]],
    "a zero beside a real run": [(5, 0), *CLEAN],
    "a one on the waterfall": [*CLEAN[:4], (8.5, 1), *CLEAN[4:]],
    "ones after": [*CLEAN, *((x, 1) for x in range(11, 20))],
    "zeros before and ones after": [(4, 0), *CLEAN, (11, 1)],
    "a row of padding": [*CLEAN, (0, 0)],
    "rows of padding": [*CLEAN, (0, 0), (0, 0), (0, 0)],
}


def lines(points, start=""):
    return "".join(f"{start}{snr},{per}\n" for snr, per in points)


def points_of(table):
    return list(zip(table.points[0].snr_db.tolist(), table.points[0].per.tolist(), strict=True))


@pytest.fixture(params=["rows", "column", "index", "MATLAB", "arrays"])
def load(request, read):
    """Make a table of rate 1 from these points, by each way in."""

    def load(points, model="measured"):
        snr_db, per = np.array(points, dtype=float).T
        if request.param == "arrays":
            return ca.ModeTable.from_curves([1], snr_db, [per], model=model)
        if request.param == "rows":
            return read("mode,rate,snr_db,per\n" + lines(points, "A,1,"), model=model)
        if request.param == "column":
            return read("snr_db,A\n" + lines(points), model=model, rates=[1])
        savemat(matlab := io.BytesIO(), {"SNR_dB": snr_db, "PER": per})
        member = lines(points) if request.param == "index" else matlab.getvalue()
        return read("mode,rate,file\nA,1,curve.dat\n", member, model=model)

    return load


@pytest.mark.parametrize("kind", WITH_STRAYS)
def test_stray_points_are_skipped_with_a_warning(load, kind):
    with pytest.warns(UserWarning, match="skipped, since .* cannot belong"):
        assert points_of(load(WITH_STRAYS[kind])) == CLEAN


def test_the_warning_names_the_lines_and_the_curve_starts_at_1(read):
    with pytest.warns(UserWarning, match="modes.txt, line 2, line 3: skipped"):
        table = read("mode,rate,snr_db,per\n" + lines(WITH_STRAYS["zeros before"], "A,2,"))
    assert table.per([10**0.4, 10**0.5])[:, 0] == approx([1, 0.98])


def test_the_fit_is_that_of_the_clean_curve(load):
    with pytest.warns(UserWarning, match="skipped"):
        table = load(WITH_STRAYS["zeros before and ones after"], "fit")
    assert table.g == load(CLEAN, "fit").g


@pytest.mark.parametrize(
    ("per", "kept"),
    [
        ([0, 0, 1, 1, 0, 0], [1, 1, 0, 0]),
        ([0, 0.08, 0.01], [0.08, 0.01]),
        ([1, 0.8, 0, 0, 1], [1, 0.8, 0, 0]),
        ([0.9, 0, 0.4, 0.1], [0.9, 0.4, 0.1]),
        ([0.9, 0, 0.2, 0.05], [0.9, 0.2, 0.05]),
        ([0.9, 0.5, 0.2, 1, 1], [0.9, 0.5, 0.2]),
    ],
)
def test_strays_in_short_and_coarse_curves(load, per, kept):
    with pytest.warns(UserWarning, match="skipped"):
        table = load(list(enumerate(per, start=2)))
    assert table.points[0].per.tolist() == kept


def test_padding_does_not_erase_a_floor_below_0_db(read):
    floored = [(-4, 0.9), (-3, 0.1), (-2, 0.01), (-1, 0.01)]
    with pytest.warns(UserWarning, match="line 5, line 6: skipped"):
        table = read(lines([*floored, (0, 0), (0, 0)]), rates=[0.25])
    assert table.floors == approx([0.01])
    assert read(lines([*floored, (0, 0)]), rates=[0.25]).floors == 0  # A real last point.


def test_padding_is_known_on_a_linear_axis(read):
    with pytest.warns(UserWarning, match="line 4: skipped"):
        table = read("snr_linear,per\n10,0.5\n100,0.01\n0,0\n", rates=[3])
    assert points_of(table) == [(10, 0.5), (20, 0.01)]


@pytest.mark.parametrize(
    "per",
    [
        [1, 0.98, 1, 0.7, 0.1, 0.01],
        [0.9, 0.33, 0.51, 0.74, 0.2, 0.01],
        [0.9, 0.05, 0.0004, 0, 0.0002, 0],
        [0.9, 0.05, 0, 0.003, 0.001, 0],
        [1, 0.6, 0.1, 0, 0.3, 0],
        [1, 1, 0.4, 0, 0, 0],
    ],
)
def test_noise_loads_whole_and_without_a_word(load, per):
    assert load(list(enumerate(per, start=2))).points[0].per.tolist() == per


@pytest.mark.parametrize(
    ("per", "message"),
    [
        ([1e-10, 0.9, 0.1, 0.01, 1e-10], "from 1e-10 at 2 dB to 0.9 at 3 dB"),
        ([0.9, 0.1, 0.001, 0.3, 1e-5], "from 0.001 at 4 dB to 0.3 at 5 dB"),
    ],
)
def test_a_steep_rise_between_measured_points_is_named(load, per, message):
    with pytest.warns(UserWarning, match=message):
        assert load(list(enumerate(per, start=2))).points[0].per.tolist() == per


def test_a_delivery_ratio_from_0_to_1_is_still_refused_as_one(read):
    with pytest.raises(ValueError, match="of a delivery ratio"):
        read(INDEX, lines(enumerate([0, 0, 0.3, 1, 1], start=5)))


@pytest.mark.parametrize("header", ["0,1", "1,2"])
@pytest.mark.parametrize("first_db", [-6, -2, 0])
def test_a_header_that_numbers_the_columns_is_no_point(read, header, first_db):
    points = list(enumerate([0.9, 0.8, 0.6, 0.04, 0.002], start=first_db))
    with pytest.warns(UserWarning, match="line 1: skipped, since it only numbers the columns"):
        table = read(f"{header}\n" + lines(points), rates=[0.25])
    assert points_of(table) == points and table.floors == 0


def test_a_per_of_1_at_0_db_is_a_point_if_the_sweep_goes_on_from_it(read):
    assert points_of(read("0,1\n2,0.5\n4,0.01\n", rates=[1]))[0] == (0, 1)
    with pytest.warns(UserWarning, match="line 1: read as a PER of 1 at 0 dB"):
        assert points_of(read("0,1\n" + lines(CLEAN), rates=[1])) == [(0, 1), *CLEAN]


def test_a_saved_table_keeps_its_stray_points_and_says_so(read):
    start = "# coopamc measured curves; read them with model=measured\nmode,rate,snr_db,per\n"
    points = WITH_STRAYS["zeros before"]
    with pytest.warns(UserWarning, match="mode 'A' at 3, 4 dB: .* It was kept"):
        assert points_of(read(start + lines(points, "A,2,"))) == points


HOLED = [(10, 1), (11, 0.47), (12, 0.14), (13, 0), (14, 0.004), (15, 0.0005)]


def test_a_hole_is_judged_by_both_its_neighbours(load):
    with pytest.warns(UserWarning, match="skipped"):
        table = load([(snr - 6, per) for snr, per in HOLED])
    assert table.points[0].per.tolist() == [1, 0.47, 0.14, 0.004, 0.0005]


def test_the_design_does_not_lean_on_a_hole(read):
    with pytest.warns(UserWarning, match="line 5: skipped"):
        table = read("mode,rate,snr_db,per\n" + lines(HOLED, "A,3,"))
    assert ca.amc_only(ca.Scenario.on_line(15, modes=table)).efficiency == approx(1.49, abs=0.005)


@pytest.mark.parametrize("with_a_per", [False, True])
def test_a_hole_is_judged_by_its_counts(read, with_a_per):
    def with_packets_at_the_zero(packets):
        counts = [(12, 35, 250), (13, 0, packets), (14, 1, 250)]
        header = "mode,rate,snr_db,errors,packets," + ("per" if with_a_per else "note")
        return read(header + "".join(f"\nA,3,{x},{e},{n},{e / n}" for x, e, n in counts))

    assert with_packets_at_the_zero(250).points[0].per.tolist() == [0.14, 0, 0.004]
    with pytest.warns(UserWarning, match="line 3: skipped"):
        assert with_packets_at_the_zero(100_000).points[0].per.tolist() == [0.14, 0.004]


def test_small_steps_show_that_a_curve_which_ends_high_had_many_packets(load):
    with pytest.warns(UserWarning, match="skipped"):
        assert len(load(list(enumerate([0.4, 0, 0.093, 0.062, 0.059], start=2))).points[0].per) == 4


@pytest.mark.parametrize("with_counts", [False, True])
def test_both_error_rates_of_the_rule_for_holes(with_counts):
    counts = tally(simulated(1000, with_counts, repeats=30))
    assert counts["zeros skipped"] < 0.01 * counts["zeros"]
    assert counts["deep holes kept"] < 0.2 * counts["deep holes"]
