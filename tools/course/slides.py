"""Reads a chapter's deck from its notebook: the cells that have a headline in their metadata."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import read
from .demo_cells import DemoCell, demos_in
from .evidence import Piece, pieces_of

KEYS = ("headline", "evidence")  # in a cell's metadata


class SlideError(Exception):
    """A cell's metadata makes no slide."""


@dataclass
class Slide:
    headline: str
    index: int  # of its first cell
    evidence: list[Piece]
    demo: DemoCell | None = None


def slides_in(chapter: Path) -> list[Slide]:
    demos = {demo.index: demo for demo in demos_in(chapter)}
    slides: list[Slide] = []
    for index, cell in enumerate(read(chapter).cells):
        if cell.metadata.get("headline") in (None, ""):
            continue
        try:
            slide = _slide(cell, index, demos.get(index))
        except SlideError as error:
            start = cell.source.partition("\n")[0][:40]
            raise SlideError(f"{chapter.name}, cell {index + 1} ({start!r}): {error}") from None
        last = slides[-1] if slides else None
        if last and last.headline == slide.headline and not (last.demo or slide.demo):
            last.evidence += slide.evidence
        else:
            slides.append(slide)
    return slides


def _slide(cell: Any, index: int, demo: DemoCell | None) -> Slide:
    headline = cell.metadata["headline"]
    if not isinstance(headline, str):
        raise SlideError(f'"headline" must be a sentence in quotes, not {headline!r}.')
    if re.search(r"[\b\f\n\r\t]", headline):  # what JSON makes of \beta, \frac, \nu, \rho and \tau
        raise SlideError("In the metadata, type each backslash of the headline twice.")
    pieces = pieces_of(cell)
    if "evidence" in cell.metadata:
        pieces = _chosen(pieces, cell.metadata["evidence"])
    elif any(piece.kind == "figure" for piece in pieces):
        pieces = [piece for piece in pieces if piece.kind == "figure"]
    return Slide(" ".join(headline.split()), index, pieces, demo)


def _chosen(pieces: list[Piece], numbers: Any) -> list[Piece]:
    numbered = dict(enumerate(pieces, 1))
    if isinstance(numbers, list) and all(type(k) is int and k in numbered for k in numbers):
        return [numbered[k] for k in numbers]
    choices = "".join(
        f"\n  {k}. {piece.kind}: {' '.join((piece.alt or piece.content).split()):.70}"
        for k, piece in numbered.items()
    )
    raise SlideError(
        f'"evidence" must be a list of the numbers of pieces, such as [1, 3], not {numbers!r}. '
        f"The cell has{choices or ' none: a slide never shows paragraphs.'}"
    )
