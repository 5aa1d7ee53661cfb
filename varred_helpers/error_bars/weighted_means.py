"""Weighted means, with the weights taken as they are or normalized to sum to one."""

from typing import Any

import numpy as np

from ..inputs.arguments import Array, columns, count, refuse
from ..results.estimate import Estimate
from . import reasons
from .alarms import FEWEST_FOR_TAIL_FIT, judge_tail, judge_terms
from .centered import ROUNDING, Centered, extreme
from .replication import Summary, as_estimate, by_replication
from .tails import effective_count

# Weights are exponentials of differences of log densities, which magnifies rounding.
WEIGHT_ROUNDING = 1e-12
LARGEST_LOG = np.log(np.finfo(float).max)


def weighted_mean(values: Any, log_weights: Any, normalize: bool = True) -> Estimate:
    """Average values that you already have, with importance weights.

    Parameters
    ----------
    values : array_like, shape (n,) or (n, k)
        f at each draw. A value whose weight is zero is ignored, even if it is not finite.
        Rows are paired with the weights by position, whatever their pandas index.
    log_weights : array_like, shape (n,)
        log(p/q) at each draw; ``-inf`` is a weight of zero.
    normalize : bool
        Divide by the sum of the weights, so that they need only be known up to a constant.
        If False, divide by n.

    Returns
    -------
    Estimate
        With the diagnostics ``"ess"``, ``"log_z"`` (the log of the mean weight) and
        ``"pareto_k"``.

    Examples
    --------
    >>> estimate = vr.weighted_mean([0, 4], np.log([1, 3]) - 2000)
    >>> round(estimate.value, 6), round(estimate.diagnostics["ess"], 6)
    (3.0, 1.6)
    """
    doubts = [reasons.UNLIKE_INDEXES] if _indexes_differ(values, log_weights) else []
    values = columns(values, "values")
    log_weights = columns(log_weights, "log_weights")
    n = count(len(values), "The length of values")
    if log_weights.shape != (n, 1):
        raise ValueError(
            f"log_weights must have one entry for each of the {n} values, not {log_weights.size}."
        )
    refuse(~(log_weights < np.inf), log_weights, "log_weights")
    values = np.where(log_weights > -np.inf, values, 0)
    refuse(~np.isfinite(values), values, "values")
    average = normalized_mean if normalize else unnormalized_mean
    values, log_weights = by_replication(values, 1), by_replication(log_weights, 1)
    summary = average(values, log_weights)
    if _look_like_weights(log_weights.ravel()):
        with np.errstate(divide="ignore"):
            change = average(values, np.log(log_weights)).value - summary.value
        if (abs(change) > summary.std_error).any() or summary.alarms:
            doubts.append(reasons.NOT_LOG_WEIGHTS)
    if not normalize:
        summary.flag(reasons.NO_VARIATION, nothing_varied(summary, values))
    return as_estimate(summary, n, doubts=doubts)


def _indexes_differ(values: Any, log_weights: Any) -> bool:
    """Whether pandas would pair the rows otherwise. Labels beside mere row numbers do not count."""
    if not (hasattr(values, "iloc") and hasattr(log_weights, "iloc")):
        return False
    first, second = list(values.index), list(log_weights.index)
    unlabeled = list(range(len(first))) in (first, second)
    return first != second and (set(first) == set(second) or not unlabeled)


def _look_like_weights(w: Array) -> bool:
    """Weights average, add up to or peak at 1, fill the range from 0 to a ceiling, or are minute.

    Logarithms that are all positive usually stand clear of 0, or thin out toward the top.
    """
    positive = w[w > 0]
    if w.min() < 0 or len(positive) < 20:
        return False
    normalized = abs(w.sum() - 1) < 1e-6 or abs(w.mean() - 1) < 3 * w.std() / np.sqrt(len(w))
    low, middle, high, top = np.quantile(positive, [0.05, 0.5, 1 - len(positive) ** -0.5, 1])
    filling = low < middle / 4 and high > 0.7 * top
    minute = top < 1 and middle < max(top / 100, 1e-3)
    return bool(normalized or top == 1 or filling or minute)


def unnormalized_mean(values: Array, log_weights: Array) -> Summary:
    """Σ w f / n. Only the products are judged: wild weights do no harm where f is zero."""
    weights, shift, diagnostics = _relative_weights(log_weights)
    if shift.max() > LARGEST_LOG:
        raise ValueError(
            f"A log weight of {shift.max():.4g} overflows. If the target is known only up to a "
            "constant, use self_normalized, or weighted_mean with normalize=True."
        )
    varied = extreme(np.minimum, log_weights) < shift
    terms = Centered(weights * values, np.where(varied, WEIGHT_ROUNDING, ROUNDING))
    largest = np.exp(shift)
    summary = Summary(largest * terms.mean, largest * terms.std_error(), terms.n - 1)
    judge_terms(summary, terms)
    summary.flag(reasons.NO_HITS, (summary.value == 0) & (summary.std_error == 0))
    summary.diagnostics |= diagnostics
    return summary


def nothing_varied(summary: Summary, values: Array) -> Array:
    """Where the error is zero, not because the weights cancel f, but because neither changed."""
    exact = (summary.std_error == 0) & (summary.value != 0)
    return exact & (np.ptp(values, axis=-1) == 0) if exact.any() else exact


def normalized_mean(values: Array, log_weights: Array, known_constant: bool = False) -> Summary:
    """Σ w f / Σ w, with the delta method's error: that of the mean of w (f - I) / mean(w)."""
    weights, _, diagnostics = _relative_weights(log_weights)
    n = weights.shape[-1]
    mean_weight = weights.mean(axis=-1, keepdims=True)
    weightless = mean_weight[..., 0] == 0
    weights /= np.where(mean_weight > 0, mean_weight, 1)
    # Measuring from the heaviest draw's value keeps the digits of an f with a huge offset.
    origin = np.take_along_axis(values, weights.argmax(axis=-1, keepdims=True), axis=-1)
    offsets = values - origin
    mean_offset = np.vecdot(weights / n, offsets)
    terms = Centered(weights * (offsets - mean_offset[..., None]), WEIGHT_ROUNDING)

    value = np.where(weightless, np.nan, origin[..., 0] + mean_offset)
    std_error = np.where(weightless, np.nan, terms.std_error())
    summary = Summary(value, std_error, n - 1, diagnostics)
    few_weights = diagnostics["ess"] < np.clip(n / 5, 1.5, 20)
    summary.flag(reasons.NO_WEIGHT, weightless)
    summary.flag(reasons.FEW_TERMS, few_weights & ~weightless)
    summary.flag(reasons.NO_VARIATION, terms.identical & ~few_weights & (not known_constant))
    judge_terms(summary, terms)
    if n >= FEWEST_FOR_TAIL_FIT:
        judge_tail(summary, weights - 1, WEIGHT_ROUNDING)
    return summary


def _relative_weights(log_weights: Array) -> tuple[Array, Array, dict[str, Array]]:
    """The weights over the largest of them, the log of that largest, and their diagnostics."""
    shift = extreme(np.maximum, log_weights)
    shift[shift == -np.inf] = 0
    weights = log_weights - shift[..., None]
    np.exp(weights, out=weights)
    total = weights.sum(axis=-1)
    with np.errstate(divide="ignore"):
        log_z = shift + np.log(total / weights.shape[-1])
    return (
        weights,
        shift,
        {"ess": effective_count(total, np.vecdot(weights, weights)), "log_z": log_z},
    )
