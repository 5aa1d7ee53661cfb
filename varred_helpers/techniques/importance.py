"""Importance sampling: draw from a proposal q, and weight each draw by p/q."""

from typing import Any

import numpy as np

from ..error_bars import Arrays, Summary, alarms, replicate, sample
from ..error_bars.beyond_sample import Tails
from ..error_bars.support import IntegrandSupport, probe
from ..error_bars.weighted_means import normalized_mean, unnormalized_mean
from ..inputs.arguments import Seed, count
from ..inputs.density_ratio import log_ratio
from ..inputs.distributions import as_pair
from ..inputs.integrand import Function, Integrand
from ..results.estimate import Estimate


def importance(
    f: Function, target: Any, proposal: Any, n: int, *, rng: Seed = None, reps: int | None = None
) -> Estimate:
    """Estimate E[f(X)] under the target p by the mean of f·p/q over draws from q.

    Parameters
    ----------
    f, n, rng, reps
        As in `monte_carlo`. f is never called outside the target's support.
    target : distribution or callable
        p, or a function that returns its normalized log density.
    proposal : distribution
        q, which must be positive wherever f·p is not zero. If q misses part of p, up to 16
        of the n evaluations go to checking that f is zero there.

    Returns
    -------
    Estimate
        With the diagnostics ``"pareto_k"`` (of the terms f·p/q), ``"ess"`` (of the weights)
        and ``"log_z"`` (the log of the mean weight).

    Examples
    --------
    >>> vr.importance(lambda z: z > 6, stats.norm(), stats.norm(6, 1), 10_000, rng=1)
    (9.67 ± 0.26)e-10 (n = 10,000)
    """
    f = Integrand(f)
    p, q = as_pair(target, proposal)
    n = count(n, "n")
    gap, doubts = probe(p, q, must_cover=False)
    support = IntegrandSupport(f, p, gap, n)
    tails = Tails(p, q, n)

    def draw(m: int, rng: np.random.Generator) -> Arrays:
        x = q.draw(m, rng)  # draw from q
        log_w = log_ratio(p, q, x)  # weigh by w = p / q
        return f.only_where(log_w > -np.inf, x), log_w, tails.places(x)

    def run(rows: int, rng: np.random.Generator) -> Summary:
        values, log_w, x = sample(draw, rows, n - support.cost, rng)
        summary = unnormalized_mean(values, log_w)  # average, Σ w f / n, and judge the terms
        support.judge(summary, values, tails.weight_changes)  # and whether q covers f·p
        tails.judge(summary, x, log_w, values)  # and what w does beyond the sample
        alarms.judge_integers(summary, f)
        return summary

    return replicate(run, n, rng, reps, doubts)


def self_normalized(
    f: Function, target: Any, proposal: Any, n: int, *, rng: Seed = None, reps: int | None = None
) -> Estimate:
    """Estimate E[f(X)] under the target by Σ w f / Σ w, where w = p/q at draws from q.

    Parameters
    ----------
    f, n, rng, reps
        As in `monte_carlo`. f is never called outside the target's support.
    target : distribution or callable
        p, or a function that returns its log density up to any constant.
    proposal : distribution
        q, which must be positive wherever p is.

    Returns
    -------
    Estimate
        With the diagnostics ``"ess"``, ``"log_z"`` (the log of the mean weight, which
        estimates the target's constant) and ``"pareto_k"`` (the larger of those of the
        weights and of the terms w·(f - I)).

    Examples
    --------
    >>> vr.self_normalized(np.square, lambda x: -(x**2) / 2, stats.norm(0, 2), 10_000, rng=1)
    1.017 ± 0.011 (n = 10,000)
    """
    f = Integrand(f)
    p, q = as_pair(target, proposal)
    n = count(n, "n")
    _, doubts = probe(p, q)
    tails = Tails(p, q, n)

    def draw(m: int, rng: np.random.Generator) -> Arrays:
        x = q.draw(m, rng)  # draw from q
        log_w = log_ratio(p, q, x)  # weigh by w = p / q
        return f.only_where(log_w > -np.inf, x), log_w, tails.places(x)

    def run(rows: int, rng: np.random.Generator) -> Summary:
        values, log_w, x = sample(draw, rows, n, rng)
        summary = normalized_mean(values, log_w, f.known_constant)  # average, Σ w f / Σ w
        tails.judge(summary, x, log_w, values - summary.value[..., None])  # and look beyond
        alarms.judge_integers(summary, f)
        return summary

    return replicate(run, n, rng, reps, doubts)
