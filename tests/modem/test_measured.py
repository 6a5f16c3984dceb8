"""Tables that follow measured points, against quadrature on the same points."""

import warnings

import numpy as np
import pytest
from cases import ADAPTIVE, measured_table
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import coopamc as ca
from coopamc import notebook as nb
from coopamc.network import SCORES

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
TABLE = measured_table()


def one_curve(snr_db, per):
    table = ca.ModeTable.from_curves([1], snr_db, [per])
    return lambda at_db: table.per(10 ** (np.asarray(at_db) / 10))[..., 0]


def link_by_quadrature(table, edges, mean_db, m):
    """P_n and P_n PER_n from the raw points, which here fall steadily and end far down."""
    snr = np.union1d(np.geomspace(1e-6, 1e7, 200_001), edges[(edges > 0) & (edges < np.inf)])
    mass = -np.diff(stats.gamma.sf(np.append(0, snr), m, scale=10 ** (mean_db / 10) / m))
    middle = (np.append(0, snr[:-1]) + snr) / 2
    mode, found = np.searchsorted(edges, middle) - 1, []
    for n, (snr_db, per, _) in enumerate(table.points):
        curve = np.exp(np.interp(middle, 10 ** (snr_db / 10), np.log(per), left=0, right=-np.inf))
        found.append((mass[mode == n].sum(), (mass * curve)[mode == n].sum()))
    return np.transpose(found)


@pytest.mark.parametrize("m", [1, 0.6, 4])
@pytest.mark.parametrize("scheme", [*ADAPTIVE, ca.optimal_arq, ca.fixed_rate_arq])
def test_the_reported_loss_is_that_of_the_points(scheme, m):
    design = scheme(ca.Scenario.on_line(14, d=0.1, modes=TABLE, fading_m=m))
    scenario = design.scenario
    chance, errors = link_by_quadrature(TABLE, design.source_thresholds, 14, m)
    relay = link_by_quadrature(TABLE, design.relay_thresholds, scenario.rd_db, m).sum(axis=1)
    loss = errors.sum() / chance.sum() * (relay[1] / relay[0]) ** scenario.retries
    assert design.plr == approx(loss, rel=1e-3)
    assert design.source.probability == approx(chance, abs=1e-6)


def test_points_on_eq1_give_the_designs_of_eq1():
    fit, per = ca.HIPERLAN2, np.geomspace(1, 1e-14, 9)
    snr_db = 10 * np.log10((fit.log_a[:, None] - np.log(per)) / fit.g[:, None])
    table = ca.ModeTable.from_curves(fit.rate, snr_db, [per] * 5)
    for scheme in (*ADAPTIVE, ca.fixed_rate_arq):
        ours, theirs = (
            scheme(ca.Scenario.on_line([-5, 8, 25], 0.5, modes=x)) for x in (table, fit)
        )
        assert ours.efficiency == approx(theirs.efficiency, rel=1e-4, nan_ok=True)
        assert ours.plr == approx(theirs.plr, rel=0.01)


@given(
    st.floats(-30, 80),
    st.floats(0, 0.99),
    st.floats(-9, -0.31),
    st.integers(0, 4),
    st.sampled_from([1, 1, 0.5, 20]),
    st.builds(
        measured_table,
        st.integers(1, 6),
        st.integers(3, 40),
        st.sampled_from([0, 1e-4]),
        st.sampled_from([0, 1]),
    ),
    st.sampled_from(ADAPTIVE),
)
def test_a_design_meets_its_target_or_says_that_it_cannot(
    snr_db, d, log_loss, retries, m, table, scheme
):
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        design = scheme(ca.Scenario.on_line(snr_db, d, 4, 10**log_loss, retries, table, m))
    assert design.feasible == np.isfinite(design.efficiency) and 0 <= design.plr <= 1
    assert design.feasible or table.floors.min() >= 10**log_loss


def test_simulated_packets_follow_the_points():
    table = measured_table(floor=3e-3, noise=0.5)
    with pytest.warns(UserWarning, match="beyond the last"):
        design = ca.cooperative_arq(ca.Scenario.on_line([4, 15], 0.5, 4, 0.01, 2, table, (1, 2)))
    run = ca.simulate(design, 200_000, confidence=0.9999)
    assert all(getattr(run, merit).contains(getattr(design, merit)).all() for merit in SCORES)


def test_the_rules_for_noise_zeros_and_both_ends():
    noisy = one_curve([1, 2, 3, 4], [0.5, 0.01, 0.03, 0.001])
    assert noisy([0.99, 1, 2, 2.5, 3, 4]) == approx([1, 0.5, 0.02, 0.02, 0.02, 0.001])
    linear_db = 10 * np.log10([2, 3, 4, 5])
    assert one_curve(linear_db[:2], [0.1, 0.01])(linear_db[2:]) == approx([1e-3, 1e-4])
    assert one_curve(linear_db[:3], [0.1, 0.01, 0.01])(60) == approx(0.01)
    assert one_curve(linear_db[:3], [1, 0.5, 0])(linear_db[2]) == approx(1e-3)
    assert one_curve(linear_db[:3], [0.1, 1e-4, 0])(linear_db[2]) == approx(1e-7)
    # A lucky last point does not make the tail steeper than the last decade.
    lucky = one_curve(10 * np.log10([2, 3, 3.01]), [0.1, 0.02, 0.01])
    assert lucky(10 * np.log10(4.02)) == approx(1e-3)


def test_a_floor_rules_out_amc_alone_but_not_a_retry_and_the_figure_says_so():
    scenario = ca.Scenario.on_line([10, 20], p_loss=1e-6, modes=measured_table(floor=5e-5))
    alone = ca.amc_only(scenario)
    assert not alone.feasible.any() and np.isnan(alone.efficiency).all()
    assert alone.plr == approx(5e-5, rel=0.01)
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        designs = [scheme(scenario) for scheme in (ca.cooperative_arq, ca.optimal_arq, ca.liu_arq)]
    assert all(design.feasible.all() for design in designs[:2])
    _, ax = nb.figure()
    nb.note_floor(ax, designs[0], alone)
    assert "AMC alone: no curve where the error floor of 5e-05" in " ".join(
        ax.texts[0].get_text().split()
    )
    with pytest.raises(ValueError, match="above the error floor"):
        ca.mode_thresholds(10, 1e-6, scenario.modes)


def test_a_mode_whose_floor_is_too_high_is_left_out():
    table = ca.ModeTable.from_curves(
        [1, 2], [[2, 4, 7], [8, 10, 12]], [[0.9, 0.01, 1e-8], [0.9, 0.01, 0.01]]
    )
    design = ca.amc_only(ca.Scenario.on_line(20, modes=table))
    assert design.feasible and design.source_thresholds[1] == np.inf


def test_loss_beyond_the_last_point_is_a_warning():
    table = ca.ModeTable.from_curves([1], [2, 3, 4], [[0.5, 0.08, 0.004]])
    ca.amc_only(ca.Scenario.on_line(10, p_loss=0.01, modes=table))
    with pytest.warns(UserWarning, match="100% of the reported loss lies beyond the last"):
        ca.amc_only(ca.Scenario.on_line(10, p_loss=1e-6, modes=table))


@pytest.mark.parametrize("scheme", [ca.amc_only, ca.cooperative_arq, ca.optimal_arq])
def test_a_fit_that_misleads_gives_one_warning_with_the_true_loss(scheme):
    fitted, measured = (measured_table(floor=5e-5, model=x) for x in ("fit", "measured"))
    ca.amc_only(ca.Scenario.on_line(15, p_loss=0.1, modes=fitted))
    with pytest.warns(UserWarning, match='model="measured"') as caught:
        design = scheme(ca.Scenario.on_line([15], p_loss=1e-7, modes=fitted))
    truth = ca.Scenario.on_line(15, p_loss=1e-7, retries=design.scenario.retries, modes=measured)
    loss = ca.evaluate(truth, design.source_thresholds[0], design.relay_thresholds[0]).plr
    assert len(caught) == 1 and f"loses {loss:.2g}," in str(caught[0].message)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("points", [12, 15_000])
def test_saving_keeps_the_points(tmp_path, points):
    table = measured_table(points=points, noise=0.3)
    table.save(tmp_path / "saved.csv")
    again = ca.read_modes(tmp_path / "saved.csv", model="measured")
    assert again.names == table.names
    for ours, theirs in zip(again.points, table.points, strict=True):
        assert (ours.snr_db == theirs.snr_db).all() and (ours.per == theirs.per).all()


def test_a_long_sweep_equals_its_points_and_the_explorer_draws():
    sweep = ca.amc_only(
        ca.Scenario.on_line(np.linspace(0, 30, 301), modes=measured_table(points=5000))
    )
    point = ca.amc_only(ca.Scenario.on_line(30, modes=sweep.scenario.modes))
    assert sweep.efficiency[-1] == approx(point.efficiency, rel=1e-9)
    assert (
        len(nb.explorer_picture(10, modes=TABLE).axes) >= 3 and len(nb.plot_modes(TABLE).axes) == 4
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2], [1, 2], [[0.5, 0.1]]), "per needs a distinct entry for each of 2"),
        (([1], [1, 2], [0.5, 0.1]), "per needs"),
        (([1], [1, 2, 3], [[0.5, 0.1]]), "needs a PER for each SNR"),
        (([1], [1, 2], [[0.5, np.nan]]), "per of mode 1 must be from 0 to 1"),
        (([1], [3], [[0.1]]), "one point is not a curve"),
        (([0], [1, 2], [[0.5, 0.1]]), "rate must be"),
        (([1, 2], [1, 2], [[0.5, 0.1]] * 2, ["A", "A"]), "names needs a distinct"),
    ],
)
def test_bad_arrays(arguments, message):
    with pytest.raises(ValueError, match=message):
        ca.ModeTable.from_curves(*arguments)


@pytest.mark.filterwarnings("ignore:.*beyond the last measured point")
def test_a_source_has_its_own_packet_whatever_the_floor():
    scenario = ca.Scenario.on_line(20, modes=measured_table(floor=0.01))
    assert scenario.epsilon.min() == approx(0.01) and not scenario.without_relay().epsilon.any()


def test_repeated_points_weigh_more_when_a_rise_is_smoothed():
    per = one_curve([1, 2, 2, 2, 3, 4], [0.9, 0.1, 0.1, 0.1, 0.5, 0.01])
    assert per([2, 3]) == approx([0.2, 0.2])


@pytest.mark.parametrize(("miss", "warnings_given"), [(1.2, 0), (1.3, 1)])
def test_the_fit_is_reported_when_it_misses_by_over_a_quarter(miss, warnings_given):
    snr_db, per = [[0, 1, 2, 3, 5, 9]], [[0.5, 0.15, 0.03, 0.004, 5e-5, 5e-5]]
    fit, points = (ca.ModeTable.from_curves([1], snr_db, per, model=x) for x in ("fit", "measured"))
    with warnings.catch_warnings(action="ignore"):
        true_loss = ca.evaluate(ca.Scenario.on_line(10, modes=points), [5]).plr
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert ca.evaluate(
            ca.Scenario.on_line(10, p_loss=true_loss / miss, modes=fit), [5]
        ).feasible
    assert len(caught) == warnings_given
