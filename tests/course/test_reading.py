"""Reading a published book of one small chapter: on a phone, in the dark, and on paper."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import book_support
import pytest
from book_support import LAPTOP, PHONE, offline_page, open_page, scrolling_sideways, shown
from nbformat.v4 import new_code_cell, new_markdown_cell
from playwright.sync_api import expect

pytestmark = pytest.mark.full

CHAPTER = "notebooks/07_lines.html"
LONG_CODE = f'words = "{"word " * 18}"\nprint(words * 3)'


def sum_of(terms):
    return " + ".join(["x"] * terms)


FORMULAS = {
    "side-by-side": rf"{sum_of(8)}, \qquad {sum_of(8)}",
    "grouped": r"\left( a \quad b \right) \begin{aligned} c \quad d \end{aligned} {e \quad f} \{",
    "nearly-fits": sum_of(12),
    "too-wide": sum_of(24),
}
FOLDS = """
## Folds

<details><summary>Proof</summary>By symmetry.</details>

<details class="exercise-solution"><summary>Solution</summary>It is 42.</details>
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    cells = [new_markdown_cell(f"## {name}\n\n$$\n{tex}\n$$") for name, tex in FORMULAS.items()]
    cells += [new_markdown_cell(FOLDS), new_code_cell(LONG_CODE)]
    root = tmp_path_factory.mktemp("course").resolve()
    return book_support.small_book(root, ["--html-define", "repository=OWNER/NAME"], cells) / "html"


@pytest.fixture
def phone(chromium, site):
    with offline_page(chromium, color_scheme="dark", **PHONE) as page:
        open_page(page, (site / CHAPTER).as_uri())
        yield page


@pytest.fixture
def laptop(chromium, site):
    with offline_page(chromium, permissions=["clipboard-read"], **LAPTOP) as page:
        open_page(page, (site / CHAPTER).as_uri())
        yield page


def test_a_finger_reaches_a_section_and_another_page_through_the_menus(phone):
    phone.locator(".secondary-toggle").tap()
    phone.get_by_role("dialog").get_by_role("link", name="Folds").tap()
    phone.wait_for_url("**#folds")
    phone.get_by_role("dialog").wait_for(state="hidden")
    expect(phone.get_by_role("heading", name="Folds")).to_be_in_viewport(timeout=60_000)
    phone.locator(".primary-toggle").tap()
    phone.get_by_role("dialog").get_by_role("link", name="All the demos").tap()
    phone.wait_for_url("**/lecture.html")
    assert phone.locator(".slide:visible").count() == 1


def test_on_a_phone_formulas_stack_or_shrink_and_only_the_widest_scrolls(phone):
    def parts(name):
        return phone.locator(f"#{name} mjx-container")

    upper, lower = (part.bounding_box() for part in parts("side-by-side").all())
    assert lower["y"] >= upper["y"] + upper["height"]
    assert parts("grouped").count() == 1 and phone.locator("[data-mjx-error]").count() == 0
    hidden_width = "box => box.scrollWidth - box.clientWidth"
    assert parts("nearly-fits").evaluate(hidden_width) == 0
    assert parts("too-wide").evaluate(hidden_width) > 0
    phone.locator("#too-wide mjx-container[tabindex='0']").wait_for()
    assert phone.evaluate("document.documentElement.scrollWidth") <= 360


def test_on_a_laptop_nothing_scrolls_and_code_is_copied_as_written(laptop):
    assert scrolling_sideways(laptop) == []
    assert laptop.locator(".cell_output .copybtn").count() == 0
    laptop.locator(".copybtn").last.click()
    assert laptop.evaluate("navigator.clipboard.readText()") == LONG_CODE


def test_colors_follow_the_system_until_the_reader_chooses(phone, site):
    def is_dark(name):
        open_page(phone, (site / name).as_uri())
        color = phone.evaluate("getComputedStyle(document.body).backgroundColor")
        return int(color.removeprefix("rgb(").partition(",")[0]) < 128

    assert is_dark("lecture.html") and is_dark(CHAPTER)
    phone.get_by_role("button", name="Color mode").tap()
    phone.locator(".theme-change-button[data-mode=light]").tap()
    assert not is_dark("lecture.html") and not is_dark(CHAPTER)


def test_paper_has_proofs_and_two_scenes_but_no_controls_or_solutions(phone):
    player = phone.locator("#demo-7-1")
    player.get_by_role("button", name="steep").tap()
    phone.set_viewport_size({"width": 680, "height": 1000})
    phone.emulate_media(media="print")
    phone.evaluate("dispatchEvent(new Event('beforeprint'))")
    text = phone.locator("body").inner_text()
    assert "By symmetry." in text and "Very." in text and "42" not in text
    assert "Scene: gentle. Controls: slope 2, color blue, dashed no." in text
    assert shown(player).stem == "1-0-0-0" and phone.locator("[data-caption] img").is_visible()
    assert phone.locator(":is(button, input, select, .launch):visible").count() == 0
    assert phone.locator("html").get_attribute("data-theme") == "light"
    assert scrolling_sideways(phone) == []

    phone.evaluate("dispatchEvent(new Event('afterprint'))")
    assert phone.locator("details[open]").count() == 0 and shown(player).stem == "2-1-0-0"
    assert phone.locator("html").get_attribute("data-theme") == "dark"


def test_pictures_far_down_the_page_are_loaded_before_anyone_prints(laptop):
    laptop.wait_for_function("[...document.images].every(picture => picture.naturalWidth)")
    assert laptop.evaluate("scrollY") == 0 and laptop.locator(".figure-output").count() == 2


def test_a_chapter_links_to_binder_and_its_source_and_other_pages_do_not(laptop, site):
    links = laptop.locator(".notebook-links a")
    assert links.evaluate_all("all => all.map(link => link.href)") == [
        (site / "lectures" / "07_lines.html").as_uri(),
        "https://github.com/OWNER/NAME/blob/HEAD/notebooks/07_lines.ipynb",
        "https://mybinder.org/v2/gh/OWNER/NAME/HEAD?urlpath=lab/tree/notebooks/07_lines.ipynb",
    ]
    laptop.goto((site / "index.html").as_uri())
    assert links.count() == 0


def test_under_a_sub_path_search_and_demos_ask_for_nothing_outside_it(chromium, site):
    handler = partial(SimpleHTTPRequestHandler, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server, chromium.new_page() as page:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        base, asked, refused = f"http://127.0.0.1:{server.server_port}/{site.name}/", [], []
        page.on("request", lambda request: asked.append(request.url))
        page.on("response", lambda answer: answer.status < 400 or refused.append(answer.url))
        try:
            page.goto(base)
            page.get_by_role("button", name="Search").first.click()
            page.get_by_role("searchbox").fill("folds")
            page.keyboard.press("Enter")
            page.get_by_role("link", name="7. Lines > Folds").click()
            page.wait_for_load_state()
            page.get_by_role("button", name="steep").click()
            assert shown(page.locator("#demo-7-1")).stem == "2-1-0-0"
        finally:
            server.shutdown()
    assert refused == [] and [address for address in asked if not address.startswith(base)] == []
