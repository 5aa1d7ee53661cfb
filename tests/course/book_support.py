"""What the tests of the book share: a small chapter, and a browser with no network."""

import importlib.util
import re
import shutil
import warnings
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import book
import course
import nbformat
import pytest
import refresh
from axe_playwright_python.sync_playwright import Axe
from bookmaking.frames import Frames
from nbformat.v4 import new_code_cell, new_markdown_cell
from probes import browser

PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
LAPTOP = {"viewport": {"width": 1360, "height": 768}}
PROJECTOR = {"viewport": {"width": 1280, "height": 720}}

OPENING = "Is <b>$a<b$</b> worth *$5* or $6?"
FIGURES = """
for name in ("first", "second <b>"):
    vr.plots.figure(height=1)
    vr.plots.show(f'The {name} pair of "empty" axes.')
"""
LINES = '''
def draw_lines(axes, rng, slope=2, color="blue", dashed=False):
    """Two "lines" <b>side by side</b>."""
    for ax in axes:
        ax.plot([rng.random(), slope * SCALE], "--" if dashed else "-", color=color)
        ax.set_ylim(0, 9)

scenes = {"gentle": {}, "<i>steep</i>": {"slope": 8, "color": "red"}}
vr.live(draw_lines, panels=2, slope=[1, 2, 8], color=["blue", "red"], dashed=False, scenes=scenes)
'''
DOTS = """
def draw_dots(ax, rng, dots=1):
    ax.plot(rng.random(dots), "o")

vr.live(draw_dots, dots=(1, 2))
"""


def write_chapter(folder, lines=LINES, prose="Some prose.", scale="SCALE = 1"):
    """Two demos, far down the page. The second has no scenes, question or answer."""
    question = "**Predict first.** Is $|x|$ [steep](other.ipynb)?"
    answer = "<details>\n<summary>Answer</summary>\n\nYes, $x^2$ is.\n\nVery.\n\n</details>"
    cells = [
        new_markdown_cell("# 7. Lines\n\n" + f"{prose}\n\n" * 150),
        new_code_cell(f"import varred_helpers as vr\n{scale}\n{FIGURES}"),
        new_markdown_cell(question, metadata={"tags": ["demo-question"]}),
        new_code_cell(lines, metadata={"tags": ["hide-input"]}),
        new_markdown_cell(answer, metadata={"tags": ["demo-answer"]}),
        new_code_cell(DOTS),
    ]
    for index, headline in ((0, OPENING), (1, "Axes can be empty."), (3, "Steep?"), (5, "Dots.")):
        cells[index].metadata["headline"] = headline
    cells[1].metadata["evidence"] = [3]
    path = folder / "07_lines.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=refresh.METADATA), path)
    return path


def need_sphinx():
    if not importlib.util.find_spec("myst_nb"):
        pytest.fail("needs Sphinx, which `python3 start.py test --full` installs", pytrace=False)


def need_chromium():
    if not browser.find_chromium():
        pytest.fail(browser.NO_CHROMIUM, pytrace=False)


def build(folder, frames, options=(), **where):
    with warnings.catch_warnings(action="ignore"):  # Sphinx's own deprecations
        assert book.build(folder, frames, list(options), **where) == 0
    return folder / "html"


def small_book(root, options=(), more_cells=()):
    """Builds a book of the small chapter alone, in root / "html"."""
    need_sphinx()
    need_chromium()
    shutil.copytree(course.ROOT / "docs" / "book", root / "docs" / "book")
    (root / "docs" / "book" / "api.rst").unlink()
    contents = "# Book\n\n```{toctree}\nnotebooks/07_lines\nlecture\n```\n"
    (root / "docs" / "book" / "index.md").write_text(contents)
    (root / "notebooks").mkdir()
    chapter, frames = write_chapter(root / "notebooks"), Frames(root / "frames")
    notebook = course.read(chapter)
    notebook.cells += more_cells
    nbformat.write(notebook, chapter)
    refresh.refresh(chapter)
    frames.draw(chapter)
    build(root, frames, ["-D", "suppress_warnings=myst.xref_missing", *options], root=root)
    return root


@contextmanager
def offline_page(chromium, **device):
    """Fails if the page asks for anything but a file that exists, or if a script raises."""
    context, faults = chromium.new_context(**device), []
    context.set_default_timeout(60_000)
    context.route(re.compile("^(?!file:)"), lambda route: route.abort())
    page = context.new_page()

    def check(request):
        if not (request.url.startswith("file:") and file_at(request.url).exists()):
            faults.append(request.url)

    page.on("request", check)
    page.on("pageerror", lambda error: faults.append(str(error)))
    try:
        yield page
    finally:
        context.close()
    assert faults == []


def open_page(page, address):
    page.goto(address)
    page.evaluate("async () => { await window.MathJax?.startup?.promise; }")


def scrolling_sideways(page):
    """The start of each visible block of the article that is wider than its box."""
    return page.locator("article :is(pre, div, mjx-container):not(.demo *)").evaluate_all(
        """all => all
            .filter(box => box.scrollWidth > box.clientWidth + 1 && box.checkVisibility())
            .filter(box => getComputedStyle(box).overflowX === "auto")
            .map(box => box.textContent.slice(0, 60))"""
    )


def serious_faults(page):
    """What axe-core finds that would keep someone from reading the page."""
    return [
        (fault["id"], node["html"][:200])
        for fault in Axe().run(page).response["violations"]
        if fault["impact"] in ("serious", "critical")
        for node in fault["nodes"]
    ]


def file_at(address):
    return Path(url2pathname(urlsplit(address).path))


def shown(player):
    """The file of the frame on show, once the browser has decoded it."""
    picture = player.locator("img").first
    return file_at(picture.evaluate("async img => { await img.decode(); return img.currentSrc; }"))
