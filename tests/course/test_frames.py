"""Which frames the book draws, and when it draws them again."""

import io
import math

import ipywidgets as widgets
import numpy as np
import pytest
from book_support import LINES, write_chapter
from bookmaking import drawing
from bookmaking.frames import FrameError, Frames
from bookmaking.grid import FRAMES_PER_DEMO, MOST_SAMPLES, Grid
from course.demo_cells import demos_in
from PIL import Image

from varred_helpers.display.demos import Demo


def grid(controls, scenes=None, small=False):
    return Grid(Demo(lambda ax, rng, **values: None, 1, controls, scenes), small)


def test_a_short_grid_is_drawn_whole_and_the_rest_of_the_budget_buys_samples():
    found = grid({"a": list(range(8)), "b": ["x", "y", "z"], "c": True}, {"end": {"a": 7}})
    assert len(found.samples) == 48 and found.samples[3, 1, 0] == FRAMES_PER_DEMO // 48
    assert found.samples[found.first] == found.samples[found.scenes["end"]] == MOST_SAMPLES


def test_a_long_grid_is_thinned_but_keeps_its_ends_scenes_and_named_options():
    controls = {"a": (0.1, 9.9, 0.1), "b": (-500, 500), "c": list("uvwxyz")}
    scenes = {"on a step": {"a": 0.3, "b": 77}, "between steps": {"a": 4.25, "c": "y"}}
    found = grid(controls, scenes)
    a, b, c = (dict(axis.options) for axis in found.axes)
    assert FRAMES_PER_DEMO / 2 < math.prod(map(len, (a, b, c))) <= FRAMES_PER_DEMO
    assert {"0.1", "0.3", "4.25", "9.9"} <= set(a) and {"−500", "77", "500"} <= set(b)
    assert list(c) == list("uvwxyz")
    assert found.values(found.scenes["on a step"]) == {"a": 0.3, "b": 77, "c": "u"}


def test_a_slider_offers_each_step_once_whatever_the_rounding():
    (axis,) = grid({"a": (-0.3, 0.3, 0.1)}, {"zero": {"a": 0}, "top": {"a": 0.3}}).axes
    assert [text for text, _ in axis.options] == [
        f"{k / 10}".replace("-", "−") for k in range(-3, 4)
    ]


@pytest.mark.parametrize(
    ("control", "options"),
    [
        ([0.5, 2], [("0.5", 0.5), ("2", 2)]),
        ({"one": 1, "unity": 1, "abs": abs}, [("one", 1), ("unity", 1), ("abs", abs)]),
        (widgets.RadioButtons(options=[("low", 0), ("high", 9)]), [("low", 0), ("high", 9)]),
    ],
)
def test_a_list_of_options_keeps_its_labels_and_values(control, options):
    assert grid({"a": control}).axes[0].options == options


def test_the_small_grid_has_the_scenes_a_step_of_each_control_and_a_new_sample():
    controls = {"a": (0, 4), "b": True, "c": widgets.Text("only")}
    found = grid(controls, {"far": {"a": 4, "b": False}}, small=True)
    assert found.samples == {(0, 1, 0): 2, (4, 0, 0): 1, (1, 1, 0): 1, (0, 0, 0): 1}


def test_fewer_colors_leave_a_filled_area_its_exact_color():
    def draw(ax, rng):
        ax.axhspan(0, 0.5, color="#56B4E9")
        ax.scatter(*rng.random((2, 200)), c=rng.random(200))

    picture = Image.open(io.BytesIO(Demo(draw, 1, {}).first_frame))
    exact, reduced = np.asarray(picture), np.asarray(drawing._few_colors(picture))
    filled = (exact == (0x56, 0xB4, 0xE9)).all(axis=2)
    assert filled.sum() > 10_000 and np.array_equal(reduced[filled], exact[filled])


@pytest.mark.parametrize(
    ("edit", "stale"),
    [
        ({"prose": "Other words."}, [False, False]),
        ({"scale": "SCALE  =  1  # a comment"}, [False, False]),
        ({"scale": "SCALE = 2"}, [True, True]),
        ({"lines": LINES.replace('"slope": 8', '"slope": 1')}, [True, True]),
    ],
)
def test_only_a_change_to_the_code_makes_frames_stale(tmp_path, edit, stale):
    frames = Frames(tmp_path / "frames")
    before = [frames.folder(demo) for demo in demos_in(write_chapter(tmp_path))]
    after = [frames.folder(demo) for demo in demos_in(write_chapter(tmp_path, **edit))]
    assert [one != other for one, other in zip(before, after, strict=True)] == stale


def test_a_changed_data_file_makes_frames_stale(tmp_path):
    frames, folders = Frames(tmp_path / "frames"), set()
    demo = demos_in(write_chapter(tmp_path))[0]
    for content in ("1", "2", "1"):
        (tmp_path / "data.csv").write_text(content)
        folders.add(frames.folder(demo))
    assert len(folders) == 2


@pytest.mark.full
def test_an_edit_redraws_only_the_demos_from_there_on(tmp_path, tmp_path_factory, capsys):
    chapter, frames = write_chapter(tmp_path), Frames(tmp_path_factory.mktemp("frames"), True)
    for _ in range(2):
        frames.update([chapter])
    chapter.write_text(chapter.read_text("utf-8").replace("(1, 2)", "(1, 3)"), "utf-8")
    frames.update([chapter])
    lines = [line.partition(" frames,")[0] for line in capsys.readouterr().out.splitlines()]
    assert lines == [
        "Chapters whose frames need drawing: 1 of 1",
        "[1/1] 07_lines: 9",
        "Chapters whose frames need drawing: 0 of 1",
        "Chapters whose frames need drawing: 1 of 1",
        "[1/1] 07_lines: 3",
    ]
    assert len(list(frames.root.glob("small/*/*/*.webp"))) == 9


@pytest.mark.full
def test_a_frame_that_raises_is_named_and_leaves_its_demo_stale(tmp_path, tmp_path_factory):
    chapter = write_chapter(tmp_path, LINES.replace("* SCALE", "/ (1 - dashed)"))
    frames = Frames(tmp_path_factory.mktemp("frames"), small=True)
    setting = r"draw_lines\(slope=2, color='blue', dashed=True\) with sample 1 raised ZeroDivision"
    with pytest.raises(FrameError, match=f"07_lines.ipynb: {setting}"):
        frames.update([chapter])
    assert not frames.has(demos_in(chapter)[0])


def test_a_frame_that_holds_an_image_keeps_its_shades(tmp_path):
    def draw(ax, rng, flipped=False):
        ax.imshow(np.linspace(0, 1, 200)[None], aspect="auto")

    drawing.save_frames(Demo(draw, 1, {"flipped": False}, None), tmp_path, small=True)
    assert len(Image.open(tmp_path / "0-0.webp").getcolors(1 << 16)) > 200
