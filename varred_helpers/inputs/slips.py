"""Finds slips that NumPy lets pass, by calling a function on the same points in different ways."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from .arguments import Array

# Takes m points, and returns m values or m rows of them.
Batched: TypeAlias = Callable[[Array], Array]


class Noisy(Exception):
    """The function gave two results for one batch, so nothing can be learned by comparing."""


def repeatable(f: Batched) -> Batched:
    def twice(x: Array) -> Array:
        values = f(x)
        if not agree(values, f(x)):
            raise Noisy
        return values

    return twice


def one_at_a_time(f: Batched, x: Array) -> Array:
    """The value at each point, from a batch that holds no other point."""
    copies = np.array([f(x[[i] * len(x)]) for i in range(len(x))])
    if not agree(copies[:, 0], copies[:, -1]):
        # Noise from a fixed seed goes by the place in the batch, so each point keeps its place.
        return np.array([copies[i, i] for i in range(len(x))])
    try:
        return np.concatenate([f(x[[i]]) for i in range(len(x))])
    except (ValueError, TypeError, IndexError):  # SciPy may drop the first axis of a single point
        return copies[:, 0]


def find_slip(f: Batched, x: Array) -> str | None:
    """Name what makes f's values depend on how it is called: axis, truncation or overflow."""
    alone = one_at_a_time(f, x)
    # np.vectorize and np.apply_along_axis take their type from the first point: each has a turn.
    same = [agree(f(x[[first, *range(1, len(x))]])[1:], alone[1:]) for first in range(len(x))]
    if not all(same):
        return "truncation" if any(same) else "axis"
    return _integer_slip(f, x) if x.dtype.kind in "iu" else None


def _integer_slip(f: Batched, k: Array) -> str | None:
    try:
        of_floats, of_short_integers = f(k.astype(float)), f(k.astype(np.int32))
    except Noisy:
        raise
    except Exception:  # f needs whole numbers, as when it indexes a table
        return None
    of_integers = f(k)
    if agree(of_integers, of_floats):
        return None
    # Cutting off a fraction flips no sign, and is the same with integers of any width.
    flipped = (np.sign(of_integers) * np.sign(of_floats) < 0).any()
    return "overflow" if flipped or not agree(of_integers, of_short_integers) else "truncation"


def agree(first: Array, second: Array) -> bool:
    """Up to rounding, and to a solver's tolerance, which may depend on the whole batch."""
    low, high = np.quantile(np.where(np.isfinite(first), first, 0), [0.25, 0.75], axis=0)
    return np.allclose(first, second, rtol=1e-6, atol=1e-3 * (high - low), equal_nan=True)
