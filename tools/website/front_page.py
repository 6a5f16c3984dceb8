"""Make the site's front page, and its navigation, from the README."""

import re

from coopamc.cli import catalog

from . import boards, explorer, lite, live_fig2

# The README's tables of lessons, by the heading of their first column, and their captions in the
# site's navigation.
_LESSON_TABLES = {"Notebook": "The replication", "Extension": "Past the paper"}
_MANUAL_TABLE = "Page"
# A table row that starts with a link, such as "| [API](docs/api.md)". It captures "docs/api".
_LINKED_PAGE = re.compile(r"^\| \[.*?\]\(([\w/]+)\.\w+\)", re.MULTILINE)
# The README's paragraph with Figs. 2, 3 and 4. It captures the three tags.
_README_FIGURES = re.compile(
    r'^(<img src="figures/fig2_.*>)\n(<img src="figures/fig3_.*>)\n(<img src="figures/fig4_.*>)$',
    re.MULTILINE,
)
# A tag such as width="32%" suits GitHub. On the site, site.css sets the widths.
_WIDTH_ATTRIBUTE = re.compile(r' width="[^"]*"')
# The README's commands for a clone: the block with `make test`, and the paragraph after it.
_README_COMMANDS = re.compile(r"^```sh\n[^`]*?^make test$[^`]*```\n\n(?:.+\n)+", re.MULTILINE)
_INSTEAD_OF_COMMANDS = """\
To regenerate the figures on your own machine, see [Ways to run the lessons](docs/running.md).
"""


def from_readme(readme: str, has_report: bool) -> str:
    """Return the README for a visitor: with links in the place of commands, and a live Fig. 2.

    The navigation follows the README's tables. The report is offered only if `has_report`.
    """
    page, count = _README_COMMANDS.subn(_INSTEAD_OF_COMMANDS, readme, count=1)
    if count == 0:
        raise ValueError(
            "the site leaves out the block of commands in README.md that has the line "
            "`make test`, with the paragraph after it, and cannot find them"
        )
    row = _README_FIGURES.search(page)
    if row is None:
        raise ValueError(
            "the site puts its live Fig. 2 in the place of three consecutive lines of README.md, "
            'and cannot find them: <img src="figures/fig2_…">, and the same for fig3_ and fig4_'
        )
    page = page.replace(row[0], f"{_ways_in(has_report)}\n\n{_figures(row.groups())}")
    # The scripts go last, so that the text does not wait for Bokeh's download.
    scripts = boards.scripts(live_fig2.NAME, site_root=".")
    return "\n\n".join([page, scripts, *_navigation(readme)]) + "\n"


def _ways_in(has_report: bool) -> str:
    """Return the HTML of the large links: read the lessons, run them, and read the report."""
    first = catalog.notebooks()[0]
    ways = [
        (f"notebooks/{first.stem}.html", "Read the lessons", "with all their results"),
        (lite.address(first.name), "Run them in your browser", "with nothing to install"),
    ]
    if has_report:
        ways.append(("paper.pdf", "Read the report", "our findings, as a PDF"))
    links = [f'<a href="{url}"><b>{title}</b> {remark}</a>' for url, title, remark in ways]
    return f'<p class="ways-in">{" ".join(links)}</p>'


def _figures(tags: tuple[str, ...]) -> str:
    """Return the HTML that lays out the README's three pictures, with a board for Fig. 2."""
    # Sphinx takes up a picture's file only if its tag stands between blank lines.
    fig2, fig3, fig4 = (f"\n\n{_WIDTH_ATTRIBUTE.sub('', tag)}\n\n" for tag in tags)
    board = boards.element(live_fig2.NAME, stand_in=fig2)
    return f"""\
<div class="paper-figures">
<figure><figcaption><b>Fig. 2</b></figcaption>{board}</figure>
<figure><figcaption><b>Fig. 3</b></figcaption>{fig3}</figure>
<figure><figcaption><b>Fig. 4</b></figcaption>{fig4}</figure>
</div>"""


def _navigation(readme: str) -> list[str]:
    """Return the groups of the side bar. The explorer stands apart, wherever the README has it."""
    groups = {}
    for heading, caption in _LESSON_TABLES.items():
        groups[caption] = [page for page in _linked_pages(readme, heading) if page != explorer.PAGE]
    groups["Tool"] = [explorer.PAGE]
    groups["Look-up"] = _linked_pages(readme, _MANUAL_TABLE)
    # A hidden toctree shows in the side bar, and not in the page's text.
    return [
        "\n".join(["```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```"])
        for caption, pages in groups.items()
    ]


def _linked_pages(readme: str, heading: str) -> list[str]:
    """Return the pages that the rows of a table start with. `heading` is its first column's."""
    _, found, rest = readme.partition(f"| {heading} |")
    if not found:
        raise ValueError(f"the site's navigation needs a table in README.md headed {heading!r}")
    table = rest.split("\n\n")[0]
    return _LINKED_PAGE.findall(table)
