"""Lets a plain function of n and rng stand wherever an estimator is wanted."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..inputs.arguments import Seed, count, generator, real_array
from ..results import progress
from ..results.estimate import Estimate, Estimator, quiet
from . import reasons
from .replication import Summary, as_estimate, merge


def as_estimator(function: Callable[[int, np.random.Generator], Any]) -> Estimator:
    """Wrap your own ``function(n, rng)`` so that `compare` and `run_until` accept it.

    Parameters
    ----------
    function : callable
        Returns a value, a tuple ``(value, std_error)`` or an `Estimate`. It is called once
        per replication. Without a standard error, ``.std_error`` is NaN.

    Returns
    -------
    callable
        An estimator, ``(n, *, rng=None, reps=None)``.

    Examples
    --------
    >>> def mean_of_uniforms(n, rng):
    ...     u = rng.random(n)
    ...     return u.mean(), u.std(ddof=1) / np.sqrt(n)
    >>> vr.as_estimator(mean_of_uniforms)(100, rng=1, reps=50).value.shape
    (50,)
    """
    if not callable(function):
        raise TypeError(f"Expected a function of n and rng, not {function!r:.60}.")
    call = with_positional_rng(function)

    def estimator(n: int, *, rng: Seed = None, reps: int | None = None) -> Estimate:
        n = count(n, "n", least=1)
        stream = generator(rng)
        reps = None if reps is None else count(reps, "reps", least=1)
        untouched = repr(stream.bit_generator.state)
        runs = []
        with quiet(), progress.task():
            for done in range(reps or 1):
                progress.report(f"{done:,} of {reps:,} replications" if reps else "")
                runs.append(_read_result(call(n, stream), n))
        spent = round(sum(run.n for run in runs) / len(runs))
        whole = merge([_as_summary(run) for run in runs])
        ignored_rng = len(runs) > 1 and repr(stream.bit_generator.state) == untouched
        whole.flag(reasons.SAME_RUNS, ignored_rng and (whole.value == whole.value[0]).all())
        return as_estimate(whole, spent, reps)

    return estimator


def with_positional_rng(function: Callable[..., Any]) -> Callable[[int, np.random.Generator], Any]:
    """Let the package's own estimators, which take rng by name, pass as plain functions."""
    rng = inspect.signature(function).parameters.get("rng")
    if rng and rng.kind is rng.KEYWORD_ONLY:
        return lambda n, rng: function(n, rng=rng)
    return function


def run_estimator(
    estimator: Estimator, name: str, n: int, rng: np.random.Generator, reps: int | None
) -> Estimate:
    """Call an estimator, and explain what one is if this turns out to be something else."""
    advice = (
        f"{name} must be a callable (n, *, rng, reps) that returns an Estimate. Use "
        "partial(vr.monte_carlo, f, dist) or the like, or wrap your function in vr.as_estimator."
    )
    try:
        inspect.signature(estimator).bind(n, rng=rng, reps=reps)
    except TypeError as error:
        raise TypeError(advice) from error
    estimate = estimator(n, rng=rng, reps=reps)
    if not isinstance(estimate, Estimate):
        raise TypeError(advice)
    if reps is not None and np.shape(estimate.value)[:1] != (reps,):
        raise ValueError(f"{name} ignored reps={reps}. Pass it on, or use vr.as_estimator.")
    return estimate if estimate.reps == reps else replace(estimate, reps=reps)


def _read_result(result: Any, n: int) -> Estimate:
    if isinstance(result, Estimate):
        return result
    if isinstance(result, tuple) and len(result) != 2:
        raise ValueError(f"Return a value or (value, std_error), not {len(result)} things.")
    value, error = result if isinstance(result, tuple) else (result, np.nan)
    value = real_array(value, "The estimate")
    error = real_array(error, "The standard error")
    if value.ndim > 1 or error.shape not in ((), value.shape):
        raise ValueError(
            f"The estimate has shape {value.shape} and its standard error {error.shape}, "
            "but each must be one number, or one per quantity."
        )
    return Estimate(value, np.broadcast_to(error, value.shape), n)


def _as_summary(run: Estimate) -> Summary:
    value, error, dof = (np.reshape(x, (1, -1)) for x in (run.value, run.std_error, run.dof))
    alarms = dict.fromkeys(run.warnings, np.ones(value.shape, bool))
    return Summary(value, error, dof, alarms=alarms)
