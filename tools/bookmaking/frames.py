"""Keeps each demo's frames and each deck's figures, and runs a chapter when they are stale."""

import ast
import hashlib
import json
import os
import re
import shutil
import time
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import course
import nbformat
from course import stills
from course.demo_cells import DemoCell, demos_in
from course.evidence import pieces_of
from nbclient.exceptions import CellExecutionError

import varred_helpers

HERE = Path(__file__).parent


class FrameError(Exception):
    """A chapter, or one of its frames, raised."""


@dataclass(frozen=True)
class Frames:
    """The frames in a folder, on the full grid or the small one."""

    root: Path
    small: bool = False

    def folder(self, demo: DemoCell) -> Path:
        """Named for all that the frames depend on, so a folder that exists is up to date."""
        grid = "small" if self.small else "full"
        return self.root / grid / demo.anchor / _fingerprint(demo.chapter, demo.code, grid)

    def has(self, demo: DemoCell) -> bool:
        return (self.folder(demo) / "demo.json").exists()

    def description(self, demo: DemoCell) -> dict[str, Any]:
        return json.loads((self.folder(demo) / "demo.json").read_text("utf-8"))

    def sharp_figures(self, chapter: Path) -> dict[str, str]:
        """From each stored figure to a copy in more pixels, if the chapter has been drawn."""
        file = self._figures_file(chapter)
        drawn = json.loads(file.read_text("utf-8")) if file.exists() else []
        sharper: dict[str, str] = {}
        for stored, sharp in zip(_figures(course.read(chapter).cells), drawn, strict=False):
            sharper.update(zip(stored, sharp, strict=False))
        return sharper

    def _figures_file(self, chapter: Path) -> Path:
        code = [cell.source for cell in course.read(chapter).cells if cell.cell_type == "code"]
        return self.root / "figures" / chapter.stem / f"{_fingerprint(chapter, code)}.json"

    def _is_current(self, chapter: Path) -> bool:
        return self._figures_file(chapter).exists() and all(map(self.has, demos_in(chapter)))

    def update(self, chapters: list[Path]) -> None:
        stale = [path for path in chapters if not self._is_current(path)]
        print(f"Chapters whose frames need drawing: {len(stale)} of {len(chapters)}", flush=True)
        # Those with the most demos go first, so that the cores finish together.
        stale.sort(key=lambda path: -len(demos_in(path)))
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        with ProcessPoolExecutor(min(cores or 1, 8), get_context("spawn"), _one_thread) as pool:
            try:
                jobs = [pool.submit(self._draw_and_report, path) for path in stale]
                for done, job in enumerate(as_completed(jobs), 1):
                    print(f"[{done}/{len(stale)}] {job.result()}", flush=True)
            finally:
                pool.shutdown(cancel_futures=True)

    def draw(self, chapter: Path, after: str = "") -> Any:
        """Run a chapter, and on through `after`. Keep its figures, and draw its stale demos."""
        notebook, demos = course.read(chapter), demos_in(chapter)
        own_cells, file = list(notebook.cells), self._figures_file(chapter)
        for demo in reversed(demos):
            notebook.cells.insert(demo.index + 1, self._cell_after(demo, not self.has(demo)))
        sharpen = "from bookmaking.drawing import sharpen_figures; sharpen_figures()"
        try:
            ran = course.run(notebook, chapter.parent, course.with_tools(sharpen), after)
        except CellExecutionError as error:
            trace = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
            raise FrameError(f"{trace}\n{chapter.name}: {error.evalue}") from None
        shutil.rmtree(file.parent, ignore_errors=True)
        file.parent.mkdir(parents=True)
        unfinished = file.with_suffix(".unfinished")
        unfinished.write_text(json.dumps(_figures(own_cells)), "utf-8")
        unfinished.replace(file)
        return ran

    def _cell_after(self, demo: DemoCell, stale: bool) -> Any:
        code = "from bookmaking.drawing import Path, latest_demo, save_frames; demo = latest_demo()"
        if stale:
            folder = self.folder(demo).resolve()
            shutil.rmtree(folder.parent, ignore_errors=True)
            folder.mkdir(parents=True)
            code += f"; save_frames(demo, Path({str(folder)!r}), {self.small})"
        return nbformat.v4.new_code_cell(course.with_tools(code))

    def _draw_and_report(self, chapter: Path) -> str:
        started, stale = time.monotonic(), [d for d in demos_in(chapter) if not self.has(d)]
        self.draw(chapter)
        if not self._is_current(chapter):
            raise FrameError(f"{chapter.name}, or a file beside it, changed while it was running.")
        count = sum(len(list(self.folder(demo).glob("*.webp"))) for demo in stale)
        return f"{chapter.stem}: {count} frames, {time.monotonic() - started:.0f} s"


def _one_thread() -> None:
    """Each core has a chapter already."""
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")


def _figures(cells: list[Any]) -> list[list[str]]:
    """The PNGs of each code cell, in base 64."""
    return [
        [piece.content for piece in pieces_of(cell) if piece.kind == "figure"]
        for cell in cells
        if cell.cell_type == "code"
    ]


def _fingerprint(chapter: Path, code: list[str], *more: str) -> str:
    inputs = list(map(_meaning, code)), _data_beside(chapter), _machinery(), more
    return _digest(repr(inputs).encode())


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


@cache
def _meaning(code: str) -> str:
    """What is left when comments and layout are set aside."""
    try:
        return ast.dump(ast.parse(code))
    except SyntaxError:  # an IPython magic
        return code


def _without_docstrings(code: str) -> str:
    """Not for a chapter's code, where a docstring is a demo's alt text."""
    tree = ast.parse(code)
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            node.value.value = ""
    return ast.dump(tree)


def _data_beside(chapter: Path) -> list[str]:
    """Files that a chapter might read."""
    files = sorted(path.relative_to(chapter.parent) for path in chapter.parent.rglob("*"))
    return [
        _digest((chapter.parent / file).read_bytes())
        for file in files
        if (chapter.parent / file).is_file()
        and file.suffix != ".ipynb"
        and file.parts[0] != stills.FOLDER
        and not any(part.startswith((".", "__")) for part in file.parts)
    ]


@cache
def _machinery() -> str:
    package = sorted(Path(varred_helpers.__file__).parent.rglob("*.py"))
    files = [*package, HERE / "grid.py", HERE / "drawing.py"]
    code = [_without_docstrings(file.read_text("utf-8")) for file in files]
    versions = [version(name) for name in ("numpy", "scipy", "matplotlib", "pillow")]
    return _digest(repr((code, versions)).encode())
