"""Cuts a cell into the pieces that a slide may show, which leaves out its paragraphs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from .demo_cells import has_tag, stored_scenes, without_links

BLOCK = re.compile(r"^```.*?^```|^\S.*?(?=\n\s*\n(?![ \n])|\Z)", re.DOTALL | re.MULTILINE)
KINDS = {
    "formula": r"\$\$",
    "table": r"\|",
    "listing": r"```",
    "steps": r"\d+\. ",
    "points": r"[-*] ",
    "result": r"\*\*Result\b",
    "exercise": r"\*\*Exercise \d",
}
# The stop or comma that ended the formula's sentence. Those of "\," and "\right." are TeX's.
LAST_STOP = re.compile(r"(?<!\\)(?<!\\right)[.,;](?=\s*(\\end\{\w+\}\s*)*\$\$$)")
FIRST_SENTENCE = re.compile(
    r"(?:\$[^$]*\$|`[^`]*`|[^$`])*?(?<!\.[a-z])[.?!]\**(?=\s+[^a-z\s]|\s*$)"
)
WARNING = re.compile(r"<p [^>]*><strong>Warning:.*?</p>", re.DOTALL)


@dataclass(frozen=True)
class Piece:
    kind: str  # one of KINDS, or code, printed, html or figure
    content: str  # for a figure, its PNG in base 64
    alt: str = ""


def pieces_of(cell: Any) -> list[Piece]:
    if cell.cell_type == "markdown":
        return list(_in_text(cell.source))
    paragraphs = [] if has_tag(cell, "hide-input") else re.split(r"\n\s*\n", cell.source)
    outputs = (piece for output in cell.get("outputs", []) for piece in _in_output(output))
    return [*(Piece("code", lines) for lines in paragraphs if lines), *outputs]


def _in_text(source: str) -> Iterator[Piece]:
    blocks = [block.strip() for block in BLOCK.findall(source)]
    while blocks:
        block = blocks.pop(0)
        kind = next((kind for kind, start in KINDS.items() if re.match(start, block)), None)
        while blocks and _goes_on(kind, block, blocks[0]):
            block += f"\n\n{blocks.pop(0)}"
        if kind:
            yield Piece(kind, _for_a_slide(kind, block))


def _goes_on(kind: str | None, so_far: str, block: str) -> bool:
    """An exercise runs to its hint, and a result to the first stop that ends a paragraph."""
    if block.startswith(("<details", "#", "**Exercise", "*Proof")):
        return False
    if kind == "exercise":
        return True
    if kind == "result" and so_far.endswith("|"):  # a table has no stop to go by
        return block[0].islower()
    if kind == "result":
        return not (re.search(r"[.?][*)]*$", so_far) or _ends_in_a_stop(so_far))
    return kind in ("steps", "points") and bool(re.match(KINDS[kind], block))


def _ends_in_a_stop(formula: str) -> bool:
    return (found := LAST_STOP.search(formula)) is not None and found[0] == "."


def _for_a_slide(kind: str, text: str) -> str:
    if kind == "listing":
        return text
    text = without_links(text)
    if kind == "formula":
        return LAST_STOP.sub("", text)
    if kind == "points":
        items = (item.strip() for item in re.split(r"^[-*] ", text, flags=re.MULTILINE)[1:])
        return "\n".join(f"- {_first_sentence(item)}" for item in items)
    if kind == "exercise":
        return re.sub(r" \(`\w+`\)", "", text)  # the names that the checker takes answers by
    return text


def _first_sentence(text: str) -> str:
    found = FIRST_SENTENCE.match(text)
    return found[0] if found else text


def _in_output(output: Any) -> Iterator[Piece]:
    data = output.get("data", {})
    html = data.get("text/html", "")
    if stored_scenes(output) is not None or "varred-alt" in html:
        return  # stand-ins for a widget and for a picture's description
    if "image/png" in data:
        yield Piece(
            "figure", data["image/png"], output.metadata.get("image/png", {}).get("alt", "")
        )
    elif html:
        yield Piece("html", WARNING.sub("", html))
        yield from (Piece("html", warning) for warning in WARNING.findall(html))
    elif text := (output.get("text") or data.get("text/plain", "")).rstrip():
        yield Piece("printed", text)
