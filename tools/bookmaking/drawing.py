"""Runs inside a chapter's kernel, and saves a demo's frames as its own function draws them."""

import io
import itertools
import json
import math
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from varred_helpers.display import plots
from varred_helpers.display.demos import Demo, shown
from varred_helpers.display.rendering import to_png

from .grid import Grid, Setting

COLORS = 64
SHARP_WIDTH = 1800  # in pixels, of the pictures on slides, for a screen of 1,920
taken: list[Demo] = []


def latest_demo() -> Demo:
    """The demo that the last cell made. Call this after every such cell."""
    made = shown[len(taken) :]
    if len(made) != 1:
        raise ValueError(f"The book needs one demo to a cell, and this cell made {len(made)}.")
    taken.extend(made)
    return made[0]


def save_frames(demo: Demo, folder: Path, small: bool) -> None:
    """Write the frames, and last of all demo.json, which marks the folder as complete."""
    grid = Grid(demo, small)
    width, height = demo.canvas.figure.canvas.get_width_height()
    inked = np.zeros(width, dtype=bool)
    for setting, samples in grid.samples.items():
        for sample in range(samples):
            picture = _draw(demo, grid.values(setting), sample)
            inked |= (np.asarray(picture.convert("L")) < 255).any(axis=0)
            _save(picture, demo, folder, (*setting, sample))
    named = sorted({grid.first, *grid.scenes.values()})
    dpi = demo.canvas.figure.dpi
    _sharpen(demo.canvas.figure)
    for setting in named:
        for sample in range(grid.samples[setting]):
            picture = _draw(demo, grid.values(setting), sample)
            _save(picture, demo, folder / "sharp", (*setting, sample))
    demo.canvas.figure.set_dpi(dpi)
    demo.seed = 0
    description = {
        "alt": " ".join(demo.description.split()),
        "size": [width, height],
        "cuts": _cuts(demo, inked),
        "controls": [
            {"label": axis.label, "kind": axis.kind, "options": [text for text, _ in axis.options]}
            for axis in grid.axes
        ],
        "first": grid.first,
        "scenes": list(grid.scenes.items()),
        "samples": list(grid.samples.items()),
        "sharp": named,
    }
    (folder / "unfinished.json").write_text(json.dumps(description), "utf-8")
    (folder / "unfinished.json").replace(folder / "demo.json")


def sharpen_figures() -> None:
    """From now on `plots.show` gives the same figure in more pixels."""

    def sharp(figure: Figure) -> bytes:
        _sharpen(figure)
        return to_png(figure)

    plots.to_png = sharp  # type: ignore[attr-defined]


def _sharpen(figure: Figure) -> None:
    figure.set_dpi(math.ceil(SHARP_WIDTH / figure.get_figwidth()))


def _save(picture: Image.Image, demo: Demo, folder: Path, numbers: Setting) -> None:
    if not any(ax.images for ax in demo.canvas.axes):  # an image's shading would band
        picture = _few_colors(picture)
    folder.mkdir(exist_ok=True)
    file = folder / f"{'-'.join(map(str, numbers))}.webp"
    picture.save(file, lossless=True, method=3, quality=30)


def _draw(demo: Demo, values: dict[str, Any], sample: int) -> Image.Image:
    demo.seed = sample
    try:
        return Image.open(io.BytesIO(demo.render(values)))
    except Exception as error:
        setting = ", ".join(f"{name}={value!r:.60}" for name, value in values.items())
        where = f"{demo.draw.__name__}({setting}) with sample {sample + 1}"
        raise RuntimeError(f"{where} raised {error!r}") from error


def _few_colors(picture: Image.Image) -> Image.Image:
    """The commonest colors stay exact, or a filled area would shimmer from frame to frame."""
    reduced = picture.quantize(COLORS, method=Image.Quantize.MAXCOVERAGE)
    found = np.reshape(reduced.getpalette() or [], (-1, 3))
    palette = found.copy()
    for _, color in sorted(picture.getcolors(1 << 16) or [])[-COLORS // 2 :]:
        palette[np.square(found - color).sum(axis=1).argmin()] = color
    reduced.putpalette(palette.ravel().tolist())
    return reduced.convert("RGB")


def _cuts(demo: Demo, inked: Any) -> list[int]:
    """Where a phone may cut the picture to stack its panels: at columns that no frame marks."""
    cuts: list[int] = []
    for left, right in itertools.pairwise(demo.canvas.axes):
        start, stop = left.get_position(original=True).x1, right.get_position(original=True).x0
        gap = range(int(start * len(inked)), int(stop * len(inked)))
        blank = [column for column in gap if not inked[column - 1 : column + 2].any()]
        if not blank:
            return []
        even = len(inked) * (len(cuts) + 1) / demo.canvas.panels
        cuts.append(blank[int(np.abs(np.subtract(blank, even)).argmin())])
    return cuts
