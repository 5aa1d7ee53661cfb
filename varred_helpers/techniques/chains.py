"""Error bars for the mean of a Markov chain, whose draws are not independent."""

from typing import Any

import numpy as np

from ..error_bars import Centered, Summary, chain_alarms, dependence, replication
from ..inputs.arguments import Array, finite_array
from ..results.estimate import Estimate

SEVERAL_CHAINS = (
    "For several chains, give chain_mean chain_axis=0 with shape (chains, steps) or "
    "(chains, steps, k), or chain_axis=1 with (steps, chains) or (steps, chains, k)."
)


def chain_mean(draws: Any, *, chain_axis: int | None = None) -> Estimate:
    """Estimate a mean from Markov chains, with an error bar that allows for dependence.

    The variance of the mean is σ²τ/n, where τ = 1 + 2(ρ₁ + ρ₂ + …). The sum stops by Geyer's
    initial monotone rule. The two halves of each chain are treated as two chains, so that any
    disagreement between them raises τ.

    Parameters
    ----------
    draws : array_like, shape (steps,) or (steps, k) for one chain
        f at each step, in order, after burn-in; at least 8 steps.
    chain_axis : {0, 1}, optional
        For several chains: 0 if `draws` has shape (chains, steps), as in ArviZ, and 1 if
        (steps, chains), as in emcee. Either may have a last axis of k quantities.

    Returns
    -------
    Estimate
        From all n draws, with the diagnostics ``"tau"``, ``"ess"`` (n/τ) and ``"pareto_k"``.
        With `chain_axis`, also ``"r_hat"``: rank-normalized split R-hat, near 1 if they agree.

    Examples
    --------
    >>> independent = np.random.default_rng(1).normal(size=2000)
    >>> estimate = vr.chain_mean(np.repeat(independent, 5))
    >>> round(estimate.diagnostics["tau"])
    5
    >>> round(vr.chain_mean(independent.reshape(4, 500), chain_axis=0).diagnostics["r_hat"], 3)
    1.005
    """
    y, chains = _read(draws, chain_axis, least=8)
    tau, lags = dependence.autocorrelation_time(chains)
    tau[y.flat] = y.n
    # Each lag in the sum adds noise to τ, and so takes degrees of freedom from the interval.
    dof = np.maximum(y.n / (2 * lags + 1), 1)
    summary = Summary(y.mean, y.std_error() * np.sqrt(tau), dof, {"ess": y.n / tau, "tau": tau})
    if chain_axis is not None:
        summary.diagnostics["r_hat"] = dependence.r_hat(y.values.reshape(chains.shape))
    chain_alarms.judge_chains(summary, y, chains)
    return replication.as_estimate(summary, y.n)


def autocorrelation(draws: Any) -> Array:
    """The sample autocorrelation of a chain at the lags 0, 1, …, n - 1.

    Parameters
    ----------
    draws : array_like, shape (n,) or (n, k)
        The chain, in order.

    Returns
    -------
    ndarray
        Of the same shape, starting at 1. All ones for a chain that never moves.

    Examples
    --------
    >>> vr.autocorrelation([1, -1, 1, -1]).round(2)
    array([ 1.  , -0.75,  0.5 , -0.25])
    """
    y, _ = _read(draws, None, least=2)
    covariance = dependence.autocovariance(y.deviations[0]).T
    rho = np.divide(covariance, covariance[0], np.ones_like(covariance), where=covariance[0] > 0)
    return rho.reshape(np.shape(draws))


def _read(draws: Any, chain_axis: int | None, least: int) -> tuple[Centered, Array]:
    """All the draws pooled, and their deviations in the shape (1, k, chains, steps)."""
    if chain_axis not in (None, 0, 1):
        raise ValueError(f"chain_axis cannot be {chain_axis!r}. {SEVERAL_CHAINS}")
    given = finite_array(draws, "draws")
    values = given[None] if chain_axis is None else given
    shaped = values.ndim in (2, 3) and values.size > 0
    if shaped:
        values = np.atleast_3d(values.swapaxes(0, int(chain_axis or 0))).transpose(2, 0, 1)
    if not shaped or values.shape[-1] < max(least, max(values.shape) / 10):
        raise ValueError(
            f"draws has shape {given.shape}, but one chain needs one row per step, and at least "
            f"{least} steps: shape (steps,) or (steps, k). {SEVERAL_CHAINS}"
        )
    y = Centered(values.reshape(1, len(values), -1))
    return y, y.deviations.reshape(1, *values.shape)
