"""Demos written out with their scenes and answers, for the lecturer's page and the handouts."""

from html import escape
from pathlib import Path
from typing import Any

from course.demo_cells import DemoCell, heading_of
from course.slides import Slide

from .exercises import OPENING
from .lecture import UNLISTED, as_text
from .player import first_sample, settings_in_words

INTRODUCTION = """# For the lecturer

Each chapter has a deck of slides, which a clicker steps through and which prints as a handout.
Here is what each demo will ask, show and answer, so **this page gives the answers away**.
You can also present [the demos alone](lecture.md).
"""


def lecturers_page(notes: dict[Path, list[str]], decks: dict[Path, list[Slide]]) -> str:
    page = UNLISTED + INTRODUCTION
    for chapter, demos in notes.items():
        page += f"\n## {as_text(heading_of(chapter))}\n\n"
        if slides := decks[chapter]:
            page += f"[Open the deck](lectures/{chapter.stem}.md) ({len(slides)} slides). "
            page += " ".join(_exercise_links(chapter, slides)) + "\n\n"
        page += "\n\n".join(demos) + "\n"
    return page


def _exercise_links(chapter: Path, slides: list[Slide]) -> list[str]:
    """The exercise's place in the book checks the room's answers, and has its solution."""
    openings = (OPENING.match(piece.content) for slide in slides for piece in slide.evidence)
    return [
        f'The room works <a href="notebooks/{chapter.stem}.html'
        f'#exercise-{found[1].replace(".", "-")}">Exercise {found[1]}</a>.'
        for found in filter(None, openings)
    ]


def demo_notes(demo: DemoCell, description: dict[str, Any] | None, folder: str) -> str:
    """Without a description of its frames, a demo's scenes have only their names."""
    if description:
        scenes = [_scene(description, folder, *scene) for scene in description["scenes"]]
    else:
        scenes = [f"<li><b>{escape(name)}</b></li>" for name in demo.scenes]
    return (
        f'<div class="demo-notes">\n\n**Demo {demo.number}.** {demo.question}\n\n'
        f'<ol class="scenes">{"".join(scenes)}</ol>\n\n**Answer.** {demo.answer}\n\n</div>'
    )


def _scene(description: dict[str, Any], folder: str, name: str, setting: list[int]) -> str:
    width, height = description["size"]
    controls = settings_in_words(description, setting)
    return (
        f"<li><b>{escape(name)}</b> <small>{escape(controls)}</small>"
        f'<img src="{folder}/{first_sample(setting)}" width="{width}" height="{height}" '
        f'alt="{escape(description["alt"])}" loading="lazy"></li>'
    )
