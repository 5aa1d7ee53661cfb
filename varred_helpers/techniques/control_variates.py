"""Control variates: subtract from f what functions of known mean can explain."""

from typing import Any

import numpy as np

from ..error_bars import Arrays, Centered, Summary, alarms, means, replicate, sample
from ..inputs.arguments import Seed, count
from ..inputs.distributions import as_distribution
from ..inputs.integrand import Function, Integrand
from ..inputs.known_means import ControlPairs, Controls
from ..results.estimate import Estimate


def control_variates(
    f: Function,
    dist: Any,
    n: int,
    controls: ControlPairs,
    beta: Any = None,
    *,
    rng: Seed = None,
    reps: int | None = None,
) -> Estimate:
    """Estimate E[f(X)] by the mean of f - β·(h - E h) over independent draws.

    Parameters
    ----------
    f, dist, n, rng, reps
        As in `monte_carlo`. Evaluations of the controls are not counted in n.
    controls : list of (callable, float)
        Pairs ``(h, mean_of_h)``. An h that returns c columns takes c means.
    beta : float or array_like, optional
        One coefficient per control. By default they are fitted by least squares on the same
        draws, which adds a bias of order 1/n.

    Returns
    -------
    Estimate
        With the diagnostics ``"beta"`` (one entry per control) and ``"pareto_k"``.

    Examples
    --------
    >>> vr.control_variates(np.exp, stats.uniform(), 10_000, [(lambda u: u, 0.5)], rng=1)
    1.71875 ± 0.00063 (n = 10,000)
    """
    f = Integrand(f)
    h = Controls(controls, beta)
    p = as_distribution(dist, "dist")
    n = count(n, "n", least=h.fewest_terms, why=" to fit the controls")

    def draw(m: int, rng: np.random.Generator) -> Arrays:
        x = p.draw(m, rng)  # draw from p
        return f(x), h(x)

    def run(rows: int, rng: np.random.Generator) -> Summary:
        of_f, of_h = sample(draw, rows, n, rng)
        y = Centered(of_f)
        fit = means.Regression(y, of_h, h)  # β = Cov(f, h) / Var(h), unless it is given
        value = y.mean - np.vecdot(fit.beta.mT, fit.error_of_h)  # average f - β·(h - E h)
        summary = fit.judged(value)  # its error is that of what h leaves unexplained
        alarms.judge_values(summary, y, f, p)
        alarms.judge_terms(summary, fit.residuals)
        return summary

    return replicate(run, n, rng, reps)
