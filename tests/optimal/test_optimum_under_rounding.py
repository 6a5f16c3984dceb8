"""The optimum must not depend on luck, such as the last bit of an input."""

import numpy as np
import pytest
from cases import random_table, sharp_tails
from pytest import approx

import coopamc as ca
from coopamc.optimal.move_plans import Probes, best_plan

EQ2, GOODPUT = "efficiency", "goodput"
NUDGES = np.array([0, 1e-15, -1e-12, 1e-9])
# Problems with several optima, corners or a steep price. The setting is the SNR, d, the target and
# the retries. The last number is the better of what releases 0.2.0 and 0.3.0 reach.
HARD = [
    ((0, 0.6294739351280478, 10**-4.3359375, 2), random_table(229, 8, 900), "strict", EQ2, 0.8502),
    ((1.49, 0.687, 1.17e-05, 2), random_table(35, 5, 900), "paper", GOODPUT, 0.0354),
    ((8.17, 0.459, 0.00188, 2), random_table(13, 3, 900), "paper", GOODPUT, 4.652e-05),
    ((10.36, 0.114, 0.0337, 2), random_table(525, 4), "paper", EQ2, 0.7668),
    ((-1.29, 0.479, 2.58e-05, 3), random_table(637, 9, 900), "strict", EQ2, 0.8802),
    ((5.35, 0.403, 0.000515, 1), random_table(942, 11, 900), "paper", EQ2, 1.85),
    ((6.25, 0.432, 1.95e-05, 3), random_table(716, 11), "strict", EQ2, 1.106),
    ((-0.58, 0.546, 3.79e-06, 4), random_table(433, 10), "strict", EQ2, 0.2765),
    ((-2.42, 0.234, 0.00314, 4), random_table(694, 4, 900), "strict", EQ2, 5.196e-05),
    ((-3.8, 0.36, 0.0035, 1), sharp_tails(), "paper", EQ2, 0.5674),
    ((1.5, 0.77, 0.0013, 1), sharp_tails(), "paper", EQ2, 1.119),
    ((0.4, 0.45, 0.0086, 1), sharp_tails(), "strict", EQ2, 0.3804),
]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(("setting", "modes", "loss", "goal", "released"), HARD)
def test_hard_problems_with_nudges(setting, modes, loss, goal, released):
    snr_db, d, p_loss, retries = setting
    scenario = ca.Scenario.on_line(snr_db, d + NUDGES, 4, p_loss, retries, modes)
    best = ca.optimal_arq(scenario, loss, objective=goal)
    reached = getattr(best, goal)
    assert (reached >= 0.998 * released).all()
    assert reached == approx(reached[0], rel=1e-4)
    assert ((best.strict_plr if loss == "strict" else best.plr) <= p_loss).all()


def test_an_optimum_that_leaves_out_every_mode_below_a_bold_one():
    """From the design that uses the slower modes, 1.715, no single threshold leads there."""
    knee = np.array([1, 2, 3.5, 7.1, 14.7, 36.8])
    modes = ca.ModeTable([0.5, 1, 1.5, 2, 3, 4], log_a=[9] * 6, g=9 / knee)
    best = ca.optimal_arq(ca.Scenario.on_line(9.5, 0.66, modes=modes), "strict")
    assert best.efficiency > 1.745 and best.strict_plr <= 1e-3
    assert not best.source.probability[:3].any()


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_search_does_not_feed_on_rounding_errors():
    """Far below the knee, sending frames that all fail can gain nothing."""
    modes = ca.ModeTable([6.4429, 6.5947], log_a=[2.3892, 5.5357], g=[0.020678, 0.025773])
    scenario = ca.Scenario.on_line(0, 0, 4, 2.2e-5, 2, modes)
    best = ca.optimal_arq(scenario)
    from_the_knee = ca.evaluate(scenario, [modes.knee[0], np.inf], [600, np.inf])
    assert best.efficiency == approx(from_the_knee.efficiency, rel=1e-3, abs=0)


def test_a_plan_moves_the_budget_to_the_link_that_gains_more_by_it():
    """One mode. Down, the source gains 3% for twice the loss; up, the relay pays 1% to cut 60%."""
    shape = 2, 2, 1, 1  # (way, link, mode, design)
    probes = Probes(
        snr=np.reshape([[4, 7], [6, 9]], shape),
        gain=np.reshape([[0.03, 0.005], [-0.04, -0.01]], shape),
        cost=np.reshape([[1, 1.5], [-0.5, -0.6]], shape),
    )
    plan = best_plan(np.reshape([5.0, 8.0], shape[1:]), probes, allowed_factor=np.ones(1))
    # The relay needs only 5/6 of its step to halve the loss.
    assert plan.designs.ravel() == approx([4, 8 + 5 / 6])
    assert (plan.gain[0], plan.loss_factor[0]) == approx((0.03 - 0.01 * 5 / 6, 1))


def test_a_tie_goes_to_the_joint_design():
    """With one mode the rivals differ only in rounding, which must not decide between them."""
    table = ca.ModeTable([3.641], log_a=[4.3777], g=[0.23808])
    scenario = ca.Scenario.on_line(np.linspace(-4.1, -4, 40), 0, 4, 9e-5, 4, table)
    assert (ca.optimal_arq(scenario).efficiency >= ca.cooperative_arq(scenario).efficiency).all()
