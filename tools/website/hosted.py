"""Ways to run a notebook with no install: links, and copies that install the package on Colab."""

import copy
import re
import subprocess
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

import nbformat

# Colab opens notebooks from GitHub alone, so the workflow pushes its copies to this branch.
COLAB_BRANCH = "colab"
_ADDRESS = re.compile(r"(https|file)://[\w./~%+-]+(:\d+/[\w./~%+-]+)?")


class Repository(NamedTuple):
    """An empty `url` means that the address is not known. The Colab copies install `commit`."""

    url: str
    commit: str

    @classmethod
    def at(cls, url: str, clone: Path = Path(__file__).parent) -> "Repository":
        if url and not _ADDRESS.fullmatch(url):  # It goes into a pip command and into pages.
            raise ValueError(
                "REPOSITORY must be a git address such as https://github.com/OWNER/coopamc, "
                f"with no login and no spaces; got {url!r}"
            )
        asked = ["git", "-C", str(clone), "rev-parse", "HEAD"]
        commit = subprocess.run(asked, capture_output=True, text=True).stdout.strip() if url else ""
        if url and not re.fullmatch(r"[0-9a-f]{40,}", commit):
            raise ValueError(f"REPOSITORY needs a git clone, to pin its commit; {clone} is in none")
        return cls(url.rstrip("/"), commit)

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
        command = f"%pip install --quiet git+{self.url}@{self.commit}"
        notebook = copy.deepcopy(notebook)
        for cell in notebook.cells:
            # Colab folds a cell only as a form, whose title is its first comment.
            if cell.cell_type == "code" and cell.metadata.get("jupyter", {}).get("source_hidden"):
                cell.metadata.cellView = "form"
                titled = cell.source.startswith("# ")
                cell.source = "# @title " + (
                    cell.source[2:] if titled else f"Parameters\n{cell.source}"
                )
        notebook.cells.insert(0, nbformat.v4.new_code_cell(command, id="install"))
        return notebook
