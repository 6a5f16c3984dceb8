"""Each closed form against quadrature, or against the literal reading in scalar_paper."""

import itertools
import math

import mpmath
import numpy as np
import pytest
import scalar_paper as paper
from cases import random_table
from pytest import approx
from scipy import stats
from scipy.integrate import quad

import coopamc as ca
from coopamc.fading.nakagami import Nakagami

MODES = paper.as_tuples(ca.HIPERLAN2)
SOURCE, RELAY = [0.3, 1.5, 2.0, 15.0, 50.0], [0.9, 1.0, 4.0, 9.0, 70.0]


def integral(function, low, high, breaks=()):
    edges = [low, *sorted(x for x in breaks if low < x < high), high]
    pieces = itertools.pairwise(edges)
    return sum(quad(function, a, b, epsabs=0, epsrel=1e-11, limit=200)[0] for a, b in pieces)


def by_quadrature(mode, low, high, mean, m):
    """P_n and eq. (3)."""
    constant = m * math.log(m / mean) - math.lgamma(m)

    def density(x):
        return math.exp(constant + (m - 1) * math.log(x) - m * x / mean)

    knee = math.log(mode[1]) / mode[2]
    breaks = [knee, knee + 40 / mode[2], mean, low + 10 * mean]
    chance = integral(density, low, high, breaks)
    return chance, integral(lambda x: paper.per(mode, x) * density(x), low, high, breaks) / chance


def literal_links(snr_db, d):
    sd, rd, sr = paper.on_line(snr_db, d)
    epsilon = [paper.per(mode, sr) for mode in MODES]
    return epsilon, paper.link(MODES, SOURCE, sd), paper.link(MODES, RELAY, rd)


def test_eq1_per():
    for snr in (0, 0.5, 2, 30, 400):
        assert ca.HIPERLAN2.per(snr) == approx([paper.per(m, snr) for m in MODES], rel=1e-12, abs=0)
    assert np.diag(ca.HIPERLAN2.per(ca.HIPERLAN2.knee)) == approx(1)


@pytest.mark.parametrize("m", [0.5, 1, 2.5, 50])
@pytest.mark.parametrize("snr_db", [8, 15, 25])
def test_eq3_average_per(m, snr_db):
    link = ca.evaluate(ca.Scenario.on_line(snr_db, fading_m=m), SOURCE).source
    for n, (low, high) in enumerate(zip(SOURCE, [*SOURCE[1:], math.inf], strict=True)):
        expected = by_quadrature(MODES[n], low, high, 10 ** (snr_db / 10), m)
        assert (link.probability[n], link.per[n]) == approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize("m", [0.5, 1, 3.7, 50, 200])
def test_eq3_where_the_probabilities_underflow(m):
    mean, (_, a, g), low = 1e-3, MODES[-1], 45.0

    def weight(x):  # The density relative to its value at the lower edge.
        return math.exp((m - 1) * math.log1p(x / low) - m * x / mean)

    width = 60 * mean / m
    errors = integral(lambda x: a * math.exp(-g * (low + x)) * weight(x), 0, width)
    link = ca.evaluate(ca.Scenario.on_line(-30, fading_m=m), [low] * 5).source
    assert link.probability[-1] == 0
    assert link.per[-1] == approx(errors / integral(weight, 0, width), rel=1e-8)


@pytest.mark.parametrize("m", [0.5, 3.7, 50, 200])
def test_nakagamis_far_tail(m):
    for z in (480 + 2 * m, 520 + 2 * m, 5000):
        expected = float(mpmath.log(mpmath.gammainc(m, z, regularized=True)))
        assert Nakagami(m).log_survival(np.array([z / m])) == approx([expected], abs=1e-9, rel=0)


@pytest.mark.parametrize("retries", [0, 1, 2, 3, 4])
@pytest.mark.parametrize(("snr_db", "d"), [(0, 0.2), (7, 0.7), (20, 0)])
def test_eq2_efficiency_and_eq6_loss(snr_db, d, retries):
    design = ca.evaluate(ca.Scenario.on_line(snr_db, d, retries=retries), SOURCE, RELAY)
    links = literal_links(snr_db, d)
    assert design.efficiency == approx(paper.efficiency(MODES, *links, retries), rel=1e-11)
    assert design.plr == approx(paper.loss_rate(*links, retries), rel=1e-11)


def test_eq2_with_rates_that_span_four_decades():
    table = ca.ModeTable([0.002, 20], [50, 50], [10, 0.5])
    modes, edges = paper.as_tuples(table), [0.1, 6]
    link = paper.link(modes, edges, 1.0)
    design = ca.evaluate(ca.Scenario(0, 0, np.inf, retries=8, modes=table), edges, edges)
    assert design.efficiency == approx(paper.efficiency(modes, [0, 0], link, link, 8), rel=1e-11)


@pytest.mark.parametrize("retries", [1, 2, 3])
def test_strict_loss_and_goodput(retries):
    epsilon, *links = (np.array(x) for x in literal_links(6, 0.6))
    (p, per), (p_rd, per_rd), rate = *links, ca.HIPERLAN2.rate
    f, outage = p_rd @ per_rd, 1 - p_rd.sum()
    fails = outage * (1 - f**retries) / (1 - f) + f**retries
    queued, relay_rate = rate @ (p * per * (1 - epsilon)), rate @ p_rd
    q = rate @ (p_rd * per_rd) / relay_rate
    airtime = 1 + queued * (1 - q**retries) / (1 - q) / relay_rate

    design = ca.evaluate(ca.Scenario.on_line(6, 0.6, retries=retries), SOURCE, RELAY)
    assert design.strict_plr == approx((p * per) @ (epsilon + (1 - epsilon) * fails) / p.sum())
    assert design.goodput == approx((rate @ (p * (1 - per)) + queued * (1 - q**retries)) / airtime)


@pytest.mark.parametrize("retries", [0, 1, 3])
def test_goodput_on_liu_thresholds_is_their_formula_times_the_delivered_share(retries):
    scenario = ca.Scenario.on_line([0, 10, 20], retries=retries)
    design = ca.liu_arq(scenario)
    bits = design.source.probability * ca.HIPERLAN2.rate
    q = (bits * design.source.per).sum(axis=-1) / bits.sum(axis=-1)
    assert design.goodput == approx(ca.liu_efficiency(scenario) * (1 - q ** (retries + 1)))


@pytest.mark.parametrize("m", [0.5, 1, 4, 50])
def test_eq7_eq8_every_used_mode_averages_the_target(m):
    edges = ca.mode_thresholds(12, 1e-3, fading_m=m)
    spans = zip(MODES, edges, [*edges[1:], math.inf], strict=True)
    used = [span for span in spans if 0 < span[1] < span[2]]
    assert len(used) >= 2
    for span in used:
        assert by_quadrature(*span, 10**1.2, m)[1] == approx(1e-3, rel=1e-7)


@pytest.mark.parametrize("target", [1e-9, 1e-3, 0.2, 0.9, 0.999])
@pytest.mark.parametrize("snr_db", [-20, 0, 15, 35])
def test_thresholds_match_brentq(snr_db, target):
    for table in (ca.HIPERLAN2_SIX, random_table(1, 12, sharpest=300)):
        expected = paper.thresholds(paper.as_tuples(table), 10 ** (snr_db / 10), target)
        assert ca.mode_thresholds(snr_db, target, table) == approx(expected, rel=1e-6, abs=1e-7)


@pytest.mark.parametrize("retries", [1, 3])
def test_eq9_eq10_eq11_relay_target(retries):
    scenario = ca.Scenario.on_line(8, 0.8, retries=retries)
    design = ca.cooperative_arq(scenario, source_target=0.02)
    mean_epsilon = np.average(scenario.epsilon, weights=design.source.probability)
    relay_fails = design.choices["relay_target"] ** retries
    assert mean_epsilon > 1e-4
    assert 0.02 * (relay_fails + mean_epsilon * (1 - relay_fails)) == approx(1e-3, rel=1e-9)


@pytest.mark.parametrize(("d", "retries"), [(0, 1), (0.2, 1), (0.5, 1), (0.8, 1), (0.5, 2)])
def test_eq12_search_matches_the_scalar_reading(d, retries):
    snr_db = [0, 3, 5, 9, 17, 28]
    expected = [paper.best_efficiency(MODES, paper.on_line(x, d), 1e-3, retries) for x in snr_db]
    design = ca.cooperative_arq(ca.Scenario.on_line(snr_db, d, retries=retries))
    assert design.efficiency == approx(expected, rel=2e-5)


def test_eq12_search_is_no_worse_than_a_fine_scan():
    snr_db, d = np.arange(0, 31, 2)[:, None], np.array([0, 0.2, 0.4, 0.5, 0.65, 0.8, 0.95])
    targets = stats.logistic.cdf(np.linspace(*stats.logistic.ppf([1e-3, 0.999]), 2000))
    scenario = ca.Scenario.on_line(snr_db, d)
    scan = ca.cooperative_arq(scenario, source_target=targets[:, None, None]).efficiency
    assert (ca.cooperative_arq(scenario).efficiency >= np.nanmax(scan, axis=0) * (1 - 1e-5)).all()


@pytest.mark.parametrize(
    ("snr_db", "d", "retries", "table"),
    [
        (4.6306, 0.56402, 1, ca.HIPERLAN2),
        (8.2004, 0.59125, 3, ca.HIPERLAN2),
        (6.7, 0.608, 1, ca.HIPERLAN2_SIX),
    ],
)
def test_eq12_search_finds_peaks_that_a_64_point_scan_misses(snr_db, d, retries, table):
    reading = paper.as_tuples(table), paper.on_line(snr_db, d), 1e-3, retries
    design = ca.cooperative_arq(ca.Scenario.on_line(snr_db, d, retries=retries, modes=table))
    assert design.efficiency > 1.002 * paper.best_efficiency(*reading)
    target = design.choices["source_target"]
    assert design.efficiency == approx(paper.steps_2_to_6(*reading, target), rel=1e-5)


@pytest.mark.parametrize("m", [1, 3])
def test_eq13_eq14_eq15_fixed_rate(m):
    sd, rd, sr = paper.on_line(17, 0.7)
    options = []
    for n, source in enumerate(MODES):
        direct, epsilon = by_quadrature(source, 0, math.inf, sd, m)[1], paper.per(source, sr)
        for k, relay in enumerate(MODES):
            relayed = by_quadrature(relay, 0, math.inf, rd, m)[1]
            loss = direct * relayed + epsilon * direct * (1 - relayed)
            eta = source[0] * (1 - (1 - epsilon) * source[0] / (source[0] + relay[0]) * direct)
            options += [(eta, loss, n + 1, k + 1)] if loss <= 1e-3 else []
    design = ca.fixed_rate_arq(ca.Scenario.on_line(17, 0.7, fading_m=m))
    assert (design.efficiency, design.plr, *design.choices.values()) == approx(max(options))


def test_eq16_to_eq20_the_loss_integral():
    """Eq. (18), averaged over both SNRs outside their outages, with no use of eq. (3)."""
    sd, rd, sr = paper.on_line(7, 0.7)

    def given_no_outage(function, edges, mean):
        def integrand(snr):
            mode = MODES[np.searchsorted(edges, snr, side="right") - 1]
            return function(mode, snr) * math.exp((edges[0] - snr) / mean) / mean

        return integral(integrand, edges[0], math.inf, [*edges, *ca.HIPERLAN2.knee, 400])

    relay_fails = given_no_outage(paper.per, RELAY, rd)

    def lost(mode, snr):
        epsilon = paper.per(mode, sr)
        return paper.per(mode, snr) * (epsilon + (1 - epsilon) * relay_fails)

    design = ca.evaluate(ca.Scenario.on_line(7, 0.7), SOURCE, RELAY)
    assert design.plr == approx(given_no_outage(lost, SOURCE, sd), rel=1e-8)


@pytest.mark.parametrize("retries", [0, 1, 3])
def test_eq2_is_a_lower_bound_for_a_relay_that_waits_or_drops(retries):
    epsilon, (p, per), (p_rd, per_rd) = literal_links(2, 0.3)
    rates, usable = [mode[0] for mode in MODES], sum(p_rd)

    def mean_score(length, left, on_air):
        """`on_air` is the chance that the relay sends; otherwise it drops the packet."""
        if left == 0:
            return 1 / length
        total = (1 - on_air) / length
        for rate, chance, fails in zip(rates, p_rd, per_rd, strict=True):
            longer = length + 1 / rate
            after = (1 - fails) / longer + fails * mean_score(longer, left - 1, on_air)
            total += on_air * chance / usable * after
        return total

    handed_over = np.multiply(p, per) * (1 - np.array(epsilon))
    expected = [
        (p - handed_over) @ rates + handed_over @ [mean_score(1 / r, retries, x) for r in rates]
        for x in (1, usable)
    ]
    design = ca.evaluate(ca.Scenario.on_line(2, 0.3, retries=retries), SOURCE, RELAY)
    assert design.relay_outage == approx([*expected, (1 - usable) / usable], rel=1e-10)
    assert design.efficiency <= min(expected) * (1 + 1e-12)
