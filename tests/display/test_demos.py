"""The machinery behind the demos. The chapters' own are worked in tests/course/test_book.py."""

import matplotlib as mpl
import pytest
from probes import demo_probe

import varred_helpers as vr
from varred_helpers.display.demos import Demo


def line(ax, rng, slope=1.0):
    if slope > 1.5:
        raise ValueError("<b>too steep</b>")
    ax.plot([0, slope + rng.random()])


def test_an_error_in_a_redraw_is_shown_as_text_and_clears_again():
    demo = Demo(line, 1, {"slope": (0, 2, 0.5)})
    demo.controls["slope"].value = 2
    assert "&lt;b&gt;too steep" in demo.problem.value
    demo.controls["slope"].value = 1
    assert demo.problem.value == "" and demo.picture.value == demo.first_frame


def test_the_probe_notices_a_broken_callback_a_dead_control_and_a_clipped_label():
    def dead(ax, rng, slope=1):
        ax.set_title("long " * 50)

    found = list(demo_probe.faults(Demo(line, 1, {"slope": (0, 2, 0.5)}), []))
    assert len(found) == 1 and "too steep" in found[0]
    found = " ".join(demo_probe.faults(Demo(dead, 1, {"slope": (0, 2)}), []))
    assert "slope = 0: the picture did not change" in found and "runs off" in found
    assert "New sample" in found


@pytest.mark.parametrize(
    "extra",
    [
        lambda ax: ax.twinx(),
        lambda ax: ax.bar(["a", "b"], [1, 2]),
        lambda ax: ax.imshow([[1, 2]], extent=(0, 1, 1, 2)),
        lambda ax: ax.errorbar([1], [5], [1], label="bar"),
        lambda ax: ax.boxplot([[1, 2, 3]]),
        lambda ax: ax.axis("off"),
        lambda ax: ax.margins(1),
        lambda ax: ax.set_title("left", loc="left"),
        lambda ax: ax.set_title("red", color="red", fontsize=20),
        lambda ax: (ax.set_yscale("linear"), ax.pie([1, 2])),
        lambda ax: ax.figure.suptitle("above"),
        lambda ax: ax.figure.text(0.5, 0.5, "across"),
        lambda ax: ax.figure.legend(),
        lambda ax: ax.figure.subplots_adjust(left=0.4),
        lambda ax: ax.figure.set_facecolor("gray"),
        lambda ax: ax.figure.colorbar(ax.scatter([1], [1], c=[1])),
        lambda ax: ax.table([["a", "b"]]),
        lambda ax: ax.tick_params(labelrotation=45),
        lambda ax: ax.set_xticks([1, 2], ["a", "b"], rotation=90, ha="right"),
        lambda ax: ax.matshow([[1, 2]], extent=(0, 1, 1, 2)),
        lambda ax: ax.spines["left"].set_position("center"),
        lambda ax: ax.spines["left"].set_visible(False),
        lambda ax: ax.set_facecolor("gray"),
        lambda ax: ax.minorticks_on(),
        lambda ax: ax.xaxis.set_major_formatter("{x} m"),
        lambda ax: ax.invert_yaxis(),
        lambda ax: ax.axis("equal"),
        lambda ax: ax.yaxis.tick_right(),
        lambda ax: ax.set_box_aspect(1),
    ],
)
def test_a_frame_keeps_nothing_of_the_one_before(extra):
    def draw(ax, rng, fancy=False):
        ax.plot([1, 2], label="line")
        if fancy:
            ax.set(yscale="log", title="a", xlabel="b", xlim=(5, 0), xticks=[1], aspect=1)
            ax.grid()
            ax.legend()
            extra(ax)

    demo = Demo(draw, 1, {"fancy": False})
    demo.controls["fancy"].value = True
    assert demo.problem.value == ""
    assert demo.render({"fancy": False}) == demo.first_frame


def test_an_ordinary_frame_leaves_the_figure_to_be_reused():
    def draw(ax, rng, slope=1):
        ax.loglog([1, 100], [1, slope], label="line")
        ax.set(title="a", xlabel="b", ylabel="c", ylim=(0.1, 1000))
        ax.legend()

    demo = Demo(draw, 1, {"slope": (1, 9)})
    figure = demo.canvas.figure
    demo.render({"slope": 5})
    assert demo.canvas.figure is figure


@pytest.mark.parametrize(
    ("controls", "message"),
    [
        ({"angle": (0, 1)}, "draw must take"),
        ({"slope": "steep"}, "control slope must be"),
        ({"slope": (2, 3)}, "default slope=1.0"),
        ({"slope": [2, 3]}, "default slope=1.0"),
    ],
)
def test_bad_controls_are_named(controls, message):
    with pytest.raises((TypeError, ValueError), match=message):
        vr.live(line, **controls)


def test_projector_mode_enlarges_demos_and_outlasts_setup():
    with mpl.rc_context():
        vr.projector()
        vr.setup()
        large = Demo(line, 1, {}).canvas.figure.bbox.width
        vr.projector(False)
        assert large >= 1.4 * Demo(line, 1, {}).canvas.figure.bbox.width


def test_the_probe_plays_every_scene():
    def draw(ax, rng, a=0, b=0):
        ax.plot([a + 2 * b, rng.random()], scaley=False)
        ax.set_ylim(0, 4)
        assert not (a and b), "only together"

    demo = Demo(draw, 1, {"a": [0, 1], "b": [0, 1]}, {"neither": {}, "both": {"a": 1, "b": 1}})
    (found,) = demo_probe.faults(demo, [])
    assert found.startswith("scene 'both'") and "only together" in found


@pytest.mark.parametrize("twin", [False, True])
def test_a_resolution_set_on_the_figure_lasts_even_if_the_figure_is_rebuilt(twin):
    def draw(ax, rng):
        (ax.twinx() if twin else ax).plot(rng.random(5))

    with mpl.rc_context({"figure.dpi": 200}):
        sharp = Demo(draw, 1, {}).first_frame
    demo = Demo(draw, 1, {})
    demo.canvas.figure.set_dpi(200)
    assert demo.render() == demo.render() == sharp != demo.first_frame
