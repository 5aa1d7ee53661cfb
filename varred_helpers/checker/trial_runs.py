"""Runs a student's estimator many times, until what it returns and spends can be graded."""

import io
import math
from collections.abc import Callable
from contextlib import redirect_stdout
from copy import deepcopy
from time import monotonic
from typing import Any

import numpy as np

from ..error_bars.own_estimators import with_positional_rng
from ..inputs.arguments import real_array
from ..inputs.counting import Counted, time_limit
from ..results import progress
from ..results.estimate import Estimate
from .grading import Goal, Grader, Runs

# A check stops after this long. A large n × reps is given longer, at a vectorized pace.
SECONDS, SECONDS_PER_DRAW = 25, 5e-6
# When time runs out, fewer runs than this are too few for a verdict.
ENOUGH_RUNS = 250
# The multiples of reps at which the runs are looked at. Only heavy tails need the last.
LOOKS = 1, 2, 4, 8, 16


class Refusal(Exception):
    """The reason why an answer's runs cannot be graded."""


def try_out(estimator: Any, goal: Goal, costs: list[Counted], rng: np.random.Generator) -> Grader:
    """Grade the goal's first runs, and then more for as long as the verdict is in doubt."""
    call = with_positional_rng(estimator)
    seconds = max(SECONDS, SECONDS_PER_DRAW * goal.n * goal.reps)
    enough = min(goal.reps, ENOUGH_RUNS)
    started = monotonic()
    try:
        with time_limit(seconds / 5):
            first = call(goal.n, deepcopy(rng))  # the only run whose printing is shown
    except TimeoutError:
        raise Refusal("One run takes too long. Does its loop ever end? If so, vectorize.") from None
    with redirect_stdout(io.StringIO()) as printed, progress.task():
        again = call(goal.n, rng)
        if again is None and printed.getvalue():
            raise Refusal("Does your function return its result? Printing it is not enough.")
        repeatable = np.allclose(_read(first), _read(again), rtol=1e-9, atol=0)
        own_count = first.n if isinstance(first, Estimate) else goal.n
        before = sum(f.evaluations for f in costs)
        results: list[list[float]] = []
        for wanted in (goal.reps * multiple for multiple in LOOKS):
            for done in range(len(results), wanted):
                # Give up early on a pace that will not reach enough runs.
                if monotonic() - started > seconds * min(max(done / enough, 0.2), 1):
                    break
                progress.report(f"{done:,} of {wanted:,} runs")
                results.append(_read(call(goal.n, rng)))
            done = len(results)
            if done < enough:
                raise Refusal(
                    f"Too slow to check: it takes at least {enough} runs. Vectorize: make all the "
                    "draws in one call, and keep SciPy's distributions out of loops."
                )
            spent = (sum(f.evaluations for f in costs) - before) / done if costs else own_count
            values, *errors = np.transpose(results)
            runs = Runs(values, errors[0] if errors else None, spent, repeatable, done < wanted)
            grader = Grader(runs, goal)
            if runs.out_of_time or not grader.in_doubt:
                break
        if np.ptp(values) == 0 and not _draws_more_for_a_larger_n(call, goal.n):
            raise Refusal("Every run gave the same number. Take n draws from rng, and use them.")
    return grader


def _read(result: Any) -> list[float]:
    """One run's estimate, followed by its standard error if it gives one."""
    if isinstance(result, Estimate):
        result = result.value, result.std_error
    parts = result if isinstance(result, tuple | list) or np.ndim(result) else [result]
    if len(parts) and (parts[0] is None or parts[0] is ...):
        raise NotImplementedError
    if len(parts) not in (1, 2) or any(np.size(part) != 1 for part in parts):
        raise Refusal(
            f"Return an estimate and its standard error, not {sum(map(np.size, parts)):,} "
            "numbers. Leave out anything else. If those are the terms, take the mean."
        )
    if parts[-1] is None or parts[-1] is ...:
        raise Refusal("The standard error is still to be filled in.")
    try:
        numbers = [real_array(part, "What you return").item() for part in parts]
    except TypeError as error:
        raise Refusal(error) from None
    if not all(map(math.isfinite, numbers)):
        raise Refusal(
            "A run gave NaN or infinity. Is there a 0/0, a mean of no draws, or a log or root of "
            "a number that is not positive? Do the draws grow until they overflow?"
        )
    return numbers


def _draws_more_for_a_larger_n(call: Callable[..., Any], n: int) -> bool:
    """Tells a sampler with no variance from a constant."""
    small, large = np.random.default_rng(0), np.random.default_rng(0)
    call(n, small)
    call(2 * n, large)
    return small.random() != large.random()
