"""Sphinx's settings for the site."""

project = html_title = "Claims Reserving Workbook"
extensions = ["myst_nb"]
html_theme = "sphinx_book_theme"
html_theme_options = {"use_download_button": False, "show_toc_level": 2, "navbar_persistent": []}
html_show_copyright = html_show_sourcelink = html_copy_source = False
html_static_path = ["_static"]
html_css_files = ["site.css"]

default_role = "literal"  # In the reference, a `word` that is not a link is code.
toc_object_entries = False  # Each name has a heading.

myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3
mathjax_path = "tex-svg-full.js"

nb_execution_mode = "off"  # The tests hold the stored outputs to the code.
nb_render_markdown_format = "myst"  # Solutions are Markdown outputs, with maths and tables.
nb_code_prompt_show = "Show the code"
nb_code_prompt_hide = "Hide the code"
