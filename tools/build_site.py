"""Build build/site from the README, docs/ and the notebooks. A failed build keeps the old site."""

import os
import shutil
import tempfile
from pathlib import Path

import build_paper
import nbformat
from website import boards, downloads, explorer, front_page, lite, live_fig2, pages
from website.hosted import Repository
from website.quietly import run_quietly

from coopamc.cli import catalog
from coopamc.plumbing.warn import warn

ROOT = Path(__file__).parent.parent
SITE = ROOT / "build" / "site"


def gather(source: Path, html: Path, repository: Repository) -> None:
    """Fill two new folders with all that the site needs before Sphinx runs.

    Args:
        source: Gets the pages that Sphinx will convert.
        html: Gets the files that are served as they are. Sphinx later adds its output to them.
        repository: Where the project is hosted, for the links to Colab and Binder.
    """
    source.mkdir()
    html.mkdir()
    _add_manual(source)
    _add_notebooks(source, html, repository)
    downloads.write(html)
    boards.write(html, {explorer.NAME: explorer.board(), live_fig2.NAME: live_fig2.board()})
    has_report = _try_to_add_report(html)
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    (source / "index.md").write_text(front_page.from_readme(readme, has_report), encoding="utf-8")


def _add_manual(source: Path) -> None:
    """Copy the Markdown pages, and the README's figures, to the same relative paths."""
    for folder, pattern in (("docs", "*.md"), ("figures", "fig[234]_*.png")):
        (source / folder).mkdir()
        for path in (ROOT / folder).glob(pattern):
            shutil.copy(path, source / folder)
    for page in ("CONTRIBUTING.md", "CHANGELOG.md"):
        shutil.copy(ROOT / page, source)
    # Only the site has the archive, so on GitHub this link would be dead.
    lecturers = source / "docs" / "lecturers.md"
    text = pages.with_student_archive(lecturers.read_text(encoding="utf-8"))
    lecturers.write_text(text, encoding="utf-8")


def _add_notebooks(source: Path, html: Path, repository: Repository) -> None:
    """Write each notebook as a page and, if the repository has a URL, for Colab."""
    (source / "notebooks").mkdir()
    if repository.url:
        (html / "colab").mkdir()
    for path in catalog.notebooks():
        notebook = nbformat.read(path, as_version=4)
        if repository.url:
            nbformat.write(repository.colab_copy(notebook), html / "colab" / path.name)
        pages.turn_into_page(notebook, path.name, repository.links(path.name))
        nbformat.write(notebook, source / "notebooks" / path.name)


def _try_to_add_report(html: Path) -> bool:
    """Copy the PDF into `html`, rebuilt if it is stale. If that fails, warn and return False."""
    try:
        if not build_paper.is_current():
            build_paper.main()
    except (ValueError, OSError) as error:
        warn(f"the site goes without the report: {error}")
        return False
    shutil.copy(build_paper.PDF, html)
    return True


def _run_sphinx(source: Path, html: Path, scratch: Path) -> None:
    """Convert the pages in `source` into `html`, with docs/conf.py. Any warning is an error."""
    arguments = ["--quiet", "--fail-on-warning"]
    arguments += ["-c", str(ROOT / "docs")]  # The folder of conf.py.
    arguments += ["-d", str(scratch / "cache")]  # Keeps the parsed pages out of the site.
    run_quietly("Sphinx", "sphinx", *arguments, source, html, cwd=scratch)


def main() -> None:
    """Build the site in a scratch folder, and then put it in the place of the old one."""
    # The Makefile passes its option REPOSITORY under this name.
    repository = Repository.at(os.environ.get("COOPAMC_REPOSITORY", ""))
    SITE.parent.mkdir(exist_ok=True)
    # Beside the site, since a folder cannot be renamed from one file system to another.
    with tempfile.TemporaryDirectory(dir=SITE.parent) as scratch_name:
        scratch = Path(scratch_name)
        source = scratch / "source"
        html = scratch / "html"
        gather(source, html, repository)
        _run_sphinx(source, html, scratch)
        lite.build(html / "lite", scratch / "lite")
        shutil.rmtree(SITE, ignore_errors=True)
        html.rename(SITE)
    print("Serve it with: python -m http.server -d build/site")
