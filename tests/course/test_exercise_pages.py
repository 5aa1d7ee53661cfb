"""In the book an exercise has a link, a place to answer and, unless withheld, a folded solution."""

import base64
import io
import re
import shutil

import book_support
import course
import nbformat
import pytest
import refresh
from book_support import PHONE, offline_page
from bookmaking.exercises import with_exercises
from bookmaking.frames import Frames
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output
from PIL import Image

from varred_helpers.checker.by_number import look_up
from varred_helpers.checker.pencil import NOT_ATTEMPTED

# Released checks keep their numbers and values, so this small chapter can borrow some.
QUESTIONS = """# 2. Darts

## Exercises

Do these in any order. Worked answers are in the folder `solutions`,
unless your lecturer has kept it back.

**Exercise 2.1 (pencil).** Find the `bound`.

<details>
<summary>Hint</summary>

Divide.

</details>"""
TWO_IN_A_CELL = "**Exercise 2.5 (proof ★).** Prove it.\n\n**Exercise 2.7 (design).** Build it."
STUB = """def energy(n, rng):
    return ...


vr.check_exercise(
    "2.7b", rate=..., std_error=...
)
vr.check_exercise("2.7", energy, cost=planck)"""
SOLUTIONS = """## Exercise 2.5

*Restated.*

Withheld proof, as in [the chapter](../02_darts.ipynb).

### Withheld heading

Withheld end.

## Exercise 2.7

*Restated.*

Withheld design."""


def waiting(code, checks=1):
    return new_code_cell(code, outputs=[new_output("stream", text=f"{NOT_ATTEMPTED}\n" * checks)])


def figure():
    png = io.BytesIO()
    Image.new("RGB", (900, 90)).save(png, "png")
    data = {"image/png": base64.b64encode(png.getvalue()).decode()}
    return new_output("display_data", data, metadata={"image/png": {"alt": "Withheld figure"}})


def build(root, with_solutions, options=()):
    book_support.need_sphinx()
    shutil.copytree(course.ROOT / "docs" / "book", root / "docs" / "book")
    (root / "docs" / "book" / "api.rst").unlink()
    contents = "# Book\n\n```{toctree}\nnotebooks/02_darts\ndocs/install\nlecture\n```\n"
    (root / "docs" / "book" / "index.md").write_text(contents)
    (root / "docs" / "install.md").write_text("# Install\n")
    notebooks = {
        "02_darts.ipynb": [
            new_markdown_cell(QUESTIONS),
            waiting('vr.check_exercise("2.1", bound=..., keep_one=..., share_of_threes=...)'),
            new_markdown_cell(TWO_IN_A_CELL),
            waiting(STUB, checks=2),
            new_markdown_cell("## Further reading\n\nBooks."),
        ]
    }
    if with_solutions:
        notebooks["solutions/02_darts.ipynb"] = [
            new_markdown_cell("# Solutions\n\n## Exercise 2.1\n\n*Restated.*\n\nWithheld $x^2$."),
            new_markdown_cell(SOLUTIONS),
            new_code_cell("Withheld = 1", outputs=[figure()]),
        ]
    for name, cells in notebooks.items():
        path = root / "notebooks" / name
        path.parent.mkdir(exist_ok=True)
        nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=refresh.METADATA), path)
    return book_support.build(root, Frames(root / "frames"), options, root=root)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    root, options = tmp_path_factory.mktemp("course").resolve(), ["-A", "repository=owner/name"]
    return build(root, with_solutions=True, options=options)


@pytest.fixture(scope="module")
def bare_site(tmp_path_factory):
    return build(tmp_path_factory.mktemp("bare").resolve(), with_solutions=False)


@pytest.fixture
def page(chromium, site):
    with offline_page(chromium, **PHONE) as page:
        page.goto((site / "notebooks" / "02_darts.html").as_uri())
        yield page


@pytest.mark.parametrize("path", course.chapters()[1:], ids=lambda path: path.stem)
def test_every_exercise_of_a_chapter_gets_its_section_its_forms_and_its_solution(path):
    cells = course.read(path).cells
    before = "\n".join(cell.source for cell in cells)
    numbers = re.findall(r"\*\*Exercise (\d+\.\d+)", before)
    checks = re.findall(r'vr\.check_exercise\(\s*"(.+?)"', before)
    pencil = [number for number in checks if "values" in look_up(number)]

    cells = with_exercises(cells, path)
    after = "\n".join(cell.source for cell in cells)
    assert re.findall(r"^### Exercise (.+)", after, re.MULTILINE) == numbers != []
    assert re.findall(r'data-number="(.+?)"', after) == pencil
    assert after.count('"exercise-run"') == len(checks) - len(pencil)
    assert re.findall(r">Solution to (.+?)<", after) == (numbers if course.solutions() else [])
    assert "Not attempted" not in "".join(course.printed(c) for c in cells if "outputs" in c)
    assert "the folder `solutions`" not in after


@pytest.mark.full
def test_a_student_answers_with_the_keyboard_and_then_opens_the_solution(page):
    exercise = page.locator("#exercise-2-1")
    assert exercise.locator("a.headerlink").get_attribute("href") == "#exercise-2-1"
    assert exercise.locator("summary").all_text_contents() == ["Hint", "Solution to 2.1"]
    exercise.get_by_role("button", name="Check").tap()
    assert exercise.get_by_role("status").inner_text() == NOT_ATTEMPTED

    exercise.get_by_label("bound").tap()
    page.keyboard.type("2,4")
    page.keyboard.press("Tab")
    page.keyboard.type("2/9\n")
    lines = ["✓ bound is right.", "✓ keep_one is right.", "? share_of_threes is still to do."]
    assert exercise.locator(".exercise-verdict").all_inner_texts() == lines
    assert exercise.get_by_role("status").text_content() == "\n".join(lines)

    assert "Withheld" not in exercise.inner_text()
    exercise.get_by_text("Solution to 2.1").tap()
    exercise.locator(".exercise-solution mjx-container").wait_for()
    assert "Withheld" in exercise.inner_text() and "Restated" not in exercise.inner_text()


@pytest.mark.full
def test_a_cell_with_two_checks_shows_its_stub_and_a_form(page):
    exercise = page.locator("#exercise-2-7")
    stub = exercise.locator("pre").first.inner_text()
    assert "def energy" in stub and '"2.7"' in stub and "2.7b" not in stub
    assert (
        "02_darts.ipynb, or press Run on Binder" in exercise.locator(".exercise-run").inner_text()
    )
    assert exercise.locator("form label").all_text_contents() == ["rate", "std_error"]
    assert "Not attempted" not in exercise.inner_text()


@pytest.mark.full
def test_a_fold_holds_its_whole_solution_and_no_more_and_fits_a_phone(page):
    assert "Withheld" not in page.locator("article").inner_text()
    assert "Books." in page.locator("#further-reading").inner_text()
    for summary in page.locator(".exercise-solution > summary").all():
        summary.tap()
    proof = page.locator("#exercise-2-5 .exercise-solution")
    assert "Withheld end" in proof.inner_text() and "design" not in proof.inner_text()
    picture = page.locator("#exercise-2-7 .exercise-solution").get_by_alt_text("Withheld figure")
    picture.scroll_into_view_if_needed()
    assert picture.evaluate("async img => { await img.decode(); return img.naturalWidth; }") == 900
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.get_by_role("link", name="all of the chapter").tap()
    page.wait_for_url("**/solutions/02_darts.html")


@pytest.mark.full
@pytest.mark.parametrize("colors", ["light", "dark"])
def test_axe_finds_nothing_serious_in_a_form_with_its_verdicts(colors, chromium, site):
    with offline_page(chromium, color_scheme=colors, **PHONE) as page:
        book_support.open_page(page, (site / "notebooks" / "02_darts.html").as_uri())
        for name, typed in {"bound": "2.4", "keep_one": "1", "share_of_threes": "1,760"}.items():
            page.get_by_label(name).fill(typed)
        page.keyboard.press("Enter")
        page.get_by_text("Solution to 2.7").tap()
        assert book_support.serious_faults(page) == []


@pytest.mark.full
def test_without_a_repository_a_stub_does_not_speak_of_binder(chromium, bare_site):
    with offline_page(chromium, **PHONE) as page:
        page.goto((bare_site / "notebooks" / "02_darts.html").as_uri())
        assert "02_darts.ipynb. Run the cells" in page.locator(".exercise-run").inner_text()


@pytest.mark.full
def test_without_the_folder_no_file_has_a_solution_or_a_link_to_one(bare_site):
    files = [path for path in bare_site.rglob("*") if path.is_file()]
    assert [p.name for p in files if re.search(rb"(?i)withheld|solutions/", p.read_bytes())] == []
    text = (bare_site / "notebooks" / "02_darts.html").read_text("utf-8")
    assert "solution" not in text.lower() and text.count('class="exercise-form"') == 2
