"""Writes the pages that come from the notebooks: chapters, solutions, decks and demo pages."""

import shutil
from pathlib import Path

from course.demo_cells import DemoCell, demos_in
from course.evidence import Piece
from course.slides import Slide, slides_in

from . import lecture, pages
from .demo_notes import demo_notes, lecturers_page
from .frames import Frames
from .player import player


class Stage:
    """A demo that has no frames keeps its still, and is left off the page of demos."""

    def __init__(self, source: Path, site: Path, frames: Frames) -> None:
        self.source, self.site, self.frames = source, site, frames

    def write_all(self) -> None:
        chapters = sorted(self.source.glob("notebooks/*.ipynb"))
        demos = {chapter: demos_in(chapter) for chapter in chapters}
        decks = {chapter: slides_in(chapter) for chapter in chapters}
        drawn = [demo for chapter in chapters for demo in demos[chapter] if self.frames.has(demo)]
        for demo in drawn:
            shutil.copytree(self.frames.folder(demo), self.site / self._address(demo))
        self._write("lecture", lecture.demos_page([(d, self._player(d, "")) for d in drawn]))
        notes = {chapter: [self._notes(demo, "") for demo in demos[chapter]] for chapter in demos}
        self._write("lecturer", lecturers_page(notes, decks))
        for chapter, slides in decks.items():
            if slides:
                self.write_deck(chapter, slides)
        # Last, since these rewrite the notebooks that the other pages are read from.
        for chapter in chapters:
            players = {d.index: self._in_its_chapter(d) for d in drawn if d.chapter == chapter}
            pages.rewrite(chapter, self.site, "../", players)
        for solutions in self.source.glob("notebooks/solutions/*.ipynb"):
            pages.rewrite(solutions, self.site, "../../", {})

    def write_deck(self, chapter: Path, slides: list[Slide]) -> None:
        sharper = self.frames.sharp_figures(chapter)

        def image(figure: Piece) -> str:
            picture = sharper.get(figure.content, figure.content)
            return pages.image(picture, figure.alt, self.site, "../")

        demos = [slide.demo for slide in slides if slide.demo]
        players = {d.index: self._player(d, "../") for d in demos if self.frames.has(d)}
        answers = "\n\n".join(self._notes(demo, "../") for demo in demos)
        deck = lecture.deck(chapter, slides, players, image, answers)
        self._write(f"lectures/{chapter.stem}", deck)

    def _write(self, name: str, markdown: str) -> None:
        page = self.source / f"{name}.md"
        page.parent.mkdir(exist_ok=True)
        page.write_text(markdown, "utf-8")

    def _address(self, demo: DemoCell) -> str:
        """It changes with the frames, so no browser shows old ones from its cache."""
        return f"frames/{demo.anchor}/{self.frames.folder(demo).name}"

    def _player(self, demo: DemoCell, to_site: str, sharp: bool = True) -> str:
        folder = to_site + self._address(demo)
        return player(self.frames.description(demo), folder, demo.anchor, sharp)

    def _notes(self, demo: DemoCell, to_site: str) -> str:
        description = self.frames.description(demo) if self.frames.has(demo) else None
        return demo_notes(demo, description, to_site + self._address(demo))

    def _in_its_chapter(self, demo: DemoCell) -> str:
        return (
            f'<div id="{demo.anchor}">{self._player(demo, "../", sharp=False)}'
            f'<a class="demo-link" href="../lecture.html#{demo.anchor}">'
            f"Demo {demo.number} on the lecture page</a></div>"
        )
