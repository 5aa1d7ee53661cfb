"""Effective sample size and Pareto k: two ways to see that a few terms dominate."""

from typing import Any

import numpy as np

from ..inputs.arguments import Array, along_last_axis, finite_array

FEWEST_TAIL_VALUES = 5


def ess(weights: Any) -> Any:
    """The effective sample size of importance weights, (Σw)² / Σw².

    Parameters
    ----------
    weights : array_like
        Weights, not their logarithms, along the last axis or in one column. Their scale does
        not matter.

    Returns
    -------
    float or ndarray
        From 1, when one weight carries everything, to n, when all are equal; 0 if all are 0.

    Examples
    --------
    >>> print(round(vr.ess([1, 3]), 6))
    1.6
    """
    weights = _finite(weights, "weights")
    if (weights < 0).any():
        raise ValueError("weights must not be negative. If they are logarithms, use np.exp.")
    largest = weights.max(axis=-1, keepdims=True)
    weights = weights / np.where(largest > 0, largest, 1)
    return effective_count(weights.sum(axis=-1), np.vecdot(weights, weights))


def pareto_k(values: Any) -> Any:
    """Estimate how heavy the upper tail of a sample is.

    If P(X > x) falls like x^(-1/k), the variance is finite only for k < 1/2 and the mean
    only for k < 1. Bounded values give k < 0. For the lower tail, pass ``-values``.

    Parameters
    ----------
    values : array_like
        Weights or terms, not their logarithms, along the last axis or in one column.

    Returns
    -------
    float or ndarray
        The shape of a generalized Pareto distribution fitted to the largest 3√n values
        (n/5 if that is fewer). NaN if there are too few of them, or if they are tied.

    Examples
    --------
    >>> u = np.random.default_rng(1).random(100_000)
    >>> print(round(vr.pareto_k(u**-0.75), 1))
    0.8
    """
    shape, _, _ = fit_upper_tail(_finite(values, "values"))
    return shape[()]


def effective_count(total: Array, squares: Array) -> Array:
    """(Σ size)² / Σ size², or 0 if all the sizes are 0."""
    return total**2 / (squares + (squares == 0))


def tail_length(n: int) -> int:
    return int(min(n / 5, 3 * n**0.5))


@np.errstate(all="ignore")  # a tail of ties has no shape, and comes out as NaN
def fit_upper_tail(values: Array, noise: Any = 0.0, length: int = 0) -> tuple[Any, Any, Any]:
    """The shape, scale and size of a generalized Pareto tail, along the last axis.

    It is fitted to the excesses of the `length` largest values over the next. Those within
    `noise` of that threshold count as tied with it, and are left out.

    This is Zhang and Stephens' estimate. Given θ = shape / scale, the likeliest shape is the mean
    of log(1 + θx). So only θ is unknown, and it is averaged over a grid with the likelihood as
    the weight.
    """
    length = length or tail_length(values.shape[-1])
    if length < FEWEST_TAIL_VALUES:
        nothing = np.full(values.shape[:-1], np.nan)
        return nothing, nothing, np.zeros(nothing.shape, int)
    top = _largest(values, length + 1)
    excess = top[..., 1:] - top[..., :1]
    excess[excess <= noise] = 0
    size = (excess > 0).sum(axis=-1, keepdims=True)
    x = excess / excess[..., -1:]
    quartile = np.take_along_axis(x, length - size + (size + 2) // 4 - 1, axis=-1)
    points = 30 + int(length**0.5)
    grid = (np.sqrt(points / (np.arange(points) + 0.5)) - 1) / (3 * quartile) - 1

    # This table is nearly all of the work. Single precision makes it five times cheaper, and
    # only sets the weights, so k moves by about 1e-4.
    table = grid.astype(np.float32)[..., None] * x.astype(np.float32)[..., None, :]
    table += 1
    shapes = np.log(table, out=table).sum(axis=-1) / size
    log_likelihood = size * (np.log(grid / shapes) - shapes)
    log_likelihood[~np.isfinite(log_likelihood) | (abs(grid) < 1e-3)] = -np.inf  # 0/0 near θ = 0
    weights = np.exp(log_likelihood - log_likelihood.max(axis=-1, keepdims=True))
    theta = np.vecdot(weights, grid) / weights.sum(axis=-1)

    size = size[..., 0]
    shape = np.log1p(theta[..., None] * x).sum(axis=-1) / size
    # A weak prior, worth ten values with k = 1/2, steadies the estimate from a short tail.
    steadied = np.where(size >= FEWEST_TAIL_VALUES, (size * shape + 5) / (size + 10), np.nan)
    return steadied, shape / theta * excess[..., -1], size


def _largest(values: Array, count: int) -> Array:
    """The `count` largest values along the last axis, in increasing order."""
    if values.shape[-1] < 4096:
        return np.sort(np.partition(values, -count)[..., -count:])
    # Every 16th value suggests a bar that about twice `count` will clear: far fewer to sort.
    bars = np.sort(values[..., ::16])[..., -count // 8]
    top = np.empty((*bars.shape, count))
    for index in np.ndindex(bars.shape):
        line = values[index]
        high = line.compress(line >= bars[index])
        top[index] = np.sort(high if len(high) >= count else line)[-count:]
    return top


def _finite(values: Any, name: str) -> Array:
    array = finite_array(values, name)
    if array.ndim == 0 or array.size == 0:
        raise ValueError(f"{name} must be an array with at least one entry.")
    return along_last_axis(array)
