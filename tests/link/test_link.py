import csv
import heapq
import itertools

import numpy as np
import pytest
from pytest import approx
from scipy.stats import nbinom, norm

import coopamc as ca
from coopamc import link
from coopamc.link import code, measure, modem


def test_the_impulse_response_is_the_generators():
    response = code.encode(np.ones((1, 1), int))[:, 0]
    assert ["".join(map(str, response[k::2])) for k in (0, 1)] == ["1011011", "1111001"]


def test_the_free_distance_is_10():
    """The lightest path that leaves state 0 and returns to it, by Dijkstra's search."""
    queue, settled = [(int(code.branch_outputs(np.array(64))).bit_count(), 32)], {}
    while 0 not in settled:
        weight, state = heapq.heappop(queue)
        if settled.setdefault(state, weight) == weight:
            for register in (state, state + 64):
                step = int(code.branch_outputs(np.array(register))).bit_count()
                heapq.heappush(queue, (weight + step, register >> 1))
    assert settled[0] == 10


@pytest.mark.parametrize(("code_rate", "distance"), [("1/2", 10), ("3/4", 5)])
def test_the_lightest_codeword(code_rate, distance):
    coded = code.encode(np.array(list(itertools.product([0, 1], repeat=12)))[1:].T)
    assert coded[code.kept_bits(code_rate, len(coded))].sum(axis=0).min() == distance


@pytest.mark.parametrize("hard", [False, True])
@pytest.mark.parametrize("code_rate", ["1/2", "3/4"])
def test_viterbi_is_maximum_likelihood(code_rate, hard):
    rng = np.random.default_rng(0)
    signals = 1 - 2.0 * code.encode(np.array(list(itertools.product([0, 1], repeat=9))).T)
    sent = signals[:, rng.integers(512, size=300)]
    llr, kept = np.zeros_like(sent), code.kept_bits(code_rate, len(sent))
    llr[kept] = (sent + 1.5 * rng.standard_normal(sent.shape))[kept]
    llr = np.sign(llr) if hard else llr
    decoded = 1 - 2.0 * code.encode(code.viterbi(llr))
    assert (decoded != sent).any()
    assert (decoded * llr).sum(axis=0) == approx((signals.T @ llr).max(axis=0), abs=1e-4)


def gray_ber(bits_per_symbol, snr):
    """The exact bit error rates of Gray-coded BPSK, QPSK, 16-QAM and 64-QAM."""
    energy, weights = {
        1: (0.5, {1: 1}),
        2: (1, {1: 1}),
        4: (5, {1: 3 / 4, 3: 2 / 4, 5: -1 / 4}),
        6: (21, {1: 7 / 12, 3: 6 / 12, 5: -1 / 12, 9: 1 / 12, 13: -1 / 12}),
    }[bits_per_symbol]
    return sum(w * norm.sf(k * np.sqrt(snr / energy)) for k, w in weights.items())


@pytest.mark.parametrize(("bits_per_symbol", "snr"), [(1, 1.5), (2, 3), (4, 12), (6, 50)])
def test_uncoded_bit_errors_match_theory(bits_per_symbol, snr):
    rng = np.random.default_rng(0)
    bits = rng.integers(0, 2, (1200, 1000), dtype=np.uint8)
    wrong = (modem.transmit(bits, bits_per_symbol, snr, rng) < 0) != bits
    assert wrong.mean() == approx(gray_ber(bits_per_symbol, snr), rel=0.015)


@pytest.mark.parametrize(("bits_per_symbol", "snr"), [(1, 0.5), (2, 1.5)])
def test_soft_decisions_are_true_log_likelihood_ratios(bits_per_symbol, snr):
    """For a true ratio, the chance that its sign is wrong is 1 / (1 + exp |ratio|)."""
    rng = np.random.default_rng(0)
    bits = rng.integers(0, 2, (1000, 500), dtype=np.uint8)
    llr = modem.transmit(bits, bits_per_symbol, snr, rng)
    assert np.mean(1 / (1 + np.exp(np.abs(llr)))) == approx(np.mean((llr < 0) != bits), rel=0.02)


def test_a_run_that_stops_on_an_error_has_the_negative_binomial_interval():
    point = link.measure_point("QPSK 1/2", 2.5, errors=5)
    passed = point.packets - point.errors
    assert passed > 0
    assert nbinom.cdf(passed, 5, point.low) == approx(0.025)
    assert nbinom.sf(passed - 1, 5, point.high) == approx(0.025)


@pytest.mark.parametrize("bits_per_symbol", [1, 2, 4, 6])
def test_the_interleaver_is_undone_by_the_standards_deinterleaver(bits_per_symbol):
    size, s = 48 * bits_per_symbol, max(bits_per_symbol // 2, 1)
    block, j = np.divmod(modem.interleaver(bits_per_symbol, 2 * size), size)
    i = s * (j // s) + (j + 16 * j // size) % s
    assert (block * size + 16 * i - (size - 1) * (16 * i // size)).tolist() == list(range(2 * size))
    assert np.abs(np.diff(j // bits_per_symbol)).min() >= 3


@pytest.mark.parametrize("decisions", ["soft", "hard"])
def test_stored_curves_come_from_this_simulator(decisions):
    lines = link.CURVES[decisions].read_text().splitlines()
    rows = [row for row in csv.DictReader(lines[2:]) if 0.1 < float(row["per"]) < 0.9]
    for mode, row in {row["mode"]: row for row in rows}.items():
        point = link.measure_point(mode, float(row["snr_db"]), decisions, seed=2008)
        assert point.per == approx(float(row["per"]), rel=0.02)
    table = ca.read_modes(link.CURVES[decisions])
    assert (table.names, table.rate.tolist()) == (ca.HIPERLAN2.names, ca.HIPERLAN2.rate.tolist())


def test_a_run_stops_at_the_packet_limit_with_an_honest_interval():
    point = link.measure_point("64-QAM 3/4", 30, max_packets=120)
    assert (point.errors, point.packets, point.low) == (0, 120, 0)
    assert point.high == approx(1 - 0.025 ** (1 / 120))


def test_a_written_curve_file_is_read_back(tmp_path, monkeypatch):
    monkeypatch.setattr(measure, "MODES", {"BPSK 1/2": (1, "1/2")})
    link.measure_curves(tmp_path / "curves.csv", errors=30, max_packets=300)
    assert 10 * np.log10(ca.read_modes(tmp_path / "curves.csv").knee) == approx([-1.4], abs=0.5)


@pytest.mark.parametrize(
    ("name", "cause"), [(".", "a folder has that name"), ("notes/curves.csv", "not a writable")]
)
def test_a_bad_path_is_refused_before_any_packet_is_sent(tmp_path, monkeypatch, name, cause):
    (tmp_path / "notes").write_text("a file, not a folder")
    monkeypatch.setattr(measure, "measure_point", lambda *_, **__: pytest.fail("the run began"))
    with pytest.raises((OSError, ValueError), match=cause):
        link.measure_curves(tmp_path / name)


@pytest.mark.parametrize(
    "bad", [{"mode": "8-PSK"}, {"snr_db": np.nan}, {"decisions": "firm"}, {"errors": 0}]
)
def test_bad_arguments(bad):
    with pytest.raises(ValueError, match=f"{next(iter(bad))} must be"):
        link.measure_point(**{"mode": "BPSK 1/2", "snr_db": 0} | bad)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: link.encode([0, 1]), "a packet per column"),
        (lambda: link.encode([[2]]), "0 or 1; got 2"),
        (lambda: link.viterbi(np.full((20, 1), np.nan)), "finite"),
        (lambda: link.viterbi(np.ones((12, 1))), "more than the 12 rows"),
        (lambda: link.transmit(np.ones((6, 1)), 3, 1, None), "1, 2, 4 or 6"),
        (lambda: link.transmit(np.ones((6, 1)), 4, 1, None), "multiple of 4"),
        (lambda: link.transmit(np.ones((6, 1)), 2, -3, None), "linear SNR"),
    ],
)
def test_bad_arrays(call, message):
    with pytest.raises(ValueError, match=message):
        call()
