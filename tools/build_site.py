"""Build build/site from the README, docs/ and the notebooks. A failed build keeps the old site."""

import os
import re
import shutil
import tempfile
from pathlib import Path
from typing import Any

import build_paper
import nbformat
from website import explorer, lite
from website.hosted import Repository
from website.quietly import run_quietly

from coopamc.cli import catalog
from coopamc.plumbing.warn import warn

ROOT = Path(__file__).parent.parent
SITE = ROOT / "build" / "site"
_SECTIONS = {"Notebook": "The replication", "Extension": "Past the paper", "Page": "Look-up"}
# What a folded cell is called, by the first word of the comment that it starts with.
_FOLDS = {
    "Drawing": "the drawing code",
    "Solution": "the solution's code",
    "Checks": "the checks of the numbers quoted here",
    "Bookkeeping": "the bookkeeping",
    "Set-up": "the set-up",
}


def home_page(has_report: bool) -> str:
    """The README, with the pages in its tables as the navigation."""
    readme = page = (ROOT / "README.md").read_text(encoding="utf-8")
    if has_report:
        page = page.replace("**the report**", '<a href="paper.pdf">the report (PDF)</a>')
    for heading, caption in _SECTIONS.items():
        table = readme[readme.index(f"| {heading} |") :].split("\n\n")[0]
        entries = re.findall(r"^\| \[.*?\]\(([\w/]+)\.\w+\)", table, re.MULTILINE)
        page += "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}", *entries, "```\n"])
    return page


def as_page(notebook: Any, links: dict[str, str]) -> Any:
    """Links go under the title, and sliders that need no kernel replace those that do."""
    bar = " ".join(f'<a href="{url}">{text}</a>' for text, url in links.items())
    bar = re.sub(r'<a (?=href="\.\./(downloads|colab)/)', "<a download ", bar)
    title, rest = notebook.cells[0].source.split("\n", 1)
    notebook.cells[0].source = f'{title}\n\n<p class="run-it">{bar}</p>\n{rest}'
    live = (
        "\n\nThese sliders look up stored results. For finer steps, the picture below and your own "
        f'modem, <a href="{next(iter(links.values()))}">run the live ones in your browser</a>.'
    )
    for k, cell in enumerate(notebook.cells):
        tags = cell.metadata.get("tags", [])
        if "skip-execution" in tags:
            notebook.cells[k] = nbformat.v4.new_markdown_cell(explorer.HTML + live)
        elif {"hide-input", "hide-cell"} & {*tags}:
            what = "the parameters" if "parameters" in tags else _fold_label(cell.source)
            cell.metadata.mystnb = {
                f"code_prompt_{x}": f"{x.title()} {what}" for x in ("show", "hide")
            }
    return notebook


def _fold_label(source: str) -> str:
    for word, label in _FOLDS.items():
        if source.startswith(f"# {word}"):
            return label
    raise ValueError(
        f"a folded cell must start with a comment whose first word is one of {', '.join(_FOLDS)}; "
        f"got {source.splitlines()[0]!r}"
    )


def gather(source: Path, extra: Path, repository: Repository) -> None:
    """Sphinx reads `source`; `extra` joins its output as it is."""
    for folder in (source / "docs", source / "figures", source / "notebooks", extra / "downloads"):
        folder.mkdir(parents=True)
    for path in (*ROOT.glob("docs/*.md"), *ROOT.glob("figures/fig2*.png")):
        shutil.copy(path, source / path.parent.name)
    shutil.copy(ROOT / "CONTRIBUTING.md", source)
    for path in catalog.notebooks():
        notebook = nbformat.read(shutil.copy(path, extra / "downloads"), 4)
        if repository.url:
            (extra / "colab").mkdir(exist_ok=True)
            nbformat.write(repository.colab_copy(notebook), extra / "colab" / path.name)
        nbformat.write(
            as_page(notebook, lite.links(path.name) | repository.links(path.name)),
            source / "notebooks" / path.name,
        )
    explorer.write(extra / "explorer")
    (source / "index.md").write_text(home_page(_add_report(extra)), encoding="utf-8")


def _add_report(folder: Path) -> bool:
    try:
        if not build_paper.is_current():
            build_paper.main()
    except (ValueError, OSError) as error:
        warn(f"the site goes without the report: {error}")
        return False
    shutil.copy(build_paper.PDF, folder)
    return True


def main() -> None:
    repository = Repository.at(os.environ.get("COOPAMC_REPOSITORY", ""))
    SITE.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=SITE.parent) as scratch:
        source, html = Path(scratch, "source"), Path(scratch, "html")
        gather(source, html, repository)
        options = "--quiet", "--fail-on-warning", "-c", ROOT / "docs", "-d", "cache"
        run_quietly("Sphinx", "sphinx", *options, source, html, cwd=Path(scratch))
        lite.build(html / "lite", Path(scratch, "lite"))
        shutil.rmtree(SITE, ignore_errors=True)
        html.rename(SITE)
    print("Serve it with: python -m http.server -d build/site")
