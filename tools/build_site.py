"""Build build/site from the README, docs/ and the notebooks. A failed build keeps the old site."""

import re
import shutil
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

from coopamc.running import catalog

ROOT = Path(__file__).parent.parent
SITE = ROOT / "build" / "site"


def home_page() -> str:
    """The README, with the pages that it links to as the navigation, in its order."""
    readme = page = (ROOT / "README.md").read_text(encoding="utf-8")
    for caption, folder in (("Notebooks", "notebooks"), ("Look-up", "docs")):
        entries = re.findall(rf"^\| \[.*?\]\(({folder}/\w+)\.\w+\)", readme, re.MULTILINE)
        page += "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}", *entries, "```\n"])
    return page


def build() -> int:
    SITE.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=SITE.parent) as scratch:
        source, html = Path(scratch, "source"), Path(scratch, "html")
        for path in (
            *ROOT.glob("docs/*.md"),
            *ROOT.glob("figures/fig2*.png"),
            *catalog.notebooks(),
        ):
            (source / path.parent.name).mkdir(parents=True, exist_ok=True)
            shutil.copy(path, source / path.parent.name)
        (source / "index.md").write_text(home_page(), encoding="utf-8")
        options = [
            "--quiet",
            "--fail-on-warning",
            "-c",
            ROOT / "docs",
            "-d",
            Path(scratch, "cache"),
        ]
        status = build_main([str(x) for x in (*options, source, html)])
        if status == 0:
            shutil.rmtree(SITE, ignore_errors=True)
            html.rename(SITE)
            print(f"Open {SITE / 'index.html'}")
    return status


if __name__ == "__main__":
    sys.exit(build())
