"""Every demo works in its kernel and in the book, which is complete and needs no network.

These share a file so that one run of each chapter serves them all.
"""

import re
from contextlib import suppress
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import book_support
import course
import numpy as np
import pytest
from book_support import LAPTOP, PHONE, offline_page, shown
from bookmaking.frames import FrameError, Frames
from course.demo_cells import demos_in, has_tag
from course.parts import parts_in
from course.slides import slides_in
from PIL import Image
from probes import slides

import varred_helpers as vr

pytestmark = pytest.mark.full
each_chapter = pytest.mark.parametrize("chapter", course.chapters(), ids=lambda path: path.stem)

SAMPLE = "03_importance_sampling"
WORK_THE_DEMOS = """
from pathlib import Path
from probes import demo_probe
from varred_helpers.display.demos import shown
demo_probe.work_every_demo()
for demo, anchor in zip(shown, {anchors!r}, strict=True):
    for k, button in enumerate(demo.scene_buttons):
        button.click()
        Path({folder!r}, f"{{anchor}}-{{k}}.png").write_bytes(demo.picture.value)
"""


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.links, self.alts = set(), [], []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        self.ids.add(found.get("id"))
        self.links += [found[name] for name in ("href", "src") if found.get(name)]
        if tag == "img":
            self.alts.append(found.get("alt"))


@pytest.fixture(scope="module")
def frames(tmp_path_factory):
    return Frames(tmp_path_factory.mktemp("frames"), small=True)


@pytest.fixture(scope="module")
def run_once(frames):
    """Draws a chapter's frames, works its demos, and saves each scene as the kernel shows it."""
    reports = {}

    def run(chapter):
        if chapter not in reports:
            anchors = [demo.anchor for demo in demos_in(chapter)]
            code = WORK_THE_DEMOS.format(anchors=anchors, folder=str(frames.root))
            reports[chapter] = course.printed(
                frames.draw(chapter, after=course.with_tools(code)).cells[-1]
            )
        return reports[chapter]

    return run


@pytest.fixture(scope="module")
def site(tmp_path_factory, frames, run_once):
    book_support.need_sphinx()
    for chapter in course.chapters():
        with suppress(FrameError):  # which the chapter's own test reports
            run_once(chapter)
    return book_support.build(tmp_path_factory.mktemp("book").resolve(), frames)


@each_chapter
def test_every_control_and_scene_redraws_its_demo_after_the_chapter_has_run(chapter, run_once):
    assert run_once(chapter).count("ms a frame") == len(demos_in(chapter)) >= 1


def test_internal_links_and_anchors_resolve(site):
    pages = {path: Page(path) for path in site.rglob("*.html") if "_static" not in path.parts}
    dead = []
    for path, page in pages.items():
        for link in map(urlsplit, page.links):
            if link.scheme or link.netloc:
                continue
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            anchored = (
                not link.fragment or target not in pages or link.fragment in pages[target].ids
            )
            if not (target.exists() and anchored):
                dead.append((path.name, link.geturl()))
    assert len(pages) > len(course.all_notebooks()) and dead == []


@each_chapter
def test_every_figure_and_demo_appears_with_its_description(chapter, site):
    stored, solutions = [], chapter.parent / "solutions" / chapter.name
    notebooks = [course.read(path) for path in (chapter, solutions) if path.exists()]
    for cell in (cell for notebook in notebooks for cell in notebook.cells):
        if has_tag(cell, "demo-answer"):
            stored += re.findall(r"!\[(.*)\]\(stills/", cell.source)
        pictures = [out for out in cell.get("outputs", []) if "image/png" in out.get("data", {})]
        alts = [picture.metadata["image/png"]["alt"] for picture in pictures]
        stored += alts
    alts = Page(site / "notebooks" / f"{chapter.stem}.html").alts
    assert None not in alts and list(filter(None, alts)) == stored != []


def test_the_menu_has_the_parts_of_the_start_notebook(site):
    captions = re.findall(r'"caption-text">(Part .*?)<', (site / "index.html").read_text("utf-8"))
    assert captions == list(parts_in((course.ROOT / "README.md").read_text("utf-8"))) != []


def test_the_reference_and_the_search_know_the_public_names(site):
    ids = Page(site / "api.html").ids
    assert [
        name for name in vr.__all__ if name != "plots" and f"varred_helpers.{name}" not in ids
    ] == []
    assert "common_random_numbers" in (site / "searchindex.js").read_text("utf-8")


def visit(page, path):
    """Open a page, and check that its math is set and that it fits the screen's width."""
    book_support.open_page(page, path.as_uri())
    unset = ".math:not(:has(mjx-container)), .math:has([data-mjx-error], [fill=red])"
    assert page.locator(unset).all_text_contents() == [], path.name
    width = page.evaluate("document.documentElement.scrollWidth")
    assert width <= page.viewport_size["width"], path.name


def difference(one, other):
    pixels = [np.asarray(Image.open(file).convert("RGB"), dtype=int) for file in (one, other)]
    return np.abs(pixels[0] - pixels[1]).max()


@each_chapter
def test_offline_each_demo_answers_and_its_scenes_are_the_kernels(chapter, site, frames, chromium):
    with offline_page(chromium, **PHONE) as page:
        visit(page, site / "notebooks" / f"{chapter.stem}.html")
        for demo in demos_in(chapter):
            player = page.locator(f"#{demo.anchor}")
            player.scroll_into_view_if_needed()
            seen = [shown(player)]
            player.get_by_role("button", name="New sample").tap()
            seen.append(shown(player))
            for control in player.locator("input, select").all():
                checkbox = control.get_attribute("type") == "checkbox"
                for key in ["Space"] if checkbox else ["Home", "End"]:
                    control.press(key)
                    seen.append(shown(player))
                assert difference(seen[-1], seen[-2]) > 0
            assert difference(seen[0], seen[1]) > 0

            # Going round the samples brings back the first, which the kernel shows.
            scenes = player.locator(".demo-scene")
            assert scenes.all_text_contents() == demo.scenes
            for k, scene in enumerate(scenes.all()):
                scene.tap()
                if not shown(player).stem.endswith("-0"):
                    player.get_by_role("button", name="New sample").tap()
                # Fewer colors shift a pixel by up to about 50; one other digit, by over 200.
                assert difference(shown(player), frames.root / f"{demo.anchor}-{k}.png") < 100


def test_offline_the_other_pages_have_their_math_and_fit_a_phone(site, chromium):
    paths = [*site.glob("*.html"), *site.glob("docs/*.html"), *site.glob("notebooks/*/*.html")]
    with offline_page(chromium, **PHONE) as page:
        for path in paths:
            visit(page, path)
        page.goto((site / "search.html").as_uri() + "?q=antithetic")
        page.locator("#search-results li").first.wait_for()


@each_chapter
def test_on_a_laptop_nothing_scrolls_sideways(chapter, site, chromium):
    with offline_page(chromium, **LAPTOP) as page:
        visit(page, site / "notebooks" / f"{chapter.stem}.html")
        page.locator("details").evaluate_all("all => all.forEach(fold => { fold.open = true; })")
        assert book_support.scrolling_sideways(page) == []


@pytest.mark.parametrize("phrase", ["Effective sample size", "Exercise 3.5"])
def test_search_puts_the_section_of_that_name_first(phrase, site, chromium):
    anchor = re.sub(r"\W", "-", phrase.lower())
    with offline_page(chromium, **LAPTOP) as page:
        page.goto(f"{(site / 'search.html').as_uri()}?q={phrase}")
        first = page.locator("#search-results li a").first.get_attribute("href")
    assert first == f"notebooks/{SAMPLE}.html#{anchor}"


@pytest.mark.parametrize(
    "name", ["index", f"notebooks/{SAMPLE}", f"lectures/{SAMPLE}", "lecture", "lecturer"]
)
@pytest.mark.parametrize(("device", "colors"), [(LAPTOP, "light"), (PHONE, "dark")])
def test_axe_finds_nothing_serious(name, device, colors, site, chromium):
    with offline_page(chromium, color_scheme=colors, **device) as page:
        visit(page, site / f"{name}.html")
        assert book_support.serious_faults(page) == []


@pytest.mark.parametrize("chapter", [None, *course.chapters()], ids=lambda p: p and p.stem)
def test_a_clicker_reaches_every_step_and_a_back_row_can_read_it(chapter, site, chromium):
    """Without a chapter, on the page of demos alone."""
    if chapter:
        demos = [slide.demo for slide in slides_in(chapter)]
    else:
        demos = [demo for path in course.chapters() for demo in demos_in(path)]
    expected = []
    for number, demo in enumerate(demos, 1):
        expected += [demo.anchor] * (len(demo.scenes) + 1) if demo else [f"slide-{number}"]
    for width, height in slides.SCREENS:
        with offline_page(chromium, viewport={"width": width, "height": height}) as page:
            visit(page, site / (f"lectures/{chapter.stem}.html" if chapter else "lecture.html"))
            seen = [(name, slides.faults(page)) for name in slides.steps(page)]
        assert seen == [(name, []) for name in expected], f"at {width} pixels"
