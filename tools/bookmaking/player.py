"""The HTML of a demo's player, which docs/book/_static/player.js brings to life."""

import itertools
import json
from html import escape
from typing import Any


def player(demo: dict[str, Any], folder: str, name: str, sharp: bool) -> str:
    """`demo` is what demo.json holds, and `folder` the address of its frames from the page.

    A `sharp` player takes the larger frames, at the settings that have them.
    """
    script_data = {key: demo[key] for key in ("alt", "controls", "first", "scenes", "samples")}
    script_data |= {"folder": folder, "sharp": demo["sharp"] if sharp else []}
    data = escape(json.dumps(script_data, separators=(",", ":")))
    picture = _picture(demo, f"{folder}/sharp" if sharp else folder)
    scenes = "".join(
        f'<button type="button" class="demo-scene">{escape(scene)}</button>'
        for scene, _ in demo["scenes"]
    )
    controls = "".join(
        _control(control, f"{name}-control-{k}") for k, control in enumerate(demo["controls"])
    )
    # On one line, since a blank one would end the HTML in a Markdown page.
    return (
        f'<div class="demo" role="group" aria-label="Demo" data-demo="{data}">'
        '<div class="demo-inputs" hidden>'
        f'<div class="demo-buttons">{scenes}'
        '<button type="button" class="demo-sample">New sample</button></div>'
        f'<div class="demo-controls">{controls}</div></div>'
        f'<p class="demo-caption">{escape(_caption(demo))}</p>'
        f'{picture}<p class="demo-note" role="status"></p></div>'
    )


def first_sample(setting: list[int]) -> str:
    return f"{'-'.join(map(str, [*setting, 0]))}.webp"


def settings_in_words(demo: dict[str, Any], setting: list[int]) -> str:
    return ", ".join(
        f"{control['label']} {control['options'][place]}"
        for control, place in zip(demo["controls"], setting, strict=True)
    )


def _caption(demo: dict[str, Any]) -> str:
    """What the first frame shows, for paper, where there are no controls to read it from."""
    scenes = [f"Scene: {name}." for name, setting in demo["scenes"] if setting == demo["first"]]
    values = settings_in_words(demo, demo["first"])
    return " ".join([*scenes[:1], f"Controls: {values}." if values else ""]).strip()


def _control(control: dict[str, Any], name: str) -> str:
    label = f'<label for="{name}">{escape(control["label"])}</label>'
    if control["kind"] == "select":
        options = "".join(f"<option>{escape(option)}</option>" for option in control["options"])
        parts = f'{label}<select id="{name}">{options}</select>'
    elif control["kind"] == "checkbox":
        parts = f'{label}<input id="{name}" type="checkbox">'
    else:
        # Room for the longest value, so that the row stays put while the slider moves.
        last, width = len(control["options"]) - 1, max(map(len, control["options"]))
        parts = (
            f'{label}<input id="{name}" type="range" min="0" max="{last}">'
            f'<span class="demo-value" aria-hidden="true" style="min-width:{width}ch"></span>'
        )
    return f'<div class="demo-control">{parts}</div>'


def _picture(demo: dict[str, Any], folder: str) -> str:
    """The first frame. On a phone each panel is a window onto a copy of it, one above another."""
    width, height = demo["size"]
    source = f"{folder}/{first_sample(demo['first'])}"
    panels = list(itertools.pairwise([0, *demo["cuts"], width]))
    widest = max(right - left for left, right in panels)
    windows = "".join(
        f'<div class="demo-panel" style="--left:{left};--panel:{right - left}">'
        f'<img src="{source}" width="{width}" height="{height}" loading="lazy" decoding="sync" '
        f'alt="{"" if left else escape(demo["alt"])}"></div>'
        for left, right in panels
    )
    return f'<div class="demo-picture" style="--width:{width};--widest:{widest}">{windows}</div>'
