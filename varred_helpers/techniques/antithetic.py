"""Antithetic variates: pair each point with its mirror image."""

from typing import Any

import numpy as np

from ..error_bars import Arrays, Centered, Summary, alarms, means, replicate, sample
from ..inputs.arguments import Seed, count
from ..inputs.distributions import as_distribution
from ..inputs.integrand import Function, Integrand
from ..inputs.known_means import ControlPairs, Controls
from ..results.estimate import Estimate


def antithetic(
    f: Function,
    dist: Any,
    n: int,
    *,
    controls: ControlPairs = (),
    rng: Seed = None,
    reps: int | None = None,
) -> Estimate:
    """Estimate E[f(X)] from n/2 pairs of points, made by inversion from U and 1 - U.

    The error bar comes from the pair means, since only those are independent.

    Parameters
    ----------
    f, n, rng, reps
        As in `monte_carlo`. Both points of a pair count in n, so an odd n spends n - 1.
    dist : distribution
        The law of X. It needs a quantile function (``ppf``), or to be a multivariate normal.
    controls : list of (callable, float), optional
        Control variates, as in `control_variates`, fitted on the pair means.

    Returns
    -------
    Estimate
        With the diagnostic ``"pareto_k"``, and ``"beta"`` if there are controls.

    Examples
    --------
    >>> vr.antithetic(np.exp, stats.uniform(), 10_000, rng=1)
    1.71841 ± 0.00088 (n = 10,000)
    """
    f = Integrand(f)
    h = Controls(controls)
    p = as_distribution(dist, "dist")
    n = count(n, "n", least=2 * h.fewest_terms, why=" to measure an error") // 2 * 2

    def draw(m: int, rng: np.random.Generator) -> Arrays:
        u = rng.random((m // 2, p.dimension))
        x = p.quantile(np.stack([u, 1 - u], axis=1).reshape(m, -1))  # each beside its mirror image
        return f(x), h(x)

    def run(rows: int, rng: np.random.Generator) -> Summary:
        of_f, of_h = sample(draw, rows, n, rng)
        y = Centered(of_f)
        summary, pair_means = means.controlled_mean(y, of_h, h, group=2)  # each pair is one term
        alarms.judge_values(summary, y, f, p)
        alarms.judge_terms(summary, pair_means)
        return summary

    return replicate(run, n, rng, reps)
