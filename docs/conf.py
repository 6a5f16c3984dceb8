"""Sphinx settings. `make site` gathers the sources first; see tools/build_site.py."""

from docutils import nodes
from sphinx.application import Sphinx

project = html_title = "coopamc"
copyright = "The coopamc contributors"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 2
default_role = "code"

# The site shows the stored outputs, which nbval keeps true.
nb_execution_mode = "off"
nb_render_markdown_format = "myst"

autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_preserve_defaults = True
napoleon_use_ivar = True
napoleon_attr_annotations = False

html_theme = "furo"
html_show_sourcelink = False
html_static_path = ["static"]
html_css_files = ["site.css"]


def keep_maths_as_written(app: Sphinx, doctree: nodes.document) -> None:
    """Sphinx would wrap a formula of several lines in `split`, where \\tag is an error."""
    for block in doctree.findall(nodes.math_block):
        block["no-wrap"] = block["nowrap"] = True
        block[:] = [nodes.Text(rf"\[{block.astext()}\]")]


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", keep_maths_as_written)
