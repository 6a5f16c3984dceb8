"""Adapt the notebooks and the lecturers' page, so that Sphinx can make the site's pages of them."""

import nbformat
from nbformat import NotebookNode

from . import downloads, explorer, lite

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


def with_student_archive(page: str) -> str:
    """Return a page of the manual with a link to the archive of student copies under its title."""
    links = {"Download all student copies (ZIP)": f"../{downloads.STUDENT_ARCHIVE}"}
    return _with_links(page, [links])


def turn_into_page(notebook: NotebookNode, name: str, hosted_links: dict[str, str]) -> None:
    """Change a notebook in place: add links, replace its live sliders, and label its folded cells.

    Args:
        notebook: Its first cell starts with a line that holds the title.
        name: The name of its file.
        hosted_links: The URL of each further way to open it, by the link's text.
    """
    browser_url = f"../{lite.address(name)}"
    with_solutions = {
        "Run with solutions": browser_url,
        "Download with solutions": f"../{downloads.address(name)}",
        **hosted_links,
    }
    without_solutions = {
        "Run without solutions": f"../{lite.address(name, for_students=True)}",
        "Download without solutions": f"../{downloads.address(name, for_students=True)}",
    }
    first_cell = notebook.cells[0]
    first_cell.source = _with_links(first_cell.source, [with_solutions, without_solutions])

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


def _with_links(markdown: str, rows: list[dict[str, str]]) -> str:
    """Return the text with rows of links after its first line, which holds the title."""
    title, rest = markdown.split("\n", 1)
    bars = "\n".join(_link_bar(links) for links in rows)
    return f"{title}\n\n{bars}\n{rest}"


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
