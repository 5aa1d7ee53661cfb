"""Sphinx settings for the book."""

project = html_title = "Monte Carlo variance reduction"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_copybutton"]

nb_execution_mode = "off"
nb_code_prompt_show = "Show the code"
nb_code_prompt_hide = "Hide the code"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
copybutton_selector = ":not(.output) > div.highlight > pre"

# tools/book.py puts the renderer in _static. Its menu would fetch extras from the network.
mathjax_path = "tex-svg-full.js"
mathjax3_config = {"options": {"enableMenu": False}, "svg": {"fontCache": "global"}}

autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_use_ivar = True
napoleon_use_param = False
napoleon_use_rtype = False
default_role = "code"

html_theme = "sphinx_book_theme"
html_theme_options = {
    "footer_content_items": [],
    "use_fullscreen_button": False,
    # Anything in the top bar brings hidden menu buttons, which the theme binds in place of ours.
    "navbar_persistent": [],
}
# color_mode.js chooses. The theme's own "auto" has no colors until its script has run.
html_context = {"default_mode": ""}
html_show_search_summary = False  # a page opened as a file cannot fetch the excerpts
html_static_path = ["_static"]
html_css_files = ["book.css", "player.css", "demo_notes.css", "exercises.css", "print.css"]
deferred = ("player.js", "exercises.js", "menu.js", "scrolling.js", "search.js", "print.js")
html_js_files = [
    "color_mode.js",
    ("math.js", {"defer": "defer", "priority": 400}),  # before MathJax
    *((name, {"defer": "defer"}) for name in deferred),
]
templates_path = ["_templates"]


def lecture_template(app, name, _template, context, _doctree):
    """Slides have the whole screen, without the theme's sidebars."""
    context["mathjax_config"] = app.config.mathjax3_config
    return "lecture.html" if name == "lecture" or name.startswith("lectures/") else None


def setup(app):
    app.connect("html-page-context", lecture_template)
