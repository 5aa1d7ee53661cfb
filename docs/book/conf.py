"""Sphinx settings for the book."""

project = html_title = "Monte Carlo variance reduction"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

nb_execution_mode = "off"
nb_code_prompt_show = "Show the drawing code"
nb_code_prompt_hide = "Hide the drawing code"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3

autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_use_ivar = True
napoleon_use_param = False
napoleon_use_rtype = False
default_role = "code"

html_theme = "sphinx_book_theme"
html_theme_options = {"footer_content_items": [], "use_fullscreen_button": False}
html_context = {"default_mode": "light"}
html_static_path = ["_static"]
html_css_files = ["book.css"]
