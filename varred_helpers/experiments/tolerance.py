"""Grow n until the confidence interval is as narrow as asked."""

import math

import numpy as np

from ..error_bars import reasons
from ..error_bars.own_estimators import run_estimator
from ..inputs.arguments import Seed, count, fraction, generator, positive
from ..results import progress
from ..results.estimate import Estimate, Estimator, amended, half_width, quiet

# Aiming inside the tolerance makes a stop that owes to a lucky small error bar rarer.
AIM = 0.8
# An error of exactly zero may only mean that a rare event was missed, so it must last this long.
EXACT_N = 500_000
LEAST_GROWTH, MOST_GROWTH = 1.5, 16


def run_until(
    estimator: Estimator,
    abs_tol: float | None = None,
    rel_tol: float | None = None,
    level: float = 0.95,
    max_n: int = 10_000_000,
    rng: Seed = None,
    *,
    start_n: int = 1000,
) -> Estimate:
    """Run an estimator with ever larger n, until its interval is within a tolerance.

    Each round draws afresh, with an n chosen from how fast the error
    has been falling. Success needs a narrow enough interval, and no warning in that round or
    the one before, so there are always at least two rounds. An error of exactly zero is
    believed only from half a million evaluations, or an eighth of `max_n`.

    Parameters
    ----------
    estimator : callable
        ``(n, *, rng, reps)``, such as ``partial(vr.stratified, f, dist)``.
    abs_tol, rel_tol : float, optional
        The half-width wanted, outright or as a share of the estimate. If both are given,
        meeting either is enough. With several quantities, each must meet it.
    level : float
        The confidence level of the interval.
    max_n : int
        The most evaluations to spend, over all rounds.
    rng : int or numpy.random.Generator, optional
        A seed, or the generator to draw from.
    start_n : int
        The budget of the first round, or a third of `max_n` if that is less.

    Returns
    -------
    Estimate
        That of the last finished round, with ``.n`` counting all rounds, and the further
        diagnostics ``"converged"``, ``"rounds"`` and ``"final_n"``. At `max_n`, or when
        interrupted after the first round, it carries a warning and has not converged.

    Examples
    --------
    >>> from functools import partial
    >>> estimate = vr.run_until(partial(vr.stratified, np.exp, stats.uniform()), 1e-6, rng=1)
    >>> estimate.diagnostics["converged"], round(estimate.value, 5)
    (True, 1.71828)
    """
    if abs_tol is None and rel_tol is None:
        raise ValueError("Give abs_tol, rel_tol or both.")
    absolute = 0 if abs_tol is None else positive(abs_tol, "abs_tol")
    relative = 0 if rel_tol is None else positive(rel_tol, "rel_tol")
    level = fraction(level, "level")
    max_n = count(max_n, "max_n", least=6)
    n = min(count(start_n, "start_n"), max_n // 3)
    stream = generator(rng)

    rounds: list[Estimate] = []
    doubles = False
    verdict: tuple[str, ...] = (reasons.OUT_OF_BUDGET.format(max_n),)
    try:
        with quiet(), progress.task():
            while True:
                so_far = f"{rounds[-1]:short} so far, " if rounds else ""
                progress.report(f"{so_far}trying n = {n:,}")
                rounds.append(run_estimator(estimator, "estimator", n, stream, None))
                excess = _excess(rounds[-1], absolute, relative, level)
                trusted = len(rounds) > 1 and not any(r.warnings for r in rounds[-2:])
                if not np.all(rounds[-1].std_error) and rounds[-1].n < min(EXACT_N, max_n / 8):
                    excess = math.inf
                if excess <= 1 and trusted:
                    verdict = ()
                    break
                growth = _growth(rounds, excess)
                # One that spends much less than it is given, like Sobol's, needs whole doublings.
                doubles = doubles or rounds[-1].n < 0.95 * n
                growth = 2 ** math.ceil(math.log2(growth) - 1e-9) if doubles else growth
                n = min(2 * math.ceil(rounds[-1].n * growth / 2), max_n - sum(r.n for r in rounds))
                if n <= rounds[-1].n:  # a round this small would add nothing
                    break
    except KeyboardInterrupt:
        if not rounds:
            raise
        verdict = (reasons.INTERRUPTED,)

    history = {"converged": not verdict, "rounds": len(rounds), "final_n": rounds[-1].n}
    return amended(rounds[-1], sum(r.n for r in rounds), verdict, history)


def _excess(estimate: Estimate, absolute: float, relative: float, level: float) -> float:
    """How many times too wide the interval is, for the worst quantity."""
    reach = np.asarray(half_width(estimate, level))
    if np.isnan(reach).any() and not estimate.warnings:
        raise ValueError("estimator gives no standard error, so no tolerance can be judged.")
    wanted = np.maximum(absolute, relative * np.abs(estimate.value))
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.where(reach == 0, 0, reach / wanted).max())


def _growth(rounds: list[Estimate], excess: float) -> float:
    """The factor in n that should bring the interval inside the tolerance."""
    last = rounds[-1]
    if last.warnings or not math.isfinite(excess):
        return 4
    rate = 0.5
    if len(rounds) > 1 and last.n > rounds[-2].n:
        before, after = np.max(rounds[-2].std_error), np.max(last.std_error)
        if before > 0 and after > 0:
            rate = np.clip(math.log(before / after) / math.log(last.n / rounds[-2].n), 0.5, 1.5)
    # Until two rounds have shown the rate, a long step could overshoot by far.
    most = MOST_GROWTH if len(rounds) > 1 else MOST_GROWTH / 2
    return max(min(excess / AIM, most**rate) ** (1 / rate), LEAST_GROWTH)
