"""Plain Monte Carlo: the mean of f over independent draws."""

from typing import Any

from numpy.random import Generator

from ..error_bars import Arrays, Centered, Summary, alarms, means, replicate, sample
from ..inputs.arguments import Seed, count
from ..inputs.distributions import as_distribution
from ..inputs.integrand import Function, Integrand
from ..results.estimate import Estimate


def monte_carlo(
    f: Function, dist: Any, n: int, *, rng: Seed = None, reps: int | None = None
) -> Estimate:
    """Estimate E[f(X)] by the mean of f over n independent draws.

    Parameters
    ----------
    f : callable
        Takes a batch of points, shape (m,) or (m, d), and returns shape (m,), or (m, k)
        for k quantities.
    dist : distribution
        The law of X: a SciPy distribution, a list of one-dimensional ones for independent
        coordinates, or your own object with ``rvs(size, random_state)``.
    n : int
        The budget of evaluations of f, at most 50 million.
    rng : int or numpy.random.Generator, optional
        A seed, or the generator to draw from.
    reps : int, optional
        Repeat the whole experiment this many times, independently.

    Returns
    -------
    Estimate
        With the diagnostic ``"pareto_k"``, which is NaN below 200 terms.

    Examples
    --------
    >>> vr.monte_carlo(lambda x: 4 * np.sqrt(1 - x**2), stats.uniform(), 10_000, rng=1)
    3.1336 ± 0.0090 (n = 10,000)
    """
    f = Integrand(f)
    p = as_distribution(dist, "dist")
    n = count(n, "n")

    def draw(m: int, rng: Generator) -> Arrays:
        return [f(p.draw(m, rng))]

    def run(rows: int, rng: Generator) -> Summary:
        y = Centered(*sample(draw, rows, n, rng))
        summary = means.sample_mean(y)  # Σ y / n, and s / √n
        alarms.judge_terms(summary, y)
        alarms.judge_values(summary, y, f)
        return summary

    return replicate(run, n, rng, reps)
