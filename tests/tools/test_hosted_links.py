import re
import subprocess

import nbformat
import pytest
from website.hosted import Repository

from coopamc.cli import catalog

NAME = "04_joint_design.ipynb"


@pytest.fixture
def clone(tmp_path):
    for command in ("init -q", "-c user.name=test -c user.email= commit -q --allow-empty -m first"):
        subprocess.run(["git", *command.split()], cwd=tmp_path, check=True)
    return tmp_path


@pytest.mark.parametrize("ending", ["", "/", ".git"])
def test_a_github_address_gives_colab_and_binder(ending, clone):
    assert Repository.at(f"https://github.com/owner/coopamc{ending}", clone).links(NAME) == {
        "Open in Colab": f"https://colab.research.google.com/github/owner/coopamc/blob/colab/{NAME}",
        "Open in Binder": f"https://mybinder.org/v2/gh/owner/coopamc/HEAD?labpath=notebooks%2F{NAME}",
    }


@pytest.mark.parametrize(
    ("url", "offered"),
    [
        ("", []),
        ("file:///srv/coopamc", ["Download for Colab"]),
        ("https://git.example.org/coopamc", ["Download for Colab", "Open in Binder"]),
    ],
)
def test_no_link_is_offered_that_cannot_work(url, offered, clone):
    assert list(Repository.at(url, clone).links(NAME)) == offered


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


def test_a_colab_copy_pins_its_commit_and_folds_its_solutions(clone):
    repository = Repository.at("https://example.org/coopamc", clone)
    install, *cells = repository.colab_copy(nbformat.read(*catalog.notebooks(("04",)), 4)).cells
    assert re.fullmatch(r"%pip install .*/coopamc@[0-9a-f]{40}", install.source)
    solutions = [
        x for x in cells if x.cell_type == "code" and "solution" in x.metadata.get("tags", [])
    ]
    assert {(x.metadata.cellView, x.source.splitlines()[0]) for x in solutions} == {
        ("form", "# @title Solution code")
    }


@pytest.mark.parametrize("path", catalog.notebooks(), ids=lambda path: path.stem)
def test_a_handed_out_notebook_links_only_to_its_neighbours_and_the_web(path):
    targets = re.findall(
        r"\]\(([^)#]+)",
        "".join(x.source for x in nbformat.read(path, 4).cells if x.cell_type == "markdown"),
    )
    assert [
        x for x in targets if not x.startswith("https://") and x[:-6] not in catalog.SHIPPED
    ] == []
