"""Checks on the terms of an average, which say when to doubt it."""

from typing import Any

import numpy as np

from ..inputs.arguments import Array
from ..inputs.distributions import Distribution
from ..inputs.integrand import Integrand
from . import reasons
from .centered import Centered
from .replication import Summary
from .tails import effective_count, fit_upper_tail, tail_length

FEWEST_FOR_TAIL_FIT = 200
FAR_OUT = 7  # standard deviations
# Of an f of a discrete law. With more, what cancels them all is a symmetry, not a coincidence.
FEW_LEVELS = 5


def judge_terms(summary: Summary, terms: Centered, independence: Any = 1.0) -> None:
    """Flag terms that are dominated by a few, or whose longer tail, upper or lower, is heavy.

    `independence` is the share of an independent draw that each term is worth.
    """
    scratch = np.abs(terms.deviations)
    # An event hit h times out of many scores about 4h here; well-spread terms score over n/3.
    carriers = effective_count(scratch.sum(axis=-1), terms.squares)
    summary.flag(reasons.FEW_TERMS, ~terms.flat & (carriers < min(38, terms.n / 5)))
    summary.diagnostics["pareto_k"] = np.full(summary.value.shape, np.nan)
    if terms.n >= FEWEST_FOR_TAIL_FIT:
        longer_side = np.where(terms.high / 2 + terms.low / 2 >= terms.mean, 1.0, -1.0)
        np.multiply(terms.deviations, longer_side[..., None], out=scratch)
        judge_tail(summary, scratch, (terms.noise / terms.unit)[..., None], independence)


def judge_tail(summary: Summary, deviations: Array, noise: Any, independence: Any = 1.0) -> None:
    """Flag a heavy upper tail, and record the largest Pareto k met. Follows `judge_terms`."""
    n = deviations.shape[-1]
    k, _, size = fit_upper_tail(deviations, noise)
    summary.diagnostics["pareto_k"] = np.fmax(summary.diagnostics["pareto_k"], k)
    # From a short tail k is noisy, so it must stand well clear of a healthy 0.3.
    heavy = k > np.maximum(0.5, 0.3 + 3.3 / np.sqrt(np.maximum(size * independence, 1)))
    if heavy.any():
        # Bounded terms that bunch up just above the threshold also give a large k, but
        # only a tail that is really heavy stays so further out.
        outer_k, _, _ = fit_upper_tail(deviations, noise, tail_length(n) // 3)
        far_out = deviations.max(axis=-1) ** 2 > FAR_OUT**2 * np.vecdot(deviations, deviations) / n
        summary.flag(reasons.HEAVY_TAIL, heavy & far_out & ~(outer_k < 0.3))


def allow_for_a_missed_jump(summary: Summary, values: Array, sets: int, noise: Array) -> None:
    """Put a floor under the error of sets that each have one point in every cell of a line.

    If all the points of a cell fall on one side of a jump, the sets agree, but the step to the
    next cell still shows it. The floor is the error that one point on the other side would give.
    """
    cells = values.reshape(*values.shape[:-1], sets, -1)
    low, high = cells.min(axis=-2), cells.max(axis=-2)
    steps = np.maximum(low[..., 1:] - high[..., :-1], low[..., :-1] - high[..., 1:])
    step = steps.max(axis=-1, initial=0)
    unwarned = ~summary.flagged(reasons.HIDDEN_JUMP)
    floor = np.where(unwarned & (step > 16 * noise), step / values.shape[-1], 0)
    summary.std_error = np.maximum(summary.std_error, floor)


def judge_integers(summary: Summary, *functions: Integrand) -> None:
    for f in functions:
        summary.flag(reasons.HUGE_INTEGERS.format(f.name), f.near_overflow)


def judge_values(
    summary: Summary, y: Centered, f: Integrand, law: Distribution | None = None, jumps: bool = True
) -> None:
    """Flag an f that may have overflowed, or whose error of zero may hide an event.

    f may look constant, or be a step function whose steps the technique happened to cancel.
    Give the `law` if the technique can cancel any number of steps of a discrete one for good,
    and turn `jumps` off if it leaves no room for one to hide in.
    """
    judge_integers(summary, f)
    summary.flag(reasons.NO_VARIATION, y.identical & (not f.known_constant))
    if jumps:
        summary.flag(reasons.HIDDEN_JUMP, _exact_by_luck(summary, y, law) & ~y.identical)


def judge_difference(
    summary: Summary, f: Integrand, g: Integrand, y: Centered, law: Distribution
) -> None:
    """Flag differences that never change, unless they must be constant. y holds f's values."""
    judge_integers(summary, f, g)
    if f.function is not g.function and not (f.known_constant and g.known_constant):
        always_equal = (summary.value == 0) & (summary.std_error == 0)
        summary.flag(reasons.NO_DIFFERENCE, always_equal | _exact_by_luck(summary, y, law))


def _exact_by_luck(summary: Summary, y: Centered, law: Distribution | None) -> Array:
    """Where the error is zero, but f took so few values that the next draw might break the rule."""
    only_rounding = y.flat & ~y.identical
    exact = (summary.std_error == 0) & ~only_rounding
    if not exact.any():
        return exact
    levels = 1 + np.count_nonzero(np.diff(np.sort(y.values, axis=-1)), axis=-1)
    few = FEW_LEVELS if law and np.all(law.whole) else np.inf
    return exact & (levels <= min(few, y.n / 2))
