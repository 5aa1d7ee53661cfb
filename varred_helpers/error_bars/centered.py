"""Terms measured from their mean, in a way that keeps their digits at any scale and offset."""

from typing import Any

import numpy as np

from ..inputs.arguments import Array

ROUNDING = 8 * np.finfo(float).eps


def extreme(which: np.ufunc, terms: Array) -> Array:
    """np.minimum or np.maximum along the last axis. On short rows, reduce is twice as slow."""
    return which.reduceat(terms, [0], axis=-1)[..., 0]


class Centered:
    """Terms split as ``mean + unit * deviations`` along the last axis.

    The unit is a power of two near the largest term, so dividing by it is exact, and the sum of
    `squares` neither overflows nor underflows. Differences up to `noise` are mere rounding.
    """

    def __init__(self, terms: Array, rounding: Any = ROUNDING, noise: Any = 0.0) -> None:
        self.values = terms
        self.n = terms.shape[-1]
        self.low = low = extreme(np.minimum, terms)
        self.high = high = extreme(np.maximum, terms)
        largest = np.maximum(high, -low)
        self.unit = np.ldexp(0.5, np.frexp(largest)[1])
        self.noise = np.maximum(rounding * largest, noise)
        self.identical = low == high
        self.flat = high / 2 - low / 2 <= self.noise / 2

        self.deviations = np.divide(terms, self.unit[..., None], order="C")
        center = self.deviations.sum(axis=-1) / self.n
        self.deviations -= center[..., None]
        self.mean = (center * self.unit).clip(low, high)
        if self.flat.any():
            self.deviations[self.flat] = 0
            self.mean[self.flat & (abs(self.mean) <= self.noise)] = 0
        self.squares = np.vecdot(self.deviations, self.deviations)

    def std_error(self) -> Array:
        return self.unit * np.sqrt(self.squares / (self.n * (self.n - 1.0)))

    def grouped(self, size: int) -> "Centered":
        """The means of each `size` terms in a row."""
        groups = self.values.reshape(*self.mean.shape, self.n // size, size)
        return self if size == 1 else Centered(groups.mean(axis=-1), noise=self.noise)

    def __sub__(self, other: "Centered") -> "Centered":
        ours, theirs = self.values.shape[1], other.values.shape[1]
        if ours != theirs:
            raise ValueError(f"f returns {ours} values per point, but g returns {theirs}.")
        return Centered(self.values - other.values, noise=self.noise + other.noise)

    def correlation(self, other: "Centered") -> Array:
        lengths = np.sqrt(self.squares * other.squares)
        return np.vecdot(self.deviations, other.deviations) / np.where(lengths, lengths, np.nan)
