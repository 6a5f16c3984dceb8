"""Adapt the README and the notebooks, so that Sphinx can make the site's pages from them."""

import re

import nbformat
from nbformat import NotebookNode

from . import boards, explorer, live_fig2

# The README's tables of links, by the heading of their first column, and their captions in the
# site's navigation.
_NAVIGATION_CAPTIONS = {
    "Notebook": "The replication",
    "Extension": "Past the paper",
    "Page": "Look-up",
}
# A table row that starts with a link, such as "| [API](docs/api.md)". It captures "docs/api".
_LINKED_PAGE = re.compile(r"^\| \[.*?\]\(([\w/]+)\.\w+\)", re.MULTILINE)
# The README's paragraph with Figs. 2, 3 and 4. It captures the three tags.
_README_FIGURES = re.compile(
    r'^(<img src="figures/fig2_.*>)\n(<img src="figures/fig3_.*>)\n(<img src="figures/fig4_.*>)$',
    re.MULTILINE,
)
# A tag such as width="32%" suits GitHub. On the site, site.css sets the widths.
_WIDTH_ATTRIBUTE = re.compile(r' width="[^"]*"')
# What a folded cell is called, by the first word of the comment that it starts with.
_FOLD_LABELS = {
    "Drawing": "the drawing code",
    "Solution": "the solution's code",
    "Checks": "the checks of the numbers quoted here",
    "Bookkeeping": "the bookkeeping",
    "Set-up": "the set-up",
}
# A browser saves the target of a link into these folders, and does not show it.
_DOWNLOAD_FOLDERS = ("../downloads/", "../colab/")


def home_page(readme: str, has_report: bool) -> str:
    """Return the README's text, followed by the site's navigation, which its tables determine.

    Fig. 2 gets a slider. If `has_report`, the mention of the report becomes a link to the PDF.
    """
    page = _with_live_fig2(readme)
    if has_report:
        page = page.replace("**the report**", '<a href="paper.pdf">the report (PDF)</a>')
    for heading, caption in _NAVIGATION_CAPTIONS.items():
        table_start = readme.index(f"| {heading} |")
        table = readme[table_start:].split("\n\n")[0]
        linked_pages = _LINKED_PAGE.findall(table)
        # A hidden toctree shows in the side bar, and not in the page's text.
        toctree = ["```{toctree}", ":hidden:", f":caption: {caption}", *linked_pages, "```"]
        page += "\n" + "\n".join(toctree) + "\n"
    return page


def _with_live_fig2(readme: str) -> str:
    """Return the README with its row of three pictures laid out anew, and a board for Fig. 2."""
    row = _README_FIGURES.search(readme)
    if row is None:
        raise ValueError(
            "the site puts its live Fig. 2 in the place of three consecutive lines of README.md, "
            'and cannot find them: <img src="figures/fig2_…">, and the same for fig3_ and fig4_'
        )
    # Sphinx takes up a picture's file only if its tag stands between blank lines.
    fig2, fig3, fig4 = (f"\n\n{_WIDTH_ATTRIBUTE.sub('', tag)}\n\n" for tag in row.groups())
    board = boards.element(live_fig2.NAME, stand_in=fig2)
    figures = f"""\
<div class="paper-figures">
<figure><figcaption><b>Fig. 2</b></figcaption>{board}</figure>
<figure><figcaption><b>Fig. 3</b></figcaption>{fig3}</figure>
<figure><figcaption><b>Fig. 4</b></figcaption>{fig4}</figure>
</div>"""
    # The scripts go last, so that the text does not wait for Bokeh's download.
    scripts = boards.scripts(live_fig2.NAME, site_root=".")
    return f"{readme.replace(row[0], figures)}\n\n{scripts}\n"


def turn_into_page(notebook: NotebookNode, links: dict[str, str]) -> None:
    """Change a notebook in place: add links, replace its live sliders, and label its folded cells.

    Args:
        notebook: Its first cell starts with a line that holds the title.
        links: The URL of each link to go under the title, by its text. The first must be the one
            that runs the notebook in the browser.
    """
    first_cell = notebook.cells[0]
    title, introduction = first_cell.source.split("\n", 1)
    first_cell.source = f"{title}\n\n{_link_bar(links)}\n{introduction}"

    browser_url = next(iter(links.values()))
    for index, cell in enumerate(notebook.cells):
        tags = cell.metadata.get("tags", [])
        if "skip-execution" in tags:  # This tag marks the cell with the live sliders.
            notebook.cells[index] = _stored_sliders_cell(browser_url)
        elif "hide-input" in tags or "hide-cell" in tags:
            label = _fold_label(cell)
            cell.metadata.mystnb = {
                "code_prompt_show": f"Show {label}",
                "code_prompt_hide": f"Hide {label}",
            }


def _link_bar(links: dict[str, str]) -> str:
    """Return one HTML paragraph with the links, which are given as {text: URL}."""
    anchors = []
    for text, url in links.items():
        if url.startswith(_DOWNLOAD_FOLDERS):
            anchors.append(f'<a download href="{url}">{text}</a>')
        else:
            anchors.append(f'<a href="{url}">{text}</a>')
    return f'<p class="run-it">{" ".join(anchors)}</p>'


def _stored_sliders_cell(browser_url: str) -> NotebookNode:
    """Return a Markdown cell with the sliders that need no kernel, and a link to the live ones."""
    note = (
        "These sliders look up stored results. For finer steps, the picture below and your own "
        f'modem, <a href="{browser_url}">run the live ones in your browser</a>.'
    )
    return nbformat.v4.new_markdown_cell(f"{explorer.HTML}\n\n{note}")


def _fold_label(cell: NotebookNode) -> str:
    """Return the words after "Show" or "Hide" for a folded cell. An unknown kind is an error."""
    if "parameters" in cell.metadata.tags:
        return "the parameters"
    for word, label in _FOLD_LABELS.items():
        if cell.source.startswith(f"# {word}"):
            return label
    known_words = ", ".join(_FOLD_LABELS)
    first_line = cell.source.splitlines()[0]
    raise ValueError(
        f"a folded cell must start with a comment whose first word is one of {known_words}; "
        f"got {first_line!r}"
    )
