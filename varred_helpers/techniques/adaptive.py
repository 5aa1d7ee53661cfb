"""Repairs for importance sampling: fit the proposal, defend it, or smooth its weights."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special, stats

from ..error_bars import reasons, tails
from ..error_bars.own_estimators import as_estimator
from ..inputs import arguments
from ..inputs.arguments import Array, Seed, count, fraction, generator, number
from ..inputs.density_ratio import log_ratio
from ..inputs.distributions import as_distribution, as_pair
from ..inputs.integrand import Function, Integrand
from ..results.estimate import Estimate, amended, quiet
from .importance import importance

FITTING_SHARE = 0.05
MOST_LEVELS = 15


def cross_entropy(
    score: Function,
    threshold: float,
    target: Any,
    fit: Callable[[Array, Array], Any],
    n: int,
    *,
    elite: float = 0.1,
    rng: Seed = None,
    reps: int | None = None,
) -> Estimate:
    """Estimate P(score(X) > threshold) with a proposal fitted level by level.

    Each level spends a twentieth of n on draws from the current proposal, and fits the next
    proposal to the highest-scoring ones, weighted by p/q. Once those pass the threshold, or
    after 15 levels, the rest of n goes to a fresh importance sample.

    Parameters
    ----------
    score : callable
        Takes a batch of points and returns one number for each.
    threshold : float
        The event is ``score(x) > threshold``.
    target : distribution
        The law of X, and the first proposal.
    fit : callable
        ``fit(x, weights)`` returns the distribution that best fits the weighted points.
        The weights add up to 1.
    n : int
        The budget of evaluations of `score`, fitting included.
    elite : float
        The share of each level's draws that the next proposal is fitted to.
    rng, reps
        As in `monte_carlo`. Each replication fits its own proposal, so they run one by one.

    Returns
    -------
    Estimate
        A single run has the diagnostics of `importance`, and also ``"levels"``,
        ``"fitting_cost"`` and the last ``"proposal"``.

    Examples
    --------
    >>> fit = lambda x, weights: stats.norm(weights @ x, 1)
    >>> vr.cross_entropy(lambda z: z, 6, stats.norm(), fit, 10_000, rng=1)
    (9.30 ± 0.27)e-10 (n = 10,000)
    """
    score = Integrand(score, "score")
    p = as_distribution(target, "target")
    threshold = number(threshold, "threshold")
    elite = fraction(elite, "elite")
    n = count(n, "n", least=round(2 / (FITTING_SHARE * elite)), why=" to fit a proposal")
    batch = int(FITTING_SHARE * n)

    def run(n: int, rng: np.random.Generator) -> Estimate:
        proposal = p
        levels = [-np.inf]
        while levels[-1] < threshold and len(levels) <= MOST_LEVELS:
            x, log_w = _weighted_draws(p, proposal, batch, rng)
            scores = score(x)[:, 0]
            levels.append(min(float(np.quantile(scores, 1 - elite)), threshold))
            best = scores >= levels[-1]
            proposal = fit(x[best], special.softmax(log_w[best]))
        cost = batch * (len(levels) - 1)
        with quiet():
            final = importance(lambda x: score(x) > threshold, p, proposal, n - cost, rng=rng)
        doubts = [reasons.NOT_REACHED] if levels[-1] < threshold else []
        found = {"levels": np.array(levels[1:]), "fitting_cost": cost, "proposal": proposal}
        return amended(final, n, doubts, found)

    return run(n, generator(rng)) if reps is None else as_estimator(run)(n, rng=rng, reps=reps)


def _weighted_draws(target: Any, fitted: Any, m: int, rng: Any) -> tuple[Array, Array]:
    """Those of m draws from the fitted proposal that lie in p's support, and their log weights."""
    p, q = as_pair(target, fitted, "What fit returns")
    x = q.draw(m, rng)
    log_w = log_ratio(p, q, x)
    if log_w.max() == -np.inf:
        raise ValueError("fit returned a distribution whose draws all miss the target.")
    return x[log_w > -np.inf], log_w[log_w > -np.inf]


class DefensiveMixture:
    """share·p + (1 - share)·q, with the methods ``rvs`` and ``logpdf``; see `defensive`."""

    def __init__(self, target: Any, proposal: Any, share: float) -> None:
        self._target = as_distribution(target, "target")  # refuses a mere function
        self._proposal = as_pair(target, proposal)[1]
        self._share = fraction(share, "share")

    def rvs(self, size: int, random_state: Seed = None) -> Array:
        rng = generator(random_state)
        from_target = rng.binomial(size, self._share)
        sizes = {self._target: from_target, self._proposal: size - from_target}
        return rng.permutation(np.concatenate([d.draw(m, rng) for d, m in sizes.items() if m]))

    def logpdf(self, x: Any) -> Array:
        return np.logaddexp(
            np.log(self._share) + self._target.log_density(np.atleast_1d(x)),
            np.log1p(-self._share) + self._proposal.log_density(np.atleast_1d(x)),
        )


def defensive(target: Any, proposal: Any, share: float = 0.1) -> DefensiveMixture:
    """Mix some of the target into a proposal, so that no weight can exceed 1/share.

    Parameters
    ----------
    target, proposal : distribution
        p and q. Both must be distributions that can be drawn from.
    share : float
        The probability that a draw comes from p.

    Returns
    -------
    distribution
        To pass as a proposal.

    Examples
    --------
    >>> p = stats.t(3)
    >>> vr.importance(np.abs, p, vr.defensive(p, stats.norm(), 0.5), 10_000, rng=1)
    1.087 ± 0.018 (n = 10,000)
    """
    return DefensiveMixture(target, proposal, share)


def pareto_smooth(log_weights: Any) -> Array:
    """Replace the largest weights by the quantiles of a Pareto tail fitted to them.

    This lowers the variance and adds bias. Judge reliability by the Pareto k of the raw
    weights: smoothing cannot supply draws from a region that was never visited.

    Parameters
    ----------
    log_weights : array_like, shape (n,), (n, 1) or (reps, n)
        log(p/q) at each draw.

    Returns
    -------
    ndarray
        Log weights on the same scale, none above the largest raw one. Unchanged if the tail
        is too short or too tied to fit.

    Examples
    --------
    >>> raw = np.random.default_rng(1).normal(size=1000)
    >>> int((vr.pareto_smooth(raw) != raw).sum()) <= 3 * 1000**0.5
    True
    """
    smoothed = np.array(arguments.real_array(log_weights, "log_weights"))
    if smoothed.ndim not in (1, 2) or smoothed.size == 0:
        raise ValueError(f"log_weights must have shape (n,) or (reps, n), not {smoothed.shape}.")
    arguments.refuse(~(smoothed < np.inf), smoothed, "log_weights")
    for row in np.atleast_2d(arguments.along_last_axis(smoothed)):
        largest = row.max()
        weights = np.exp(row - largest) if largest > -np.inf else np.zeros_like(row)
        order = weights.argsort()
        shape, scale, size = tails.fit_upper_tail(weights)
        if np.isfinite(shape):
            excess = stats.genpareto.ppf((np.arange(size) + 0.5) / size, shape, scale=scale)
            tail = np.minimum(weights[order[-size - 1]] + excess, 1)
            row[order[-size:]] = largest + np.log(tail)
    return smoothed
