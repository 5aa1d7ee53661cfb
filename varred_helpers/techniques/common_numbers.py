"""Common random numbers: compare two functions on the same draws."""

from typing import Any

from numpy.random import Generator

from ..error_bars import Arrays, Centered, Summary, alarms, means, replicate, sample
from ..inputs.arguments import Seed, count
from ..inputs.distributions import as_distribution
from ..inputs.integrand import Function, Integrand
from ..results.estimate import Estimate


def common_random_numbers(
    f: Function, g: Function, dist: Any, n: int, *, rng: Seed = None, reps: int | None = None
) -> Estimate:
    """Estimate E[f(X) - g(X)], evaluating both functions at the same n draws.

    Parameters
    ----------
    f, g : callable
        The two functions, each as in `monte_carlo`.
    dist, rng, reps
        As in `monte_carlo`.
    n : int
        The number of pairs of evaluations.

    Returns
    -------
    Estimate
        With the diagnostics ``"correlation"`` (of f and g; sharing the draws helps when it
        is positive) and ``"pareto_k"``.

    Examples
    --------
    >>> vr.common_random_numbers(np.exp, lambda u: 1 + u, stats.uniform(), 10_000, rng=1)
    0.2202 ± 0.0021 (n = 10,000)
    """
    f = Integrand(f)
    g = Integrand(g, "g")
    p = as_distribution(dist, "dist")
    n = count(n, "n")

    def draw(m: int, rng: Generator) -> Arrays:
        x = p.draw(m, rng)
        return f(x), g(x)  # the same x for both

    def run(rows: int, rng: Generator) -> Summary:
        of_f, of_g = map(Centered, sample(draw, rows, n, rng))
        differences = of_f - of_g
        summary = means.sample_mean(differences)
        summary.diagnostics["correlation"] = of_f.correlation(of_g)
        alarms.judge_terms(summary, differences)
        alarms.judge_difference(summary, f, g, of_f, p)
        return summary

    return replicate(run, n, rng, reps)
