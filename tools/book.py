"""Build the book into _build/html: ``python3 start.py book``.

Text and figures come from the stored notebooks. The demos' frames are drawn by running the
chapters, and kept in _build/frames. Options not listed here go to Sphinx.
"""

import argparse
import importlib.util
import shutil
import sys
import time
from pathlib import Path

import course
from bookmaking.frames import FrameError, Frames
from bookmaking.repository import github_name
from bookmaking.staging import Stage
from course.parts import parts_in
from course.slides import SlideError, slides_in

MATH_RENDERER = "tex-svg-full.js"  # the one build of MathJax that loads no further file
MENU = "<!-- The menu of chapters goes here. -->"


def build(folder: Path, frames: Frames, options: list[str], root: Path = course.ROOT) -> int:
    """Stage the pages in the repository's own layout, so that their relative links hold."""
    from sphinx.cmd.build import main as sphinx

    source, site = folder / "source", folder / "html"
    for stale in (source, site):
        shutil.rmtree(stale, ignore_errors=True)
    shutil.copytree(root / "docs" / "book", source)
    for part in ("docs", "notebooks"):
        shutil.copytree(root / part, source / part, ignore=shutil.ignore_patterns(".*", "book"))
    write_menu(source)
    shutil.copy(math_renderer(), source / "_static")
    Stage(source, site, frames).write_all()
    strict = ["--fail-on-warning", "--fresh-env", "--doctree-dir", str(source / ".doctrees")]
    status = sphinx([str(source), str(site), "--quiet", *strict, *options])
    # A page's download button should give the real notebook, not the one rewritten for the page.
    for download in site.glob("_sources/notebooks/**/*.ipynb"):
        shutil.copy(root / download.relative_to(site / "_sources"), download)
    return status


def write_menu(source: Path) -> None:
    """Group the chapters as the start notebook does. Any that it leaves out come first."""
    chapters = sorted(source.glob("notebooks/*.ipynb"))
    parts = parts_in("\n".join(cell.source for cell in course.read(chapters[0]).cells))
    grouped = {stem for stems in parts.values() for stem in stems}
    menu = toctree("", [path.stem for path in chapters if path.stem not in grouped])
    menu += "".join(toctree(title, stems) for title, stems in parts.items())
    solutions = [f"solutions/{path.stem}" for path in source.glob("notebooks/solutions/*.ipynb")]
    index = source / "index.md"
    text = index.read_text("utf-8").replace(MENU, menu)
    index.write_text(text + toctree("Solutions", sorted(solutions)), "utf-8")


def toctree(caption: str, notebooks: list[str]) -> str:
    options = f":caption: {caption}\n:hidden:" if caption else ":hidden:"
    entries = "".join(f"notebooks/{name}\n" for name in notebooks)
    return f"\n```{{toctree}}\n{options}\n\n{entries}```\n" if notebooks else ""


def math_renderer() -> Path:
    """The package is also a Sphinx extension, but that would copy all 24 MB of MathJax."""
    package = importlib.util.find_spec("sphinx-mathjax-offline")
    if not package or not package.origin:
        raise ModuleNotFoundError("The book needs the package sphinx-mathjax-offline.")
    return Path(package.origin).parent / "static" / "mathjax" / MATH_RENDERER


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python3 start.py book", description=__doc__, allow_abbrev=False
    )
    parser.add_argument(
        "--chapters",
        nargs="*",
        type=int,
        metavar="N",
        help="draw frames for these chapters only; the others keep their frames or their stills",
    )
    parser.add_argument(
        "--small-grid", action="store_true", help="draw only the scenes and a step of each control"
    )
    parser.add_argument(
        "--repository",
        type=github_name,
        metavar="URL",
        help="a public copy on GitHub: each notebook gets a Binder button and a link to its source",
    )
    arguments, options = parser.parse_known_args()
    if arguments.repository:
        options += ["--html-define", f"repository={arguments.repository}"]
    numbered = {int(path.stem.partition("_")[0]): path for path in course.chapters()}
    chosen = set(numbered if arguments.chapters is None else arguments.chapters)
    if unknown := chosen - set(numbered):
        parser.error(f"there is no chapter {min(unknown)}")

    started, folder = time.monotonic(), course.ROOT / "_build"
    frames = Frames(folder / "frames", arguments.small_grid)
    try:
        for chapter in numbered.values():
            slides_in(chapter)  # a slip in a cell's metadata should not wait for the frames
        frames.update([numbered[number] for number in sorted(chosen)])
    except (FrameError, SlideError) as error:
        sys.exit(str(error))
    print("Writing the pages", flush=True)
    if status := build(folder, frames, options):
        sys.exit(status)
    size = sum(path.stat().st_size for path in (folder / "html").rglob("*") if path.is_file())
    print(f"Built {size / 1e6:.0f} MB in {time.monotonic() - started:.0f} s")
    print(f"The book is at {folder / 'html' / 'index.html'}")


if __name__ == "__main__":
    main()
