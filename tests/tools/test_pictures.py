"""The comparison that guards the committed figures must be able to fail, and not by chance."""

import pytest
from pictures import as_png, look_alike

from coopamc import notebook as nb
from coopamc.notebook import export, plots


def drawn(folder, kind, label="SNR (dB)", top=2.0, shift=0.0):
    plots.use_style()
    fig, ax = nb.figure((label, "Rate"))
    nb.curve(ax, [0, 1, 2], [0, top, 1], 0)
    ax.set(ylim=(0, 3), position=[0.15 + shift, 0.15, 0.8, 0.8])
    export.save_image(fig, folder / f"figure.{kind}")
    return as_png(folder / f"figure.{kind}")


@pytest.mark.parametrize("kind", ["png", "pdf", "svg"])
def test_a_changed_word_or_curve_is_seen_and_rounding_is_not(tmp_path, kind):
    original = drawn(tmp_path, kind)
    assert look_alike(original, drawn(tmp_path, kind, shift=1e-4, top=2.0001))
    assert not look_alike(original, drawn(tmp_path, kind, label="SNR (dm)"))
    assert not look_alike(original, drawn(tmp_path, kind, top=2.05))


def test_an_empty_file_is_no_picture(tmp_path):
    (tmp_path / "empty.pdf").touch()
    with pytest.raises(Exception, match="PDF"):
        as_png(tmp_path / "empty.pdf")
