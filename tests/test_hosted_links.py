import pytest
from website.hosted import Repository

NAME = "04_joint_design.ipynb"


@pytest.mark.parametrize("ending", ["", "/", ".git"])
def test_a_github_address_gives_all_three(ending):
    assert Repository.at(f"https://github.com/owner/coopamc{ending}").links(NAME) == {
        "Download": f"../downloads/{NAME}",
        "Open in Colab": f"https://colab.research.google.com/github/owner/coopamc/blob/colab/{NAME}",
        "Open in Binder": f"https://mybinder.org/v2/gh/owner/coopamc/HEAD?labpath=notebooks%2F{NAME}",
    }


@pytest.mark.parametrize(
    ("url", "offered"),
    [
        ("", ["Download"]),
        ("file:///srv/coopamc", ["Download", "Download for Colab"]),
        ("https://git.example.org/coopamc", ["Download", "Download for Colab", "Open in Binder"]),
    ],
)
def test_no_link_is_offered_that_cannot_work(url, offered):
    assert list(Repository.at(url).links(NAME)) == offered


@pytest.mark.parametrize(
    "url",
    [
        "owner/coopamc",
        "https://example.org/a; ls",
        "https://me:key@example.org/a",
        'https://example.org/"x',
    ],
)
def test_an_address_stays_an_address(url):
    with pytest.raises(ValueError, match="REPOSITORY must be"):
        Repository.at(url)
