"""Where the strata lie, and how many points each one gets."""

from typing import Any

import numpy as np

from ..inputs.arguments import Array, count, real_array
from ..inputs.distributions import Distribution, Independent

# Two points are the fewest that give a stratum a variance.
FEWEST_POINTS = 2
# Uniform numbers are too coarse to fill a thinner tail, so an edge beyond it counts as the end.
THINNEST_TAIL = 1e-12
PILOT_SHARE = 0.1
MOST_PILOT_POINTS = 200
# A pilot can miss a stratum's variance, so none is rated below this share of the average.
LEAST_RELATIVE_SD = 0.1
LEAST_DOUBTED_SD = 0.3


def plan(strata: Any, allocation: Any, law: Distribution, n: int) -> tuple[Array, int, Array]:
    """The edges, the cost of the pilot, and the counts of the first sample to be drawn."""
    most = n // FEWEST_POINTS
    if not isinstance(allocation, str):
        edges = probability_edges(np.size(allocation) if strata is None else strata, law, most)
        return edges, 0, given_counts(allocation, len(edges) - 1, n)
    if allocation == "proportional":
        edges = probability_edges(most if strata is None else strata, law, most)
        size = len(edges) - 1
        even = np.ndim(strata) == 0 and n % size == 0
        return edges, 0, np.full(size, n // size) if even else allocate(np.diff(edges), n)
    if allocation == "neyman":
        edges = probability_edges(max(1, n // 20) if strata is None else strata, law, most // 2)
        size = len(edges) - 1
        each = int(np.clip(PILOT_SHARE * n / size, FEWEST_POINTS, MOST_PILOT_POINTS))
        return edges, each * size, np.full(size, each)
    raise ValueError(
        f"allocation must be 'proportional', 'neyman' or a list of counts, not {allocation!r}."
    )


def neyman_counts(a: Array, variances: Array, budget: int) -> Array:
    """In proportion to aⱼσⱼ. Of several quantities, each counts relative to its own variance."""
    totals = (variances @ a)[..., None]
    sd = np.sqrt((variances / np.where(totals > 0, totals, 1)).sum(axis=1))
    # A pilot that saw no variation may have missed a jump, and then the others are in doubt too.
    pooled = np.sqrt(sd**2 @ a)[:, None]
    doubted = np.where(sd == 0, pooled, np.maximum(sd, LEAST_DOUBTED_SD * pooled))
    sd = np.where((sd == 0).any(axis=1, keepdims=True), doubted, sd)
    typical = (sd @ a)[:, None]
    least = np.where(typical > 0, LEAST_RELATIVE_SD * typical, 1)
    return allocate(a * np.maximum(sd, least), budget)


def probability_edges(strata: Any, law: Distribution, most: int) -> Array:
    """Edges from 0 to 1 on the scale of probability, from a count or from values of x."""
    if np.ndim(strata) == 0:
        size = count(strata, "strata", least=1)
        _require_room(size, most)
        return np.linspace(0, 1, size + 1)
    cuts = real_array(strata, "strata")
    if cuts.ndim != 1 or not len(cuts) or not (cuts[1:] > cuts[:-1]).all():
        raise ValueError("strata must be a count, or a list of edges in increasing order.")
    first = law.parts[0] if isinstance(law, Independent) else law
    if first.dimension > 1:
        raise ValueError("Edges as strata need dist to be one-dimensional, or a list.")
    inner = first.cdf(cuts)
    if not (np.diff(inner) > 0).all() or np.isnan(inner).any():
        raise ValueError(f"strata has a stratum of probability zero: the cdf there is {inner}.")
    inner = inner[(inner > THINNEST_TAIL) & (inner < 1 - THINNEST_TAIL)]
    edges = np.concatenate([[0], inner, [1]])
    _require_room(len(edges) - 1, most)
    return edges


def _require_room(size: int, most: int) -> None:
    if size > most:
        raise ValueError(
            f"n has room for {most:,} strata, not {size:,}: each needs {FEWEST_POINTS} points, "
            "and as many again for a pilot. Raise n, or use fewer strata."
        )


def allocate(shares: Array, budget: int) -> Array:
    """Whole counts, along the last axis, that follow the shares and add up to the budget."""
    ideal = budget * shares / shares.sum(axis=-1, keepdims=True)
    claims = np.cumsum(np.maximum(ideal - FEWEST_POINTS, 0) + 1e-12, axis=-1)
    spare = budget - FEWEST_POINTS * shares.shape[-1]
    # Rounding the running total, rather than each count, cannot lose or gain a point.
    handed_out = np.rint(claims / claims[..., -1:] * spare).astype(int)
    return FEWEST_POINTS + np.diff(handed_out, axis=-1, prepend=0)


def given_counts(allocation: Any, size: int, n: int) -> Array:
    if np.shape(allocation) != (size,):
        raise ValueError(f"allocation must give one count for each of the {size} strata.")
    counts = [count(c, f"allocation[{i}]", FEWEST_POINTS) for i, c in enumerate(allocation)]
    if sum(counts) != n:
        raise ValueError(f"allocation adds up to {sum(counts):,}, but n is {n:,}.")
    return np.array(counts)


def are_single_values(edges: Array, law: Distribution) -> bool:
    """Whether each stratum holds one value of a discrete law, so that nothing can hide in it."""
    if not law.discrete or law.dimension > 1:
        return False
    low, high = edges[:-1, None] + THINNEST_TAIL, edges[1:, None] - THINNEST_TAIL
    return bool((law.quantile(low) == law.quantile(high)).all())


def stratum_of_each_point(counts: Array) -> Array:
    """For points stored stratum after stratum; `counts` has shape (rows, strata)."""
    rows, strata = counts.shape
    if counts.min() == counts.max():  # several times faster than repeat
        stratum = np.arange(strata * counts[0, 0])
        stratum //= counts[0, 0]
        return stratum if rows == 1 else np.tile(stratum, rows)
    return np.tile(np.arange(strata), rows).repeat(counts.ravel())
