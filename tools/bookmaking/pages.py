"""Turns a stored notebook into its page: described figures, players, and exercises to work."""

import base64
import hashlib
import io
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

import course
import nbformat
from course.demo_cells import has_tag, stored_scenes
from PIL import Image

from .exercises import with_exercises

ALT = '<div class="varred-alt"'


def rewrite(staged: Path, site: Path, to_site: str, players: dict[int, str]) -> None:
    """`players` maps a cell's index to its HTML, and `to_site` leads from the page to `site`."""
    notebook = course.read(staged)
    player_of = {id(notebook.cells[index]): player for index, player in players.items()}
    notebook.cells = with_exercises(notebook.cells, staged)
    for index, cell in enumerate(notebook.cells):
        if has_tag(cell, "demo-question"):
            cell.source = f'<div class="demo-question">\n\n{cell.source}\n\n</div>'
        if cell.cell_type == "code":
            outputs = _with_player(cell.outputs, player_of.get(id(cell)))
            cell.outputs = [_for_the_page(output, site, to_site) for output in outputs]
        cell.id = f"cell-{index}"  # the cells of two notebooks may share an id
    nbformat.write(notebook, staged)


def _html(text: str) -> Any:
    return nbformat.v4.new_output("display_data", {"text/html": text})


def _with_player(outputs: list[Any], player: str | None) -> Iterator[Any]:
    """Drop what stands in for alt texts and widgets, and let a player replace a demo's stills."""
    remaining = (output for output in outputs if stored_scenes(output) is None)
    for output in remaining:
        label, alt, _ = output.get("data", {}).get("text/html", "").partition(ALT)
        if not alt:
            yield output
        elif label and player:
            next(remaining)  # the still under this label
        elif label:
            yield _html(label)
    if player:
        yield _html(player)


def _for_the_page(output: Any, site: Path, to_site: str) -> Any:
    """MyST-NB would give all the figures of a cell the same description."""
    if "image/png" not in output.get("data", {}):
        return output
    alt = output.metadata.get("image/png", {}).get("alt", "")
    return _html(image(output.data["image/png"], alt, site, to_site))


def image(encoded: str, alt: str, site: Path, to_site: str) -> str:
    """Save a PNG that is in base 64 to the site, and give the HTML that shows it."""
    png = base64.b64decode(encoded)
    name = f"figures/{hashlib.sha256(png).hexdigest()[:12]}.png"
    (site / name).parent.mkdir(parents=True, exist_ok=True)
    (site / name).write_bytes(png)
    width, height = Image.open(io.BytesIO(png)).size
    return (
        f'<img class="figure-output" src="{to_site}{name}" alt="{escape(alt)}" '
        f'width="{width}" height="{height}" loading="lazy">'
    )
