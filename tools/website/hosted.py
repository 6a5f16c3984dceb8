"""Ways to run a notebook with no install: links, and copies that install the package on Colab."""

import copy
import re
from typing import Any, NamedTuple
from urllib.parse import quote

import nbformat

# Colab opens notebooks from GitHub alone, so the workflow pushes its copies to this branch.
COLAB_BRANCH = "colab"
_ADDRESS = re.compile(r"(https|file)://[\w./~%+-]+(:\d+/[\w./~%+-]+)?")


class Repository(NamedTuple):
    """An empty `url` means that the address is not known."""

    url: str

    @classmethod
    def at(cls, url: str) -> "Repository":
        if url and not _ADDRESS.fullmatch(url):  # It goes into a pip command and into pages.
            raise ValueError(
                "REPOSITORY must be a git address such as https://github.com/OWNER/coopamc, "
                f"with no login and no spaces; got {url!r}"
            )
        return cls(url.rstrip("/"))

    def links(self, name: str) -> dict[str, str]:
        """For the page of the notebook file `name`."""
        links, path = {"Download": f"../downloads/{name}"}, quote(f"notebooks/{name}", safe="")
        if on_github := re.fullmatch(r"https://github\.com/([^/]+/[^/]+?)(\.git)?", self.url):
            project = on_github[1]
            colab = f"https://colab.research.google.com/github/{project}"
            links["Open in Colab"] = f"{colab}/blob/{COLAB_BRANCH}/{name}"
            links["Open in Binder"] = f"https://mybinder.org/v2/gh/{project}/HEAD?labpath={path}"
        elif self.url:
            links["Download for Colab"] = f"../colab/{name}"
            if self.url.startswith("https:"):
                address = quote(self.url, safe="")
                links["Open in Binder"] = (
                    f"https://mybinder.org/v2/git/{address}/HEAD?labpath={path}"
                )
        return links

    def colab_copy(self, notebook: Any) -> Any:
        """pip keeps a package that is new enough, and our floors are Colab's own versions."""
        install = nbformat.v4.new_code_cell(f"%pip install --quiet git+{self.url}", id="install")
        notebook = copy.deepcopy(notebook)
        notebook.cells.insert(0, install)
        return notebook
