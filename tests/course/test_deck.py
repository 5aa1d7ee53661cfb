"""A deck, its handout and the lecturer's page in Chromium, on a book of one small chapter."""

import book_support
import pytest
from book_support import OPENING, PHONE, offline_page, shown
from bookmaking.frames import Frames
from nbformat.v4 import new_code_cell
from probes import slides

pytestmark = pytest.mark.full
DECK = "lectures/07_lines.html"
TOO_LONG = new_code_cell("print('<i>line</i>\\n\\n' * 30)", metadata={"headline": "Too long."})


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    return book_support.small_book(tmp_path_factory.mktemp("course").resolve(), (), [TOO_LONG])


def go(page, root, address=DECK):
    book_support.open_page(page, f"{(root / 'html').as_uri()}/{address}")
    return page.locator(".slide:visible")


def press(page, *keys):
    """The slide, the frame and whether the answer is open, after each key."""
    states = []
    for key in keys:
        page.keyboard.press(key)
        name, frame, answered = page.evaluate(slides.STATE)
        states.append((name, frame and book_support.file_at(frame).stem, bool(answered)))
    return states


@pytest.mark.parametrize(
    ("on", "back"), [("PageDown", "PageUp"), ("ArrowDown", "ArrowUp"), ("Space", "Shift+Space")]
)
def test_a_clicker_steps_through_scenes_and_answer_and_undoes_each_step(page, root, on, back):
    go(page, root)
    steps = [
        ("slide-1", None, False),
        ("slide-2", None, False),
        ("demo-7-1", "1-0-0-0", False),
        ("demo-7-1", "2-1-0-0", False),
        ("demo-7-1", "2-1-0-0", True),
        ("demo-7-2", "0-0", False),  # which has no scenes and no answer
        ("slide-5", None, False),
    ]
    assert press(page, *[on] * 7) == [*steps[1:], steps[-1]]
    assert press(page, *[back] * 7) == [*reversed(steps[:-1]), steps[0]]


def test_the_clicker_goes_on_from_where_keys_and_the_mouse_have_left_a_demo(page, root):
    slide = go(page, root, f"{DECK}#demo-7-1")
    assert press(page, "2", "PageDown")[-1] == ("demo-7-1", "2-1-0-0", True)
    slide.get_by_role("button", name="gentle").click()
    assert press(page, "a", "Space")[-1] == ("demo-7-1", "2-1-0-0", False)
    page.get_by_role("combobox", name="Go to a slide").focus()
    assert press(page, "PageUp") == [("demo-7-1", "1-0-0-0", False)]


@pytest.mark.parametrize(("width", "height"), slides.SCREENS)
def test_the_answer_leaves_the_picture_and_the_question_in_place(page, root, width, height):
    slide = go(page, root, f"{DECK}#demo-7-1")
    page.set_viewport_size({"width": width, "height": height})
    press(page, "PageDown")
    page.evaluate("new Promise(requestAnimationFrame)")
    before = slide.locator("img").first.bounding_box()
    press(page, "PageDown")
    assert slide.locator("img").first.bounding_box() == before
    assert slide.get_by_text("Very.").is_visible() and "steep?" in slide.inner_text()
    assert slides.faults(page) == []


def test_scenes_and_figures_are_as_wide_as_the_screen_and_other_settings_still_answer(page, root):
    slide = go(page, root, f"{DECK}#slide-2")
    figure = slide.get_by_alt_text('The first pair of "empty" axes.')
    assert figure.evaluate("img => img.naturalWidth") >= 1800
    press(page, "PageDown", "n")
    assert shown(slide).parts[-2:] == ("sharp", "1-0-0-1.webp")
    slide.get_by_role("checkbox").check()
    assert shown(slide).stem == "1-0-1-1" and shown(slide).parent.name != "sharp"


def test_headlines_and_outputs_stay_text(page, root):
    slide = go(page, root)
    before, _, after = OPENING.partition("$a<b$")
    headline = slide.locator(".headline").inner_text()
    assert headline.startswith(before) and headline.endswith(after)
    assert slide.locator(".headline mjx-container").count() == 1
    assert page.locator("#slide-5 .printed").text_content().count("<i>line</i>") == 30


def test_a_slide_that_is_too_full_scrolls_and_the_probe_says_so(page, root):
    slide = go(page, root, f"{DECK}#slide-5")
    assert "is too tall" in slides.faults(page)
    assert slide.locator(".evidence").evaluate(
        "box => { box.scrollBy(0, 99); return box.scrollTop }"
    )


def test_on_paper_every_slide_shows_and_the_answers_come_last(page, root):
    go(page, root, f"{DECK}#demo-7-1")
    press(page, "PageDown", "PageDown")
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator(".slide:visible").count() == 5
    assert shown(page.locator("#demo-7-1")).stem == "1-0-0-0"
    assert page.locator(":is(button, select, input, summary):visible").count() == 0
    body, _, answers = page.locator("main").inner_text().partition("Too long.")
    assert "steep?" in body and "Very." not in body and "Very." in answers


def test_on_a_phone_a_deck_is_tapped_through_and_fits_its_width(chromium, root):
    with offline_page(chromium, **PHONE) as page:
        slide = go(page, root)
        for name in ("slide-2", "demo-7-1", "demo-7-2"):
            page.get_by_role("button", name="Next slide").tap()
            assert slide.get_attribute("id") == name
            assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_lecturers_page_has_each_question_scene_and_answer_and_leads_to_the_deck(page, root):
    go(page, root, "lecturer.html")
    notes = page.locator(".demo-notes").first
    assert "steep?" in notes.inner_text() and "Very." in notes.inner_text()
    assert notes.locator("li").all_inner_texts()[1].startswith("<i>steep</i>\nslope 8, color red")
    assert shown(notes.locator("li").last).stem == "2-1-0-0"
    page.get_by_role("link", name="Open the deck").click()
    page.get_by_role("link", name="The chapter").click()
    page.get_by_role("link", name="Slides").click()
    page.wait_for_url(f"**/{DECK}")


def test_without_frames_a_deck_has_the_stored_pictures(page, root, tmp_path):
    options = ["-D", "suppress_warnings=myst.xref_missing"]
    book_support.build(tmp_path, Frames(tmp_path / "none"), options, root=root)
    slide = go(page, tmp_path, f"{DECK}#demo-7-1")
    assert slide.locator("img").evaluate("img => img.naturalWidth") == 900
    assert press(page, "PageDown", "PageDown") == [
        ("demo-7-1", None, True),
        ("demo-7-2", None, False),
    ]
