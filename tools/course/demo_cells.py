"""Reads a chapter's demos from its notebook: the question, the scenes and the answer."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import read

SCENES = "varred_scenes"  # in the metadata of a demo's first output
STILL = r"!\[[^]]*\]\(stills/[^)]*\)"  # in its answer


@dataclass(frozen=True)
class DemoCell:
    chapter: Path
    title: str  # of the chapter, without its number
    index: int  # among the notebook's cells
    number: str  # "3.2" for the second demo of chapter 3
    question: str  # Markdown, like the answer, and empty if no cell has the tag
    answer: str
    scenes: list[str]
    code: list[str] = field(repr=False)  # of every cell up to and including its own

    @property
    def anchor(self) -> str:
        return "demo-" + self.number.replace(".", "-")


def demos_in(chapter: Path) -> list[DemoCell]:
    cells = read(chapter).cells
    title = re.sub(r"^\d+\. ", "", heading_of(chapter))
    number = chapter.stem.partition("_")[0].removeprefix("0")
    places = [index for index, cell in enumerate(cells) if makes_a_demo(cell)]
    return [
        DemoCell(
            chapter,
            title,
            index,
            f"{number}.{count}",
            _text(cells[index - 1 : index], "demo-question").removeprefix("**Predict first.** "),
            _text(cells[index + 1 : index + 2], "demo-answer"),
            [name for output in cells[index].outputs for name in stored_scenes(output) or []],
            [cell.source for cell in cells[: index + 1] if cell.cell_type == "code"],
        )
        for count, index in enumerate(places, 1)
    ]


def heading_of(chapter: Path) -> str:
    heading = re.match(r"# (.*)", read(chapter).cells[0].source)
    return heading[1] if heading else chapter.stem


def makes_a_demo(cell: Any) -> bool:
    return cell.cell_type == "code" and bool(re.search(r"^vr\.live\(", cell.source, re.MULTILINE))


def stored_scenes(output: Any) -> list[str] | None:
    return output.get("metadata", {}).get(SCENES)


def has_tag(cell: Any, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def without_links(text: str) -> str:
    """They would lead nowhere from another page."""
    math_code_or_link = r"(\$[^$]*\$|`[^`]*`)|\[([^\]]*)\]\([^)\s]*\)"
    return re.sub(math_code_or_link, lambda found: found[1] or found[2], text)


def _text(cells: list[Any], tag: str) -> str:
    """Without its fold, its picture and its links."""
    text = "".join(cell.source for cell in cells if has_tag(cell, tag))
    text = re.sub(rf"</?details>|<summary>.*?</summary>|{STILL}", "", text)
    return without_links(text).strip()
