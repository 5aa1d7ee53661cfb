"""The figures that several chapters share. Most take the axes to draw on first."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..results.estimate import Estimate
from .rendering import show_picture, to_png
from .style import PALETTE

__all__ = [
    "BLUE", "GRAY", "GREEN", "ORANGE", "PURPLE", "RED", "SKY",
    "boxes", "exact_line", "figure", "intervals", "running_mean", "show",
]  # fmt: skip

BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GRAY = PALETTE


def figure(
    panels: int = 1, rows: int = 1, height: float = 3.4, **options: Any
) -> tuple[Figure, Any]:
    """Start a figure of the course's usual size, like ``plt.subplots``.

    Parameters
    ----------
    panels, rows : int
        Panels side by side, and rows of them.
    height : float
        Of the whole figure, in inches.
    **options
        For ``plt.subplots``, such as ``sharey=True``.

    Examples
    --------
    >>> fig, (left, right) = vr.plots.figure(2, sharey=True)
    """
    options = {"figsize": (7 if panels == 1 else 9, height), "layout": "constrained"} | options
    return plt.subplots(rows, panels, **options)


def show(alt: str) -> None:
    """Display the current figure, with a description for readers who cannot see it.

    Examples
    --------
    >>> fig, ax = vr.plots.figure()
    >>> vr.plots.show("Empty axes.")  # doctest: +ELLIPSIS
    {...'image/png': ...}
    """
    current = plt.gcf()
    plt.close(current)
    show_picture(to_png(current), alt)


def exact_line(ax: Axes, value: float, label: str | None = "exact", vertical: bool = False) -> None:
    """Mark the exact answer with a dashed black line.

    Examples
    --------
    >>> vr.plots.exact_line(vr.plots.figure()[1], np.pi)
    """
    line = ax.axvline if vertical else ax.axhline
    line(value, color="black", linestyle="--", linewidth=1, label=label, zorder=3)


def running_mean(ax: Axes, terms: Any, label: str | None = None, color: str | None = None) -> None:
    """Plot the mean of the first n terms against n.

    Parameters
    ----------
    terms : array_like, shape (n,) or (reps, n)
        With replications, the line is their mean and a band shows their range.

    Examples
    --------
    >>> vr.plots.running_mean(vr.plots.figure()[1], np.random.default_rng(1).random((20, 500)))
    """
    terms = np.atleast_2d(terms)
    n = np.arange(1, terms.shape[1] + 1)
    means = np.cumsum(terms, axis=1) / n
    (line,) = ax.plot(n, means.mean(axis=0), label=label, color=color)
    if len(means) > 1:
        low, high = means.min(axis=0), means.max(axis=0)
        ax.fill_between(n, low, high, color=line.get_color(), alpha=0.25, linewidth=0)
    ax.set(xlabel="n", ylabel="running estimate")


def intervals(ax: Axes, estimate: Estimate, truth: float, level: float = 0.95) -> int:
    """Draw each replication's interval, bold and red if it misses; return how many cover.

    Examples
    --------
    >>> runs = vr.monte_carlo(np.exp, stats.uniform(), 100, reps=100, rng=1)
    >>> vr.plots.intervals(vr.plots.figure()[1], runs, np.e - 1) > 85
    True
    """
    if estimate.reps is None or estimate.value.ndim != 1:
        raise ValueError("estimate must hold replications of one quantity; pass reps= to make it.")
    low, high = estimate.ci(level)
    covers = (low <= truth) & (truth <= high)
    run = np.arange(1, estimate.reps + 1)
    for chosen, color, width in ((covers, BLUE, 1), (~covers, RED, 2)):
        # One line broken by NaN is much quicker to redraw than a line for each run.
        ends = np.column_stack([low, high, np.full(len(run), np.nan)])[chosen].ravel()
        ax.plot(run[chosen].repeat(3), ends, color=color, linewidth=width, solid_capstyle="butt")
        ax.plot(run[chosen], estimate.value[chosen], ".", color=color, markersize=4)
    exact_line(ax, truth)
    ax.set(xlabel="run", ylabel=f"estimate and {level:.0%} interval")
    return int(covers.sum())


def boxes(ax: Axes, samples: Mapping[str, Any], truth: float | None = None) -> None:
    """Draw a horizontal box plot of each named set of estimates, the first at the top.

    Examples
    --------
    >>> rng = np.random.default_rng(1)
    >>> vr.plots.boxes(vr.plots.figure()[1], {"plain": rng.normal(size=50)}, truth=0)
    """
    ax.boxplot(
        list(samples.values()),
        tick_labels=list(samples),
        orientation="horizontal",
        widths=0.55,
        patch_artist=True,
        boxprops={"facecolor": SKY},
        medianprops={"color": "black"},
        flierprops={"marker": ".", "markersize": 3, "markeredgecolor": GRAY},
    )
    ax.yaxis.set_inverted(True)
    ax.set_xlabel("estimate")
    if truth is not None:
        exact_line(ax, truth, vertical=True)
