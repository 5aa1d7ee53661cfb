"""Live demos: a picture that is redrawn whenever a control moves."""

import inspect
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial
from html import escape
from typing import Any

import ipywidgets as widgets
import matplotlib as mpl
import numpy as np
from IPython.core.getipython import get_ipython

from ..inputs.arguments import count
from ..results.estimate import quiet
from .canvas import Canvas
from .rendering import for_screen_readers, show_demo, to_png
from .widgets import make_control, set_controls

# JupyterLab may deliver each widget's messages on a thread of its own.
_drawing = threading.RLock()
shown: list["Demo"] = []  # in order, for the tools that work the demos and draw the book


def live(draw: Callable[..., Any], *, panels: int = 1, scenes: Any = None, **controls: Any) -> None:
    """Show a picture with controls that redraw it, and a button for a new sample.

    Every redraw starts from the same seed, so that only the control's effect shows, until the
    button moves on to the next seed. Recent frames are kept until any cell is run, so going back
    is quick. Where no kernel runs, viewers show the first frame.

    Parameters
    ----------
    draw : callable
        ``draw(ax, rng, **values)`` draws one frame. Its default arguments are the controls'
        first values, and its docstring describes the picture to readers who cannot see it.
    panels : int
        With more than one, `ax` is an array of that many axes, side by side.
    scenes : dict, optional
        ``{name: {control: value}}``, for a button each. A scene puts the controls that it leaves
        out back to their first values. If `draw` itself accepts an argument ``scenes``, this is
        that argument's control instead.
    **controls
        For each further argument of `draw`: a tuple ``(low, high)`` or ``(low, high, step)``
        for a slider, a list or a dictionary of options, a bool for a checkbox, or an
        ipywidgets control. The label is the argument's name, with spaces for underscores.

    Examples
    --------
    >>> def draw(ax, rng, draws=100):
    ...     "A histogram of normal draws."
    ...     ax.hist(rng.normal(size=draws))
    >>> scenes = {"enough": {}, "too few": {"draws": 10}}
    >>> vr.live(draw, draws=(10, 1000, 10), scenes=scenes)  # doctest: +ELLIPSIS
    {...'image/png': ...}
    """
    if scenes is not None:
        with suppress(TypeError):
            inspect.signature(draw).bind_partial(scenes=scenes)
            controls, scenes = controls | {"scenes": scenes}, None
    demo = Demo(draw, count(panels, "panels", least=1), controls, scenes)
    shown.append(demo)
    show_demo(demo.view, list(demo.scenes), demo.scene(), demo.first_frame, demo.description)


class Demo:
    """The widgets of one demo, and the figure that they reuse."""

    def __init__(
        self, draw: Callable[..., Any], panels: int, controls: dict[str, Any], scenes: Any = None
    ) -> None:
        self.controls = _controls_for(draw, controls)
        self.scenes = self._complete(scenes or {})
        self.draw = draw
        self.seed = 0
        self._playing = False
        self.description = draw.__doc__ or "A live demo."
        self.canvas = Canvas(panels)
        self.first_frame = self.render()
        self._make_view()

    def values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    def scene(self) -> str:
        """The name of the scene that the controls are set to, or an empty string."""
        return next((name for name, values in self.scenes.items() if values == self.values()), "")

    def render(self, values: dict[str, Any] | None = None) -> bytes:
        """Draw the present setting, or the given one, afresh."""
        # A title of fixed height saves measuring every label to place it.
        with _drawing, quiet(), mpl.rc_context({"axes.titley": 1.0}):
            axes = self.canvas.blank_axes()
            rng = np.random.default_rng(self.seed)
            self.draw(axes[0] if len(axes) == 1 else axes, rng, **(values or self.values()))
            return to_png(self.canvas.figure)

    def play(self, scene: str, _button: Any = None) -> None:
        """Set every control to its value in a scene, and only then redraw."""
        with _drawing:
            self._playing = True
            try:
                set_controls(self.controls, self.scenes[scene], f"In the scene {scene!r},")
            finally:
                self._playing = False
            self.redraw()

    def redraw(self, _change: Any = None) -> None:
        with _drawing:
            if self._playing:
                return
            # Two options may print alike, so their places in the list are part of the key.
            places = [getattr(control, "index", None) for control in self.controls.values()]
            key = repr((self.seed, self.values(), places, mpl.rcParams["font.size"]))
            try:
                self.picture.value = _recent_frame(self, key)
                self.problem.value = ""
            except Exception:
                # Raised from a widget's callback, it would vanish into JupyterLab's log.
                self.problem.value = f"<pre>{escape(traceback.format_exc())}</pre>"
            self._mark_scene()

    def _complete(self, scenes: Any) -> dict[str, dict[str, Any]]:
        """Try each scene on the controls, and note the values of them all."""
        if not isinstance(scenes, dict):
            raise TypeError(f"scenes must be {{name: {{control: value}}}}, not {scenes!r:.60}.")
        first = self.values()
        complete = {}
        for name, values in scenes.items():
            set_controls(self.controls, values, f"In the scene {name!r},")
            complete[str(name)] = self.values()
            set_controls(self.controls, first, "The first value")
        return complete

    def _make_view(self) -> None:
        self.picture = widgets.Image(value=self.first_frame, format="png")
        self.picture.layout = {"max_width": "100%", "align_self": "flex-start"}
        self.problem = widgets.HTML()
        self.button = widgets.Button(description="New sample", icon="refresh")
        self.button.on_click(self._resample)
        self.scene_buttons = [widgets.Button(description=name) for name in self.scenes]
        for button in self.scene_buttons:
            button.layout.width = "auto"
            button.on_click(partial(self.play, button.description))
        self._mark_scene()
        for control in self.controls.values():
            control.observe(self.redraw, "value")
        groups = [*self.scene_buttons, self.button], list(self.controls.values())
        rows = [widgets.HBox(group, layout={"flex_flow": "wrap"}) for group in groups]
        spoken = widgets.HTML(for_screen_readers(self.description), layout={"height": "1px"})
        self.view = widgets.VBox([*rows, spoken, self.picture, self.problem])

    def _mark_scene(self) -> None:
        for button in self.scene_buttons:
            button.button_style = "primary" if button.description == self.scene() else ""

    def _resample(self, _button: Any) -> None:
        self.seed += 1
        self.redraw()


def _controls_for(draw: Callable[..., Any], specs: dict[str, Any]) -> dict[str, Any]:
    """Start each control at `draw`'s default, unless it came as a widget with its own value."""
    signature = inspect.signature(draw)
    try:
        signature.bind("ax", "rng", **specs)
    except TypeError as error:
        raise TypeError(f"draw must take (ax, rng, {', '.join(specs)}): {error}") from None
    controls = {name: make_control(name, spec) for name, spec in specs.items()}
    for name, parameter in signature.parameters.items():
        if parameter.default is not parameter.empty and controls.get(name) is not specs.get(name):
            set_controls(controls, {name: parameter.default}, "draw's default")
    return controls


@lru_cache(maxsize=200)  # for all demos together, at some 50 KB a frame
def _recent_frame(demo: Demo, _key: str) -> bytes:
    return demo.render()


def forget_frames(*_event: Any) -> None:
    with _drawing:
        _recent_frame.cache_clear()


# Any cell may change what a draw function reads, and a slider may move while the cell runs.
if shell := get_ipython():
    shell.events.register("pre_run_cell", forget_frames)
    shell.events.register("post_run_cell", forget_frames)
