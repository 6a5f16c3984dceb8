import numpy as np
import pytest
from cases import measured_table
from pytest import approx
from scipy import integrate, stats

import coopamc as ca
from coopamc.fading import Rayleigh
from coopamc.fading.nakagami import Nakagami

LUTZ = ca.Lutz(0.54, 5.5, -13.6, 3.8)
MODELS = [ca.Rice(-10), ca.Rice(7), ca.Rice(25), LUTZ, ca.Lutz(1, 0, -5, 0)]


def integral(log_function, low, high):
    """ln of the integral, scaled so that it survives far out in a tail."""
    grid = low + (high - low) * np.linspace(0, 1, 40_001) ** 4
    values = log_function(grid)
    return values.max() + np.log(integrate.simpson(np.exp(values - values.max()), x=grid))


@pytest.mark.parametrize("model", MODELS, ids=repr)
@pytest.mark.parametrize("tilt", [0.0, 3.0, 400.0])
def test_transforms_are_integrals_of_the_density(model, tilt):
    def tilted(gain):
        return model.log_density(gain) - tilt * gain

    whole = integral(tilted, 0, 200)
    assert model.log_laplace(np.array(tilt)) == approx(whole, abs=1e-6)
    for gain in (0.05, 1.1, 4.0, 900.0):
        expected = integral(tilted, gain, gain + 2000) - whole
        assert model.log_survival(np.array([gain]), tilt)[0] == approx(expected, rel=1e-7, abs=1e-5)


@pytest.mark.parametrize("model", MODELS, ids=repr)
@pytest.mark.parametrize("shapes", [((), ()), ((1, 1), ()), ((3,), (2, 1)), ((2, 9000), (9000,))])
def test_gains_and_tilts_broadcast(model, shapes):
    gain, tilt = (np.random.default_rng(0).exponential(size=x) for x in shapes)
    whole = np.broadcast_arrays(gain, tilt)
    expected = model.log_survival(*map(np.ravel, whole)).reshape(whole[0].shape)
    found = model.log_survival(gain, tilt)
    assert found.shape == expected.shape
    np.testing.assert_allclose(found, expected, rtol=1e-9)


def test_densities_match_their_definitions():
    gain, k = np.array([0.01, 0.3, 1, 2.5]), 10**0.55
    rice = 2 * (1 + k) * stats.ncx2.pdf(2 * (1 + k) * gain, 2, 2 * k)
    assert np.exp(ca.Rice(5.5).log_density(gain)) == approx(rice)
    shadowed = integrate.quad_vec(
        lambda db: stats.norm.pdf(db, -13.6, 3.8) * stats.expon.pdf(gain, scale=10 ** (db / 10)),
        -60,
        30,
    )[0]
    clear = 2 * k * stats.ncx2.pdf(2 * k * gain, 2, 2 * k)
    assert np.exp(LUTZ.log_density(gain)) == approx(0.46 * clear + 0.54 * shadowed, rel=1e-5)


@pytest.mark.parametrize("model", [ca.Rice(7), LUTZ], ids=repr)
def test_deep_fades_keep_their_relative_precision(model):
    expected = 1e-20 * np.exp(model.log_density(np.zeros(1)))
    assert -model.log_survival(np.array([1e-20])) == approx(expected, rel=1e-6, abs=0)


def test_a_model_whose_tail_underflows_is_warned_of():
    class Naive(Rayleigh):
        def log_survival(self, gain, tilt=0.0):
            return np.log(np.exp(-(1 + tilt) * gain))

    with pytest.warns(UserWarning, match="finite at 1e150; got 0 and -inf"):
        ca.Scenario.on_line(10, fading=Naive())


class Own:
    """A user's model, which counts its calls. It has another's methods, but for `wrong` ones."""

    __hash__ = None

    def __init__(self, model, **wrong):
        self.model, self.densities = model, 0
        for name in ("log_laplace", "log_survival", "draw"):
            setattr(self, name, wrong.get(name, getattr(model, name)))

    def log_density(self, gain):
        self.densities += 1
        return self.model.log_density(gain)


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"log_laplace": Nakagami(2).log_laplace}, r"log_laplace\(1\) is -0.8109, but .* -0.6931"),
        ({"log_laplace": lambda tilt: -np.log1p(1.01 * tilt)}, "log_laplace"),
        ({"log_survival": lambda gain, tilt=0.0: -gain}, r"log_survival\(.*, 1\) is"),
        ({"draw": lambda rng, size, above=0.0: rng.rayleigh(size=size)}, "draw, with above=0,"),
        ({"draw": lambda rng, size, above=0.0: rng.exponential(size=size)}, "with above=0.2"),
        ({"draw": lambda *_: 1 / 0}, "raised ZeroDivisionError"),
    ],
)
def test_a_model_whose_methods_disagree_is_warned_of(wrong, message):
    model = Own(Rayleigh(), **wrong)
    for argument in ("fading", "sr_fading"):
        with pytest.warns(UserWarning, match=f"cannot be trusted: .*{message}"):
            ca.Scenario.on_line(10, **{argument: model})
    assert model.densities == 1


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "model",
    [*MODELS, Rayleigh(), Nakagami(0.5), Nakagami(200), ca.Rice(40), ca.Lutz(0.5, 30, -40, 12)],
    ids=repr,
)
def test_a_sound_model_of_ones_own_passes_in_silence(model):
    own = Own(model)
    ca.Scenario.on_line(10, fading=own)
    assert own.densities == 1


@pytest.mark.parametrize("model", MODELS, ids=repr)
@pytest.mark.parametrize("above", [0.0, 1.1])
def test_draws_follow_the_distribution(model, above):
    def cdf(gain):
        return -np.expm1(model.log_survival(gain) - model.log_survival(np.array([above])))

    assert stats.kstest(model.draw(np.random.default_rng(1), 20_000, above), cdf).pvalue > 0.001


@pytest.mark.filterwarnings("ignore:.*beyond the last measured point")
@pytest.mark.parametrize("modes", [ca.HIPERLAN2, measured_table()], ids=["fitted", "measured"])
def test_steps_1_to_7_meet_the_target(modes):
    design = ca.cooperative_arq(
        ca.Scenario.on_line([-5, 12, 25], modes=modes, fading=(LUTZ, ca.Rice(6)))
    )
    assert design.feasible.all() and design.plr[1] == approx(1e-3, rel=1e-3)


def test_a_fading_source_relay_link_averages_epsilon():
    faded = ca.Scenario(15, 19, 17, sr_fading=1)
    expected = integrate.quad_vec(lambda x: ca.HIPERLAN2.per(10**1.7 * x) * np.exp(-x), 0, 40)[0]
    assert faded.epsilon == approx(expected, rel=1e-6)
    assert faded.without_relay().epsilon.max() == 0


def test_fading_takes_what_fading_m_takes():
    by_name = [
        ca.amc_only(ca.Scenario.on_line(9, **{name: (2, 1)})) for name in ("fading", "fading_m")
    ]
    assert (
        by_name[0].efficiency
        == by_name[1].efficiency
        != ca.amc_only(ca.Scenario.on_line(9)).efficiency
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ca.Rice(50), "k_db must be from -100 to 40; got 50"),
        (lambda: ca.Lutz(54, 5.5, -13.6, 3.8), "bad_share must be from 0 to 1; got 54"),
        (lambda: ca.Lutz(0.5, 5.5, -13.6, -1), "shadow_std_db must be from 0 to 12"),
        (lambda: ca.Scenario.on_line(5, fading="rice"), "fading must be a model such as Rice"),
        (lambda: ca.Scenario.on_line(5, fading=ca.Rice), "fading must be a model"),
        (lambda: ca.Scenario.on_line(5, fading=LUTZ, fading_m=2), "not both"),
        (
            lambda: ca.Rice(20).draw(np.random.default_rng(), 5, above=3),
            "must be usable in at least",
        ),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ValueError, match=message):
        call()
