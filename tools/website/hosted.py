"""Ways to run a notebook with no install: links, and copies that install the package on Colab."""

import copy
import re
import subprocess
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import nbformat
from nbformat import NotebookNode

# Colab opens notebooks from GitHub alone, so the workflow pushes its copies to this branch.
COLAB_BRANCH = "colab"
_COLAB = "https://colab.research.google.com"
_BINDER = "https://mybinder.org/v2"
# An address, perhaps with a port, that holds nothing which a shell or HTML would interpret.
_SAFE_ADDRESS = re.compile(r"(https|file)://[\w./~%+-]+(:\d+/[\w./~%+-]+)?")
_GITHUB_ADDRESS = re.compile(r"https://github\.com/(?P<project>[^/]+/[^/]+?)(\.git)?")
_COMMIT_HASH = re.compile(r"[0-9a-f]{40,}")


class Repository(NamedTuple):
    """Where the project is hosted. Both fields are empty if that is not known.

    Attributes:
        url: Its git address, with no slash at the end.
        commit: The hash of the commit that the Colab copies install.
    """

    url: str
    commit: str

    @classmethod
    def at(cls, url: str, clone: Path = Path(__file__).parent) -> "Repository":
        """Return the repository at `url`, with the commit that is checked out in `clone`.

        An empty `url` gives the unknown repository. Otherwise it is a ValueError if the address
        is not a plain one, or if `clone` is not inside a git clone.
        """
        if not url:
            return cls(url="", commit="")
        if not _SAFE_ADDRESS.fullmatch(url):  # It goes into a pip command and into pages.
            raise ValueError(
                "REPOSITORY must be a git address such as https://github.com/OWNER/coopamc, "
                f"with no login and no spaces; got {url!r}"
            )
        command = ["git", "-C", str(clone), "rev-parse", "HEAD"]
        commit = subprocess.run(command, capture_output=True, text=True).stdout.strip()
        if not _COMMIT_HASH.fullmatch(commit):
            raise ValueError(f"REPOSITORY needs a git clone, to pin its commit; {clone} is in none")
        return cls(url=url.rstrip("/"), commit=commit)

    def links(self, name: str) -> dict[str, str]:
        """Return {text: URL} of the links to Colab and Binder that can work for the file `name`.

        A relative URL starts from the notebook's page, which lies in the site's folder `notebooks`.
        """
        links: dict[str, str] = {}
        if not self.url:
            return links

        binder_query = "labpath=" + quote(f"notebooks/{name}", safe="")
        on_github = _GITHUB_ADDRESS.fullmatch(self.url)
        if on_github:
            project = on_github["project"]
            links["Open in Colab"] = f"{_COLAB}/github/{project}/blob/{COLAB_BRANCH}/{name}"
            links["Open in Binder"] = f"{_BINDER}/gh/{project}/HEAD?{binder_query}"
            return links

        links["Download for Colab"] = f"../colab/{name}"
        if self.url.startswith("https:"):  # Binder cannot reach a file: address.
            address = quote(self.url, safe="")
            links["Open in Binder"] = f"{_BINDER}/git/{address}/HEAD?{binder_query}"
        return links

    def colab_copy(self, notebook: NotebookNode) -> NotebookNode:
        """Return a copy that starts by installing this commit, and whose cells fold on Colab.

        The install upgrades nothing there: pip keeps a package that is new enough, and Colab's
        versions all meet the project's lower bounds.
        """
        notebook = copy.deepcopy(notebook)
        for cell in notebook.cells:
            is_folded = cell.metadata.get("jupyter", {}).get("source_hidden")
            if cell.cell_type == "code" and is_folded:
                _fold_on_colab(cell)
        command = f"%pip install --quiet git+{self.url}@{self.commit}"
        notebook.cells.insert(0, nbformat.v4.new_code_cell(command, id="install"))
        return notebook


def _fold_on_colab(cell: NotebookNode) -> None:
    """Turn a code cell into a form, which Colab folds. Its opening comment becomes the title."""
    cell.metadata.cellView = "form"
    if cell.source.startswith("# "):
        cell.source = "# @title " + cell.source.removeprefix("# ")
    else:
        # Among the folded cells, only that of the parameters may start without a comment.
        cell.source = "# @title Parameters\n" + cell.source
