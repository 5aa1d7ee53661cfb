"""What a headline puts on a slide, and the shape of each chapter's deck."""

import json
import re

import course
import nbformat
import pytest
import refresh
from course.demo_cells import demos_in
from course.slides import SlideError, slides_in
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

import varred_helpers as vr

each_chapter = pytest.mark.parametrize("chapter", course.chapters(), ids=lambda path: path.stem)


@pytest.fixture
def deck(tmp_path):
    def slides_of(*cells):
        path = tmp_path / "07_lines.ipynb"
        nbformat.write(nbformat.v4.new_notebook(cells=list(cells)), path)
        return slides_in(path)

    return slides_of


def text(source, headline="A point.", **more):
    return new_markdown_cell(source, metadata={"headline": headline, **more})


def code(source, *outputs, **more):
    return new_code_cell(source, outputs=list(outputs), metadata={"headline": "A point.", **more})


def contents(slide):
    return [piece.content for piece in slide.evidence]


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        ("## Title\n\nWords, $x$.\n\n**Bold.** Words.", []),
        ("So\n\n$$\nx = 1.5 .\n$$\n\nand\n\n$$y\\,$$", ["$$\nx = 1.5 \n$$", "$$y\\,$$"]),
        (
            "$$\\begin{aligned}x,\\\\y.\\end{aligned}$$",
            ["$$\\begin{aligned}x,\\\\y\\end{aligned}$$"],
        ),
        ("$$\\left\\{x\\right.$$", ["$$\\left\\{x\\right.$$"]),
        ("Words.\n\n| [a](b.ipynb) |\n|---|\n\nWords.", ["| a |\n|---|"]),
        ("```python\nf[0](x)\n\ng()\n```\n\nWords.", ["```python\nf[0](x)\n\ng()\n```"]),
        ("1. Draw. Weigh.\n\n2. Add.\n\nWords.", ["1. Draw. Weigh.\n\n2. Add."]),
        (
            "- It is 0.5, i.e. $a. B$. More.\n- **Two.** More.",
            ["- It is 0.5, i.e. $a. B$.\n- **Two.**"],
        ),
        ("**Result.** It holds.\n\n*Proof.* Plain.", ["**Result.** It holds."]),
        (
            "**Result.** If\n\n$$x,$$\n\nthen so.\n\nWords.",
            ["**Result.** If\n\n$$x,$$\n\nthen so."],
        ),
        ("**Result.** So\n\n| a |\n|---|\n\nWords.", ["**Result.** So\n\n| a |\n|---|"]),
        ("**Result.** So\n\n$$x.$$\n\nWords.", ["**Result.** So\n\n$$x.$$"]),
        ("**Result.** So\n\n$$x$$\n\n*Proof.* Plain.", ["**Result.** So\n\n$$x$$"]),
        ("**Exercise 7.1** A (`a`).\n\nB.\n\n<details>\n\nHint.", ["**Exercise 7.1** A.\n\nB."]),
    ],
)
def test_a_slide_has_the_evidence_of_a_text_and_none_of_its_paragraphs(deck, source, shown):
    (slide,) = deck(text(source))
    assert contents(slide) == shown


def test_code_comes_with_its_output_unless_it_is_folded_or_draws_a_figure(deck):
    printed, figure = (
        new_output("stream", text="2\n"),
        new_output("display_data", {"image/png": "AA"}),
    )
    assert contents(deck(code("a = 2\n\nprint(a)", printed))[0]) == ["a = 2", "print(a)", "2"]
    assert contents(deck(code("print(2)", printed, tags=["hide-input"]))[0]) == ["2"]
    assert contents(deck(code("draw()", printed, figure))[0]) == ["AA"]
    assert contents(deck(code("draw()", printed, figure, evidence=[3, 1]))[0]) == ["AA", "draw()"]


def test_a_warning_can_be_shown_or_left_out_apart_from_its_result(deck):
    with vr.quiet():
        result = vr.weighted_mean([1, 1, 1], [0, 0, 0])
    output = new_output("execute_result", {"text/html": result._repr_html_()})
    _, value, *warnings = contents(deck(code("result", output))[0])
    assert "± 0" in value and "Warning" not in value
    assert len(warnings) == len(result.warnings) > 0


def test_neighbors_with_one_headline_share_a_slide_and_cells_without_one_have_none(deck):
    dropped = new_markdown_cell("$$b$$", metadata={"evidence": [1]})
    slides = deck(text("$$a$$"), dropped, text("$$c$$"), text("$$d$$", "Next."), text("$$e$$", ""))
    assert list(map(contents, slides)) == [["$$a$$", "$$c$$"], ["$$d$$"]]


@pytest.mark.parametrize("evidence", [[0], [3], 1, "1", [True], [[1]], None])
def test_a_wrong_choice_of_evidence_names_the_cell_and_lists_its_pieces(deck, evidence):
    listed = r"07_lines.ipynb, cell 1 \('Words.'\)[^\0]*1\. formula: \$\$a\$\$\n  2\. table"
    with pytest.raises(SlideError, match=listed):
        deck(text("Words.\n\n$$a$$\n\n| b |\n|---|", evidence=evidence))


def test_a_headline_that_is_no_text_is_refused(deck):
    with pytest.raises(SlideError, match="must be a sentence in quotes, not True"):
        deck(text("Words.", True))


@pytest.mark.parametrize("typed", [r'"$\theta$"', r'"$\beta$"', r'"$\nu$"'])
def test_a_single_backslash_in_the_metadata_is_named(deck, typed):
    with pytest.raises(SlideError, match="each backslash of the headline twice"):
        deck(text("Words.", json.loads(typed)))


def test_refreshing_keeps_a_cell_in_its_deck():
    notebook = nbformat.v4.new_notebook(cells=[text("$$a$$", evidence=[1], scrolled=True)])
    refresh.tidy(notebook)
    assert notebook.cells[0].metadata == {"headline": "A point.", "evidence": [1]}


@each_chapter
def test_headlines_are_short_sentences_with_evidence_beneath(chapter):
    opening, *others = slides = slides_in(chapter)
    assert opening.index == 0 and [slide.headline for slide in others if not slide.evidence] == []
    for slide in slides:
        words = re.sub(r"\$[^$]*\$", "formula", slide.headline)
        assert len(words.split()) <= 20 and re.fullmatch(r"(?!.*[.?] [A-Z]).+[.?]", words), words
    assert [slide.demo for slide in slides if slide.demo] == demos_in(chapter)


@pytest.mark.parametrize("chapter", course.chapters()[1:], ids=lambda path: path.stem)
def test_a_deck_fills_a_lecture_and_ends_with_its_summary_and_a_pencil_exercise(chapter):
    *_, summary, exercise = slides = slides_in(chapter)
    assert 12 <= len(slides) <= 20
    assert {"code", "formula", "figure"} <= {p.kind for slide in slides for p in slide.evidence}
    assert "## Summary" in course.read(chapter).cells[summary.index].source
    assert re.match(r"\*\*Exercise [\d.]+ \(pencil", exercise.evidence[0].content)
