"""The smallest M with p ≤ Mq in one dimension, found by a search of the whole line."""

from typing import Any

import numpy as np
from scipy import signal

from ..error_bars import reasons, support
from ..inputs.arguments import Array, number
from ..inputs.density_ratio import trial_log_density
from ..inputs.distributions import Distribution, LogDensityFunction, can_draw

# Further below its peak than this, a density is about to underflow to zero.
LOG_DENSITY_RANGE = 600
PEAKS_TO_REFINE = 20
# Forgives a bound that was copied to seven digits.
BOUND_SLACK = 1e-6


def checked_log_bound(
    given: Any, p: Distribution, q: Distribution, x: Array, log_w: Array
) -> float:
    """The given log M, or else the smallest that will do; no draw's weight may exceed it."""
    if given is None and x.ndim > 1:
        raise ValueError(
            "log_bound must be given: it can be found automatically only in one dimension. "
            "Pass the maximum of log(target) - log(proposal)."
        )
    top = log_w.argmax()
    log_bound = number(find_log_bound(p, q, x[[top]]) if given is None else given, "log_bound")
    if log_w[top] > log_bound + BOUND_SLACK:
        raise ValueError(
            f"log_bound = {log_bound:.4f} is too low: log(target / proposal) reaches "
            f"{log_w[top]:.4f} at x = {np.round(x[top], 3)}, so the sample would be wrong."
        )
    return log_bound


def find_log_bound(target: Distribution, proposal: Distribution, hints: Array) -> float:
    """Scan log(p/q) on a grid that includes `hints`, then zoom in on its highest peaks."""
    x, spread = _grid(target, proposal, hints)
    gap, doubts = support.probe(target, proposal)
    # A formula may go on where the proposal ends. That earns a warning, and the search stops there.
    clipped = isinstance(target, LogDensityFunction) and len(gap)

    def log_target(points: Array) -> Array:
        beyond = clipped and trial_log_density(proposal, points) == -np.inf
        return np.where(beyond, -np.inf, trial_log_density(target, points))

    log_p = log_target(x)
    if not np.isfinite(log_p).any():
        raise ValueError("The target is zero everywhere that the search for a bound looked.")
    floor = log_p[np.isfinite(log_p)].max() - LOG_DENSITY_RANGE

    def ratio(points: Array) -> Array:
        log_p = log_target(points)
        with np.errstate(invalid="ignore"):
            values = np.fmax(log_p - trial_log_density(proposal, points), -np.inf)
        return np.where(log_p > floor, values, -np.inf)

    heights = ratio(x)
    best = int(heights.argmax())
    if heights[best] == np.inf or _still_climbing(x, heights, log_p):
        raise _unbounded(x[best], doubts)
    if proposal.discrete or proposal.whole:
        return float(heights[best])
    padded = np.concatenate([[-np.inf], heights, [-np.inf]])
    peaks = signal.find_peaks(padded)[0] - 1
    peaks = peaks[np.argsort(heights[peaks])[-PEAKS_TO_REFINE:]]
    low, high = x[np.maximum(peaks - 1, 0)], x[np.minimum(peaks + 1, len(x) - 1)]

    # Zooming, unlike an optimizer, also copes with a peak at a jump or at the support's end.
    places, each = x[peaks], np.arange(len(peaks))
    for _ in range(14):
        near = np.column_stack([np.linspace(low, high, 33, axis=1), places])
        values = ratio(near.ravel()).reshape(near.shape)
        places, tops = near[each, values.argmax(axis=1)], values.max(axis=1)
        step = (high - low) / 32
        low, high = places - step, places + step

    nudge = np.maximum(1e-10 * spread, 1e3 * np.spacing(abs(places)))
    poles = tops > np.maximum(ratio(places - nudge), ratio(places + nudge)) + 0.01
    if poles.any():
        raise _unbounded(places[poles][0], doubts)
    return float(tops.max())


def _grid(target: Distribution, proposal: Distribution, hints: Array) -> tuple[Array, float]:
    """Points that are dense where either density lives, and that run far into the tails."""
    rng = np.random.default_rng(0)
    reach = np.geomspace(1e-3, 1e9, 1200)
    parts, spreads = [hints], []
    for dist in (proposal, target) if can_draw(target) else (proposal,):
        draws = dist.draw(4000, rng)
        low, center, high = np.quantile(draws, [0.1, 0.5, 0.9])
        spreads.append(high - low or 1.0)
        offsets = spreads[-1] * np.concatenate([reach, np.linspace(0, 3, 3000)])
        parts += [draws, center - offsets, center + offsets]
    return np.unique(proposal.snap(np.concatenate(parts))), min(spreads)


def _still_climbing(x: Array, heights: Array, log_p: Array) -> bool:
    """Whether the ratio is highest, and far from level, where the search stops but p goes on."""
    live = np.flatnonzero(heights > -np.inf)
    for end, outward in ((live[0], -1), (live[-1], 1)):
        goes_on = not 0 <= end + outward < len(x) or log_p[end + outward] > -np.inf
        if goes_on and heights[end] == heights.max():
            halfway = live[abs(x[live] - (x[end] + x[log_p.argmax()]) / 2).argmin()]
            if heights[end] > heights[halfway] + 0.05:
                return True
    return False


def _unbounded(place: float, doubts: list[str]) -> ValueError:
    guess = f" {reasons.NOT_A_LOG}" if reasons.NOT_A_LOG in doubts else ""
    return ValueError(
        f"The ratio target / proposal is unbounded (it blows up toward x = {place:.3g}), so no "
        "envelope exists. Use a proposal that covers the target, with tails at least as heavy. "
        f"A target function must return -inf outside its support.{guess}"
    )
