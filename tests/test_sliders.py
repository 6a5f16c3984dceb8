import itertools

import pytest
from pytest import approx

import coopamc as ca
from coopamc import notebook as nb
from coopamc.notebook import export, sliders


def test_every_slider_changes_the_picture():
    controls, picture, message = nb.explorer().children
    seen = {bytes(picture.value)}
    for slider, value in zip(controls.children, (5, 0.5, 1e-5, 2, 3), strict=True):
        slider.value = value
        seen.add(bytes(picture.value))
    assert len(seen) == 6 and message.value == ""
    expected = nb.explorer_picture(5, d=0.5, p_loss=1e-5, retries=2, fading_m=3)
    assert bytes(picture.value) == export.render(expected, dpi=export.SCREEN_DPI)


@pytest.mark.parametrize(
    ("snr_db", "d", "retries"), [*itertools.product([0, 30], [0, 0.95], [0, 4])]
)
def test_the_ends_of_the_sliders(snr_db, d, retries):
    setting = {
        "d": d,
        "retries": retries,
        "p_loss": 0.1 if d else 1e-6,
        "fading_m": 8 if retries else 0.5,
    }
    view = sliders.compute(snr_db, **setting)
    best = ca.cooperative_arq(ca.Scenario.on_line(snr_db, **setting)).efficiency
    assert view.cooperative.efficiency[view.at] == approx(best)
    assert view.landscape.efficiency[view.landscape.feasible].max() <= best * (1 + 1e-4)
    assert f"{best:.2f}" in sliders.draw(view).axes[1].get_title()
