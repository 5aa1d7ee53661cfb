"""Stratified sampling: estimate the mean in each stratum, and weight it by its probability."""

from typing import Any

import numpy as np

from ..error_bars import Arrays, Summary, alarms, replicate
from ..error_bars.replication import by_replication, in_chunks
from ..error_bars.stratified_means import Strata, allow_for_steps, stratified_mean
from ..inputs.arguments import Array, Seed, count
from ..inputs.distributions import as_distribution
from ..inputs.integrand import Function, Integrand
from ..results.estimate import Estimate
from . import stratified_allocation as design


def stratified(
    f: Function,
    dist: Any,
    n: int,
    strata: Any = None,
    allocation: Any = "proportional",
    *,
    rng: Seed = None,
    reps: int | None = None,
) -> Estimate:
    """Estimate E[f(X)] by Σ aⱼ·(mean of f in stratum j), where aⱼ is its probability.

    Parameters
    ----------
    f, n, rng, reps
        As in `monte_carlo`.
    dist : distribution
        The law of X; it needs a quantile function (``ppf``). With several coordinates, the
        first one is stratified.
    strata : int or sequence of float, optional
        A number of equally likely strata, or their edges as values of x (which needs a
        ``cdf``; the ends of the support are added if left out). By default n/2 strata, or
        n/20 for Neyman allocation, or one for each given count.
    allocation : {"proportional", "neyman"} or sequence of int
        How many points each stratum gets: in proportion to aⱼ, in proportion to aⱼσⱼ, or
        as given, adding up to n. Each gets at least two. For Neyman allocation a pilot
        estimates σⱼ from a tenth of n (2 to 200 points a stratum). It counts in n, but is
        left out of the estimate, which it would bias. A stratum whose pilot shows no variation
        is given the pooled variance.

    Returns
    -------
    Estimate
        With the diagnostics ``"pareto_k"`` and ``"counts"`` (points per stratum, without the
        pilot; left out when there are replications and over 100 strata). Its interval has
        Satterthwaite's degrees of freedom, which are few when few strata carry the variance.
        With 20 or more strata of under 10 points, a large step between neighbors widens it.

    Examples
    --------
    >>> vr.stratified(np.exp, stats.uniform(), 10_000, strata=10, rng=1)
    1.71867 ± 0.00052 (n = 10,000)
    """
    f = Integrand(f)
    p = as_distribution(dist, "dist")
    n = count(n, "n")
    edges, pilot, first_counts = design.plan(strata, allocation, p, n)
    a = np.diff(edges)  # the probability of each stratum
    jumps_can_hide = not design.are_single_values(edges, p)

    def draw(counts: Array, rng: np.random.Generator) -> Strata:
        stratum = design.stratum_of_each_point(counts)

        def evaluate(part: slice) -> Arrays:
            j = stratum[part]
            u = rng.random((len(j), p.dimension))
            u[:, 0] = edges[j] + a[j] * u[:, 0]  # squeezed into its stratum
            return [f(p.quantile(u))]

        return Strata(by_replication(in_chunks(len(stratum), evaluate)[0], len(counts)), counts)

    def run(rows: int, rng: np.random.Generator) -> Summary:
        counts = np.broadcast_to(first_counts, (rows, len(a)))
        if pilot:
            counts = design.neyman_counts(a, draw(counts, rng).variances, n - pilot)
        values = draw(counts, rng)
        summary = stratified_mean(values, a)  # Σ aⱼ·meanⱼ, with variance Σ aⱼ²σⱼ²/nⱼ
        alarms.judge_terms(summary, values.y)
        if jumps_can_hide:
            allow_for_steps(summary, values, a)
        alarms.judge_values(summary, values.y, f, jumps=jumps_can_hide)
        if reps is None or len(a) <= 100:
            summary.diagnostics["counts"] = counts[..., None]
        return summary

    return replicate(run, n, rng, reps)
