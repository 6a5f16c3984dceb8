import asyncio
import itertools

import pytest
from cases import measured_table
from pictures import look_alike
from pytest import approx

import coopamc as ca
from coopamc import notebook as nb
from coopamc.notebook import board, export, sliders


def test_every_slider_changes_the_picture_as_a_fresh_drawing_would():
    controls, picture, message = nb.explorer().children
    seen, walking = {bytes(picture.value)}, sliders.moving_at(3)
    for slider, value in zip(controls.children, (5, 0.5, 1e-5, 2, 3, "3 km/h"), strict=True):
        slider.value = value
        seen.add(bytes(picture.value))
    assert len(seen) == 7 and "doppler=True" in message.value
    with pytest.warns(UserWarning, match="Markov chain"):
        expected = nb.explorer_picture(5, d=0.5, p_loss=1e-5, retries=2, fading_m=3, memory=walking)
    assert look_alike(bytes(picture.value), export.render(expected, dpi=export.SCREEN_DPI))


def test_a_move_is_drawn_at_once_even_if_the_event_loop_never_runs_again():
    controls, picture, message = nb.explorer().children

    async def move():
        controls.children[0].value = 19
        return bytes(picture.value)

    expected = export.render(nb.explorer_picture(19), dpi=export.SCREEN_DPI)
    assert look_alike(asyncio.run(move()), expected) and message.value == ""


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
    view = board.compute(snr_db, **setting)
    best = ca.cooperative_arq(ca.Scenario.on_line(snr_db, **setting)).efficiency
    assert view.cooperative.efficiency[view.at] == approx(best)
    assert view.landscape.efficiency[view.landscape.feasible].max() == approx(best, rel=1e-4)
    assert f"{best:.2f} bit" in board.Board(view).headline.get_text()


@pytest.mark.filterwarnings("ignore:.*beyond the last measured point")
@pytest.mark.parametrize(
    ("setting", "reason"),
    [
        ({"retries": 0}, "no target to share"),
        ({"d": 0.95, "snr_db": -10}, "fails to decode"),
        ({"modes": measured_table(floor=0.1)}, "error floor"),
    ],
)
def test_an_empty_search_says_why(setting, reason):
    (text,) = nb.explorer_picture(**{"snr_db": 10} | setting).axes[2].texts
    assert reason in text.get_text().replace("\n", " ")
