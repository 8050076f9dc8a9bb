"""Sphinx's settings for the site."""

import re
from typing import Any

from docutils import nodes

project = html_title = "Claims Reserving Workbook"
extensions = ["myst_nb"]
html_theme = "sphinx_book_theme"
html_theme_options = {"use_download_button": False, "show_toc_level": 2, "navbar_persistent": []}
html_show_copyright = html_show_sourcelink = html_copy_source = False
html_static_path = ["_static"]
html_css_files = ["site.css"]

default_role = "literal"  # In the reference, a `word` that is not a link is code.
smartquotes = False  # An option's "value" must work when it is copied.
toc_object_entries = False  # Each name has a heading.

myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3
mathjax_path = "tex-svg-full.js"

nb_execution_mode = "off"  # The tests hold the stored outputs to the code.
nb_render_markdown_format = "myst"  # Solutions are Markdown outputs, with maths and tables.
nb_code_prompt_show = "Show the code"
nb_code_prompt_hide = "Hide the code"

# One letter, with any hat or square, and then a subscript such as j, ij or i,j+1.
SUBSCRIPTED = re.compile(r"(?<!\w)([^\W\d_][\u0300-\u036f]?²?)_(\w\w?(?:[,+−]\w\w?)*)(?!\w)")


def lower_subscripts(app: Any, page: nodes.document) -> None:
    """Set the help's C_ij with a true subscript, in the reference's prose but not in its code."""
    if not app.env.docname.startswith("reference"):
        return
    for text in list(page.findall(nodes.Text)):
        if isinstance(text.parent, nodes.paragraph):
            parts = enumerate(SUBSCRIPTED.split(text.astext()))
            pieces = [nodes.subscript("", s) if k % 3 == 2 else nodes.Text(s) for k, s in parts]
            text.parent[(at := _place(text)) : at + 1] = pieces


def _place(text: nodes.Text) -> int:
    return next(k for k, child in enumerate(text.parent) if child is text)


def setup(app: Any) -> None:
    app.connect("doctree-read", lower_subscripts)
