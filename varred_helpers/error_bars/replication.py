"""Runs an estimator's replications in vectorized blocks, and gathers them in an Estimate.

Inside the package, terms have shape (rows, k, n): one row per replication, one line per
quantity that f returns, and the n terms to be averaged along the last axis.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from ..inputs.arguments import Array, Seed, count, generator
from ..results import progress
from ..results.estimate import Estimate, announce

# Large enough to spread SciPy's cost per call, small enough to stay in the processor's cache.
BLOCK_POINTS = 2**15
CONCERNS = " This concerns "

# Once it has freed an array this large, glibc keeps a block's memory for the next block. Otherwise
# it may return it to the system each time, which makes a study half as slow again.
np.empty(16 * BLOCK_POINTS)


@dataclass
class Summary:
    """What a block of replications found. Arrays have shape (rows, k)."""

    value: Array
    std_error: Array
    dof: Any
    diagnostics: dict[str, Array] = field(default_factory=dict)
    alarms: dict[str, Array] = field(default_factory=dict)

    def flag(self, sentence: str, where: Any) -> None:
        """Attach a warning to the replications and quantities where the condition holds."""
        if np.count_nonzero(where):
            self.alarms[sentence] = self.flagged(sentence) | where

    def flagged(self, sentence: str) -> Array:
        return self.alarms.get(sentence, np.zeros(self.value.shape, bool))


Arrays: TypeAlias = Sequence[Array]
# Warnings that hold for every run. They come first, since they may be the cause of the rest.
Doubts: TypeAlias = Sequence[str]
Draw: TypeAlias = Callable[[int, np.random.Generator], Arrays]
Run: TypeAlias = Callable[[int, np.random.Generator], Summary]


def in_chunks(total: int, make: Callable[[slice], Arrays], size: int = BLOCK_POINTS) -> Arrays:
    """Stack each array of ``make(part)`` over consecutive slices, so temporaries stay small."""
    first = make(slice(0, min(size, total)))
    if total <= size:
        return first
    wholes = [np.empty((total, *array.shape[1:]), order="F") for array in first]
    with progress.task():
        for start in range(0, total, size):
            progress.report(f"{start / total:.0%} drawn")
            part = slice(start, min(start + size, total))
            for whole, array in zip(wholes, make(part) if start else first, strict=True):
                whole[part] = array
    return wholes


def sample(draw: Draw, rows: int, n: int, rng: np.random.Generator, together: int = 1) -> Arrays:
    """Call ``draw(m, rng)``, which gives arrays of m lines, until each fills (rows, k, n).

    Every m is a multiple of `together`.
    """
    size = together * max(1, BLOCK_POINTS // together)
    arrays = in_chunks(rows * n, lambda part: draw(part.stop - part.start, rng), size)
    return [by_replication(array, rows) for array in arrays]


def by_replication(values: Array, rows: int) -> Array:
    """Rearrange (rows * n, k) or (rows * n,) as (rows, k, n)."""
    terms = values.reshape(rows, len(values) // rows, values[0].size).mT
    return terms if terms.strides[-1] == terms.itemsize else np.ascontiguousarray(terms)


def replicate(run: Run, n: int, rng: Seed, reps: int | None, doubts: Doubts = ()) -> Estimate:
    """Call ``run(rows, rng)`` until there are `reps` replications, each costing n."""
    reps = None if reps is None else count(reps, "reps", least=1)
    total = reps or 1
    rows = max(1, BLOCK_POINTS // n)
    stream = generator(rng)
    blocks: list[Summary] = []
    with progress.task():
        for number, done in enumerate(range(0, total, rows), start=1):
            progress.report(f"{done:,} of {reps:,} replications" if reps else "")
            blocks.append(run(min(rows, total - done), stream))
            if number % 64 == 0:  # many small arrays would outweigh the numbers they hold
                blocks[-64:] = [merge(blocks[-64:])]
    return as_estimate(merge(blocks), n, reps, doubts)


def merge(summaries: list[Summary]) -> Summary:
    whole = Summary(
        value=np.concatenate([s.value for s in summaries]),
        std_error=np.concatenate([s.std_error for s in summaries]),
        dof=np.concatenate([np.full(s.value.shape, s.dof) for s in summaries]),
    )
    for name in summaries[0].diagnostics:
        whole.diagnostics[name] = np.concatenate([s.diagnostics[name] for s in summaries])
    for sentence in dict.fromkeys(sentence for s in summaries for sentence in s.alarms):
        whole.alarms[sentence] = np.concatenate([s.flagged(sentence) for s in summaries])
    return whole


def as_estimate(whole: Summary, n: int, reps: int | None = None, doubts: Doubts = ()) -> Estimate:
    """Drop the axes of length one, and issue each kind of warning once."""
    whole.alarms = dict.fromkeys(doubts, np.ones(whole.value.shape, bool)) | whole.alarms

    def trimmed(array: Array) -> Array:
        array = array[..., 0] if array.shape[-1] == 1 else array
        return array[0] if reps is None else array

    flagged = np.any([np.zeros(whole.value.shape, bool), *whole.alarms.values()], axis=(0, 2))
    estimate = Estimate(
        value=trimmed(whole.value),
        std_error=trimmed(whole.std_error),
        n=n,
        warnings=tuple(_placed(*alarm, reps) for alarm in whole.alarms.items()),
        diagnostics={name: trimmed(entry) for name, entry in whole.diagnostics.items()},
        dof=trimmed(np.broadcast_to(whole.dof, whole.value.shape)),
        reps=reps,
        flagged=flagged[0] if reps is None else flagged,
    )
    announce(estimate.warnings)
    return estimate


def _placed(sentence: str, where: Array, reps: int | None) -> str:
    """Say in how many runs the warning arose and, if there are several, for which quantities."""
    quantities: Any = where.any(axis=0)
    if len(quantities) > 1 and CONCERNS not in sentence:
        which = ", ".join(map(str, np.flatnonzero(quantities)))
        sentence += CONCERNS + ("every quantity." if quantities.all() else f"quantity [{which}].")
    runs = where.any(axis=1).sum()
    return sentence if reps is None else f"In {runs:,} of {reps:,} runs: {sentence}"
