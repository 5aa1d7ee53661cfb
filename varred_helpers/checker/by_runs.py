"""Checks a student's estimator by what it does over many runs, not by its digits."""

import traceback
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..inputs.arguments import Seed, count, generator, number
from ..inputs.counting import Counted
from ..results.estimate import is_ours, quiet
from ..results.formatting import say
from .grading import Goal
from .trial_runs import Refusal, try_out

NOT_ATTEMPTED = "Not attempted yet. Make the function return your estimate, then run this again."


@dataclass(frozen=True)
class Verdict:
    """The outcome of `check`: `passed`, and the `message` that was printed. True if passed."""

    passed: bool
    message: str

    def __bool__(self) -> bool:
        return self.passed

    def _ipython_display_(self) -> None:
        """Show nothing at the end of a cell, since `check` has printed the message."""


def counted(f: Callable[..., Any], cost: Callable[..., float] | None = None) -> Counted:
    """Wrap f so that `check` can see how many evaluations an estimator really spends.

    Parameters
    ----------
    f : callable
        A function of any arguments. Each number that it returns counts as one evaluation.
    cost : callable, optional
        Takes the same arguments as f, and returns what that call costs. Give it when f
        returns several numbers for each point, or when the cost is a simulation's steps.
        If it does not take a keyword that f was called with, it gets the arguments in f's order.

    Returns
    -------
    callable
        Behaves like f, and keeps a running total in ``.evaluations``.

    Examples
    --------
    >>> f = vr.counted(np.exp)
    >>> _ = f(np.zeros(5))
    >>> f.evaluations
    5
    >>> paths = vr.counted(lambda steps: steps.cumsum(axis=1), cost=len)
    >>> _ = paths(np.ones((5, 12)))
    >>> paths.evaluations
    5
    """
    return Counted(f, cost)


def check(
    estimator: Callable[..., Any],
    truth: float,
    target_variance: float,
    *,
    n: int = 1000,
    reps: int = 1000,
    cost: Counted | list[Counted] | None = None,
    rng: Seed = 0,
) -> Verdict:
    """Run your estimator many times, and print whether it is right, efficient and honest.

    It passes if it shows no bias, if its variance at equal cost is not clearly above the
    target, and if its standard error, when it returns one, matches its real scatter. An
    exception in the estimator is printed with its traceback, and does not stop the notebook.
    While the verdict is in doubt, the runs are doubled. A slow estimator is judged on the runs
    that fit in 25 seconds, if there are 250 of them.

    Parameters
    ----------
    estimator : callable
        ``estimator(n, rng)`` returns a value, a pair ``(value, std_error)`` or an `Estimate`.
        Returning ``None`` or ``...`` means that it has not been attempted.
    truth : float
        The exact answer.
    target_variance : float
        The n × Var(estimate) to match or beat.
    n : int
        The budget of one run.
    reps : int
        The runs before the first look. Up to 16 times as many are made in all. The default
        catches 1.25 times the target, and a standard error that is 10% off. A quarter of
        it catches faults that are twice as large.
    cost : callable or list of callables, optional
        The exercise's f, wrapped by `counted`. Its evaluations are then the cost, not n.
    rng : int or numpy.random.Generator
        The seed is fixed by default, so that the same code gets the same verdict.

    Returns
    -------
    Verdict
        True if the estimator passed.

    Examples
    --------
    >>> verdict = vr.check(lambda n, rng: rng.random(n).mean(), 1 / 2, 1 / 12)
    ✓ No sign of bias in 1,000 runs.
    The variance at equal cost, 0.0811, meets the target of 0.0833, to within 10%.
    """
    truth = number(truth, "truth")
    target = number(target_variance, "target_variance")
    n, reps = count(n, "n", least=1), count(reps, "reps", least=100)
    if target < 0:
        raise ValueError(f"target_variance must not be negative, but is {target}.")
    goal = Goal(truth, target, n=n, reps=reps, needs_std_error=False, least_share_of_n=0.01)
    return examine(estimator, goal, cost, rng)


def examine(estimator: Any, goal: Goal, cost: Any = None, rng: Seed = 0) -> Verdict:
    costs = [] if cost is None else list(cost) if isinstance(cost, list | tuple) else [cost]
    if not all(isinstance(f, Counted) for f in costs):
        raise TypeError("cost must be a function wrapped by vr.counted.")
    if not callable(estimator):
        return tell(False, "Pass the function itself, by its name alone, and not its result.")
    stream = generator(rng)
    try:
        with quiet():
            grader = try_out(estimator, goal, costs, stream)
        return tell(grader.passed, grader.message)
    except NotImplementedError:
        return tell(False, NOT_ATTEMPTED, mark=False)
    except Refusal as refusal:
        return tell(False, str(refusal))
    except Exception as error:
        return tell(False, f"Your estimator raised an error.\n{_own_traceback(error)}")


def tell(passed: bool, message: str, mark: bool = True) -> Verdict:
    message = f"{'✓' if passed else '✗'} {message}" if mark else message
    say(message)
    return Verdict(passed, message)


def _own_traceback(error: Exception) -> str:
    """The traceback from the first frame that is the student's."""
    frames = error.__traceback__
    while frames and is_ours(frames.tb_frame):
        frames = frames.tb_next
    return "".join(traceback.format_exception(type(error), error, frames)).rstrip()
