"""Whatever form papermill delivers, a parameter is read right or refused clearly."""

import pytest

from coopamc import notebook as nb
from coopamc.running.parameters import PAPER_ONLY_MARK, Parameters


@pytest.mark.parametrize(
    ("name", "given", "value"),
    [
        ("p_loss", "1e-3", 1e-3),
        ("retries", "2", 2),
        ("packets", "1e6", 10**6),
        ("d_compare", [0.1, "1e-3"], (0.1, 1e-3)),
        ("d_compare", "[0.2,0.5]", (0.2, 0.5)),
        ("d_compare", 0.7, (0.7,)),
        ("d_compare", "[]", ()),
        ("fading_m", "[2,1]", (2, 1)),
        ("out_dir", 2024, "2024"),
    ],
)
def test_text_becomes_the_right_value(name, given, value):
    assert getattr(Parameters(**{name: given}), name) == value


@pytest.mark.parametrize(
    ("name", "given"),
    [
        ("d", "0,2"),
        ("d", "[0.2,0.5]"),
        ("d", 1),
        ("d_compare", "[0.2,"),
        ("d_compare", "[0,2]"),
        ("retries", "false"),
        ("retries", True),
        ("retries", 1.5),
        ("p_loss", "nan"),
        ("fading_m", "2,1"),
        ("modes", "hyperlan2"),
        ("snr_max_db", -5),
        ("snr_step_db", 0),
        ("snr_step_db", 1e-6),
        ("seed", -1),
    ],
)
def test_anything_else_is_an_error_that_names_the_parameter(name, given):
    with pytest.raises(ValueError, match=f"^{name}"):
        Parameters(**{name: given})


def test_the_snr_axis_has_both_ends():
    assert Parameters(snr_min_db=-1, snr_max_db=4, snr_step_db=2).snr_db.tolist() == [-1, 1, 3, 4]


def test_a_name_that_papermill_injects_must_be_one_that_the_notebook_declares():
    cells = ["", "p_loss = 1e-3\nretries = 1", "# Parameters\nploss = 0.1\n", "import coopamc"]
    with pytest.raises(ValueError, match=r"'ploss'\. Did you mean 'p_loss'"):
        nb.parameters({"In": cells, "p_loss": 1e-3, "retries": 1, "ploss": 0.1})


def test_the_papers_folder_takes_only_the_papers_parameters(tmp_path):
    (tmp_path / PAPER_ONLY_MARK).touch()
    assert Parameters(d="0.20", out_dir=tmp_path).is_paper
    with pytest.raises(ValueError, match="this run changes d"):
        Parameters(d=0.5, out_dir=tmp_path / "extensions")
