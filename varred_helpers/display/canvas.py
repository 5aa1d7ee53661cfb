"""The figure that a demo reuses from frame to frame."""

from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.text import Text


class Canvas:
    """Margins are fixed, since working them out would double the time of each frame."""

    def __init__(self, panels: int) -> None:
        self.panels = panels
        self._rebuild(mpl.rcParams["figure.dpi"])

    def blank_axes(self) -> Any:
        """Wipe the last frame. If it changed more than that undoes, start afresh, which is slow."""
        for ax in self.axes:
            _wipe(ax)
        if self.figure.axes != list(self.axes) or _look(self.figure) != self._clean_look:
            self._rebuild(self.figure.dpi)
        return self.axes

    def _rebuild(self, dpi: float) -> None:
        self.figure = Figure((7 if self.panels == 1 else 9, 3.6), dpi=dpi)
        width, left, right, gap = self.figure.get_figwidth(), 0.95, 0.2, 0.95  # inches
        panel = (width - left - right - gap * (self.panels - 1)) / self.panels
        self.figure.subplots_adjust(left / width, 0.16, 1 - right / width, 0.85, gap / panel)
        self.axes = self.figure.subplots(1, self.panels, squeeze=False)[0]
        for ax in self.axes:
            _wipe(ax)
        self._clean_look = _look(self.figure)


def _look(figure: Figure) -> str:
    """Every part of a figure, with the settings that a draw function may have left on it."""
    look: list[Any] = [figure.bbox_inches.bounds]
    for part in figure.findobj():
        look.append((type(part), part.get_visible(), part.get_alpha()))
        if isinstance(part, Text):
            look.append((part.get_color(), part.get_rotation(), part.get_horizontalalignment()))
            look.append(hash(part.get_fontproperties()))
        elif isinstance(part, Patch):
            look.append((part.get_facecolor(), part.get_edgecolor(), part.get_linewidth()))
    for ax in figure.axes:
        look.append((ax.get_position(original=True).bounds, ax.get_frame_on(), ax.get_box_aspect()))
        look.append((ax.get_title("left"), ax.get_title("right"), ax.get_adjustable()))
        look += [(spine.get_position(), spine.get_bounds()) for spine in ax.spines.values()]
        for axis in (ax.xaxis, ax.yaxis):
            look.append((axis.have_units(), axis.get_label_position(), axis.labelpad))
            look += [axis.get_tick_params(which) for which in ("major", "minor")]
    return repr(look)


def _wipe(ax: Axes) -> None:
    """Like ``ax.clear()``, but keeps the tick objects, which take half a frame's time to make."""
    drawn = [*ax.lines, *ax.collections, *ax.patches, *ax.texts, *ax.images, *ax.artists]
    for artist in filter(None, [*drawn, *ax.child_axes, ax.get_legend()]):
        artist.remove()
    ax.containers.clear()
    ax.set_prop_cycle(mpl.rcParams["axes.prop_cycle"])
    ax.set(xscale="linear", yscale="linear", aspect="auto", title="", xlabel="", ylabel="")
    ax.margins(mpl.rcParams["axes.xmargin"], mpl.rcParams["axes.ymargin"], tight=False)
    ax.locator_params(nbins=5)  # laying out tick labels is most of the remaining work
    ax.xaxis.set_label_coords(0.5, -0.125)
    ax.grid(False, which="both")
    ax.set_axis_on()
    ax.relim()
    ax.set_xlim(0, 1, auto=True)
    ax.set_ylim(0, 1, auto=True)
