"""The mean of stratified values and its error, from the mean and variance in each stratum."""

from typing import Any

import numpy as np

from ..inputs.arguments import Array
from .centered import Centered
from .replication import Summary

# The standard deviation in a stratum that holds a jump is up to half of the jump.
STEP_SHARE = 0.5


class Strata:
    """Values y stored stratum after stratum, with `counts` of shape (rows, strata).

    `means` and `variances` have shape (rows, k, strata), and are in units of ``y.unit``.
    """

    def __init__(self, values: Array, counts: Array) -> None:
        self.y = y = Centered(values)
        shape = (*y.unit.shape, counts.shape[1])
        self.sizes = counts[0, 0] if counts.min() == counts.max() else counts[:, None]
        if np.array_equal(self.sizes, 2):  # the default, which this makes several times faster
            means = values[..., ::2] / y.unit[..., None]
            gap = values[..., 1::2] / y.unit[..., None] - means
            means += gap / 2
            variances = gap * gap / 2
        else:
            points = (values / y.unit[..., None]).ravel()
            sizes = np.broadcast_to(self.sizes, shape).ravel()
            starts = np.cumsum(sizes) - sizes
            # Measured from each stratum's first point, the sums keep their digits at any offset.
            offsets = points - points[starts].repeat(sizes)
            shift = np.add.reduceat(offsets, starts) / sizes
            means = points[starts] + shift
            variances = (np.add.reduceat(offsets**2, starts) - sizes * shift**2) / (sizes - 1)
        self.means, self.variances = means.reshape(shape), variances.reshape(shape)
        self.variances[self.variances <= (y.noise / y.unit / 4)[..., None] ** 2] = 0


def stratified_mean(strata: Strata, a: Array) -> Summary:
    """Σ aⱼ·meanⱼ, and its variance Σ aⱼ²σⱼ²/nⱼ."""
    parts = a**2 / strata.sizes * strata.variances
    origin = strata.means[..., a.argmax()]
    value = strata.y.unit * (origin + (strata.means - origin[..., None]) @ a)
    std_error = strata.y.unit * np.sqrt(parts.sum(axis=-1))
    return Summary(value, std_error, _satterthwaite(parts, strata.sizes - 1))


def allow_for_steps(summary: Summary, strata: Strata, a: Array) -> None:
    """Allow for a stratum whose few points agree by luck, at a jump or in an unbounded tail.

    The step to its neighbor still shows that f is steep there. So the largest step puts a floor
    under the error, which only a very steep f reaches, and the steps show how few strata matter.
    """
    size = np.max(strata.sizes)
    if len(a) >= 20 and size < 10:
        steps = abs(np.diff(strata.means)) * np.minimum(a[1:], a[:-1])
        floor = STEP_SHARE / np.sqrt(size) * steps.max(axis=-1) * strata.y.unit
        summary.std_error = np.maximum(summary.std_error, np.where(strata.y.flat, 0, floor))
        few = _satterthwaite(steps**2, 1)
        summary.dof = np.minimum(summary.dof, np.where(few < 3, few * (size - 1), np.inf))


def _satterthwaite(parts: Array, dof_of_each: Any) -> Array:
    """The degrees of freedom of a sum of independently estimated variances."""
    total = parts.sum(axis=-1)
    wobble = np.vecdot(parts / dof_of_each, parts)
    return np.divide(total**2, wobble, out=np.ones_like(total), where=wobble > 0)
