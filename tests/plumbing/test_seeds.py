"""A seed is anything that NumPy takes."""

import numpy as np
import pytest

import coopamc as ca
from coopamc import link
from coopamc.memory import clarke_gains

RUN = ca.simulate(ca.amc_only(ca.Scenario.on_line(10)), 1000)
SEEDED = {
    "simulate": lambda seed: float(ca.simulate(RUN.design, 1000, seed).goodput),
    "clarke_gains": lambda seed: clarke_gains([0], seed=seed).item(),
}
# Each makes a seed from a number. The first three have a state, which moves on when it is used.
SEED_MAKERS = [
    np.random.default_rng,
    np.random.PCG64,
    np.random.RandomState,
    np.random.SeedSequence,
    lambda number: [number, 7],
    lambda number: np.array([number, 7]),
]


@pytest.mark.parametrize("name", SEEDED)
def test_a_seed_is_anything_that_numpy_takes(name):
    call = SEEDED[name]
    for make in SEED_MAKERS:
        seed = make(1)
        first = call(seed)
        assert first == call(make(1)) != call(make(2))
        assert (call(seed) != first) == (make in SEED_MAKERS[:3])
    assert call(3) == call(np.uint8(3)) == call(np.array(3)) == call(3.0)
    assert len({call(None) for _ in range(5)}) > 1
    for bad in (-1, 0.5, True, "7", [1, -1], [0.5]):
        with pytest.raises(ValueError, match=r"^seed must be a whole number.*; got "):
            call(bad)


def test_a_curve_file_from_a_generator_records_a_seed_that_repeats_it(tmp_path, monkeypatch):
    monkeypatch.setattr(link.measure, "MODES", {"BPSK 1/2": (1, "1/2")})
    path = tmp_path / "curves.csv"
    points = link.measure_curves(path, errors=5, max_packets=10, seed=np.random.default_rng(1))
    recorded = int(path.read_text().splitlines()[1].split("--seed ")[1])
    waterfall = [point for point in points if 0 < point.per < 1]
    assert waterfall
    for point in waterfall:
        for seed in (recorded, np.random.default_rng(1)):
            limits = {"errors": 5, "max_packets": 10}
            assert link.measure_point(point.mode, point.snr_db, seed=seed, **limits) == point
