"""The book's player and lecture page in Chromium, on a book of one small chapter."""

import book_support
import pytest
from book_support import PHONE, offline_page, shown

pytestmark = pytest.mark.full


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    return book_support.small_book(tmp_path_factory.mktemp("course").resolve())


def open_player(page, root):
    page.goto((root / "html" / "notebooks" / "07_lines.html").as_uri())
    player = page.locator("#demo-7-1")
    player.scroll_into_view_if_needed()
    return player


def test_the_keyboard_works_every_control_and_a_screen_reader_hears_the_setting(page, root):
    player = open_player(page, root)
    player.get_by_role("button", name="gentle", pressed=True).focus()
    steps = [("Enter", "2-1-0-0"), ("Space", "2-1-0-1"), ("ArrowLeft", "1-1-0-1")]
    for key, frame in [*steps, ("ArrowUp", "1-0-0-1"), ("Space", "1-0-1-1")]:
        page.keyboard.press("Tab")
        page.keyboard.press(key)
        assert shown(player).stem == frame
    assert player.get_by_role("slider", name="slope").get_attribute("aria-valuetext") == "2"
    assert player.get_by_role("checkbox", name="dashed").is_checked()
    assert player.get_by_role("button", pressed=True).count() == 0
    assert player.get_by_role("img").get_attribute("alt") == (
        'Two "lines" <b>side by side</b>. slope 2, color blue, dashed yes, sample 2.'
    )
    assert player.locator(".demo-scene").all_text_contents() == ["gentle", "<i>steep</i>"]


def test_on_a_phone_a_finger_moves_the_slider_and_the_panels_stack(chromium, root):
    with offline_page(chromium, **PHONE) as page:
        player = open_player(page, root)
        slider = player.get_by_role("slider")
        slider.tap(position={"x": 2, "y": 10})
        assert shown(player).stem == "0-0-0-0" and slider.bounding_box()["height"] >= 36
        upper, lower = (panel.bounding_box() for panel in player.locator(".demo-panel").all())
        assert lower["y"] >= upper["y"] + upper["height"] - 1 and upper["height"] > 220
        assert len(set(player.locator("img").evaluate_all("all => all.map(i => i.src)"))) == 1
        assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_frames_but_the_first_load_only_when_their_demo_comes_near_and_then_all_do(page, root):
    asked = set()
    page.on("request", lambda request: asked.add(book_support.file_at(request.url)))
    page.goto((root / "html" / "notebooks" / "07_lines.html").as_uri(), wait_until="networkidle")
    frames = set((root / "html" / "frames" / "demo-7-1").glob("*/*.webp"))
    assert len(frames) == 60 and {frame.stem for frame in frames & asked} <= {"1-0-0-0"}
    page.locator("#demo-7-1").scroll_into_view_if_needed()
    while not frames <= asked:
        page.wait_for_event("request")


def test_a_move_never_blanks_or_resizes_the_picture(page, root):
    player = open_player(page, root)
    shown(player)
    sizes = player.evaluate(
        """async player => {
            const [slider, picture] = ["[type=range]", "img"].map(s => player.querySelector(s));
            const sizes = [];
            for (const value of [0, 2, 1, 2, 0]) {
                slider.value = value;
                slider.dispatchEvent(new Event("input"));
                await new Promise(requestAnimationFrame);
                sizes.push(`${picture.naturalWidth} ${player.offsetHeight}`);
            }
            return sizes;
        }"""
    )
    assert len(set(sizes)) == 1 and sizes[0].startswith("900 ")


def test_a_missing_frame_is_owned_up_to(chromium, root):
    page = chromium.new_page()
    page.route("**/2-1-0-0.webp", lambda route: route.abort())
    player = open_player(page, root)
    player.get_by_role("button", name="steep").click()
    player.get_by_text("did not load").wait_for()
    player.get_by_role("button", name="gentle").click()
    player.get_by_text("did not load").wait_for(state="detached")
    page.close()


def test_without_javascript_a_still_remains_and_no_dead_controls(chromium, root):
    with offline_page(chromium, java_script_enabled=False) as page:
        for name, width in (("notebooks/07_lines.html", 900), ("lecture.html", 1800)):
            page.goto((root / "html" / name).as_uri())
            assert page.locator(".demo img:visible").count() == 2
            assert page.locator(".demo img").first.evaluate("img => img.naturalWidth") == width
            assert page.locator(".demo :is(button, input, select):visible").count() == 0


def test_the_page_describes_each_figure_once_folds_code_and_offers_the_real_notebook(page, root):
    open_player(page, root)
    alts = page.locator(".figure-output").evaluate_all("all => all.map(img => img.alt)")
    assert alts == [f'The {name} pair of "empty" axes.' for name in ("first", "second <b>")]
    assert page.locator(".varred-alt, .varred-still, .cell_output pre").count() == 0
    assert page.get_by_text("Show the code").is_visible()
    assert not page.get_by_text("draw_lines").first.is_visible()
    download = page.locator("a[href$='.ipynb'][href*=_sources]").evaluate("link => link.href")
    stored = root / "notebooks" / "07_lines.ipynb"
    assert book_support.file_at(download).read_bytes() == stored.read_bytes()


def test_without_a_repository_no_page_offers_to_launch(page, root):
    open_player(page, root)
    assert page.locator("a[href*='mybinder.org'], a[href*='github.com']").count() == 0


def test_a_lecturer_asks_plays_a_scene_shows_the_answer_and_moves_on(page, root):
    open_player(page, root).get_by_role("link", name="lecture page").click()
    page.wait_for_url("**/lecture.html#demo-7-1")
    slide, answer = page.locator(".slide:visible"), page.get_by_text("Very.")
    slide.locator(".slide-question mjx-container").wait_for()
    assert "steep?" in slide.inner_text() and not answer.is_visible()
    for key in "2na":
        page.keyboard.press(key)
    assert shown(slide).stem == "2-1-0-1" and answer.is_visible()

    page.keyboard.press("ArrowRight")
    assert page.url.endswith("#demo-7-2") and slide.get_attribute("id") == "demo-7-2"
    page.reload()
    assert slide.get_attribute("id") == "demo-7-2"
    page.go_back()
    page.locator("#demo-7-1").wait_for()
    assert not answer.is_visible()


def test_arrows_move_a_slider_reached_by_keyboard_but_not_one_left_by_the_mouse(page, root):
    page.goto((root / "html" / "lecture.html").as_uri())
    slide = page.locator(".slide:visible")
    slide.get_by_role("slider").press("ArrowRight")
    assert slide.get_attribute("id") == "demo-7-1" and shown(slide).stem == "2-0-0-0"
    page.keyboard.press("PageDown")
    assert shown(slide).stem == "2-1-0-0"
    page.get_by_role("button", name="Next slide").click()
    slide.get_by_role("slider").click()
    page.keyboard.press("ArrowLeft")
    assert slide.get_attribute("id") == "demo-7-1"
