"""Checks on Markov chains, given as deviations of shape (1, k, chains, steps)."""

import numpy as np

from ..inputs.arguments import Array
from . import reasons
from .alarms import judge_terms
from .centered import Centered
from .dependence import autocorrelation_time, autocovariance
from .replication import Summary


def judge_chains(summary: Summary, y: Centered, chains: Array) -> None:
    ess = summary.diagnostics["ess"]
    steps = chains.shape[-1]
    disagree = False
    if "r_hat" in summary.diagnostics:
        # Chance alone lifts R-hat above 1 by about τ / steps, with τ that of a single chain.
        tau_of_one = autocorrelation_time(chains[..., None, :])[0].mean(axis=-1)
        disagree = summary.diagnostics["r_hat"] > 1 + np.clip(5 * tau_of_one / steps, 0.01, 0.1)
    summary.flag(reasons.STUCK, (np.ptp(chains, axis=-1) == 0).all(axis=-1))
    summary.flag(reasons.CHAINS_DISAGREE, disagree)
    summary.flag(reasons.TOO_SHORT, ~(y.flat | disagree) & (ess < min(100, y.n / 5)))
    if steps >= 100:
        _judge_start(summary, chains.mean(axis=-2))
        _judge_interleaving(summary, chains)
    judge_terms(summary, y, independence=np.minimum(ess / y.n, 1))


def _judge_start(summary: Summary, chain: Array) -> None:
    n = chain.shape[-1]
    start, half = chain[..., : n // 10], chain[..., n // 2 :]
    long_run_variance = half.var(axis=-1) * autocorrelation_time(half[..., None, :])[0]
    allowed = 6 * np.sqrt(long_run_variance * (10 / n + 2 / n))
    summary.flag(reasons.NOT_SETTLED, abs(start.mean(axis=-1) - half.mean(axis=-1)) > allowed)


def _judge_interleaving(summary: Summary, chains: Array) -> None:
    """In c chains flattened step by step, a draw is most like the one c places on, then 2c.

    The sum for τ has stopped long before, unless c is 2. A chain that swings to and fro has such
    peaks too, but its error bar is none too small, so batch means must confirm the harm.
    """
    steps = chains.shape[-1]
    length = int(steps**0.5)
    batches = chains[0, ..., : steps // length * length].reshape(chains.shape[1], -1, length)
    by_batches = length * batches.mean(axis=-1).var(axis=-1)
    claimed = summary.diagnostics["tau"][0] * batches.var(axis=(1, 2))
    for quantity, covariance in enumerate(autocovariance(chains).mean(axis=-2)[0]):
        lag = 1 + covariance[1 : steps // 10].argmax()
        noise = covariance[0] / np.sqrt(steps)
        peak = covariance[lag] - max(covariance[1], 0)
        too_small = by_batches[quantity] > 1.1 * claimed[quantity]
        if too_small and lag > 2 and peak > 5 * noise and covariance[2 * lag] > noise:
            summary.flag(reasons.INTERLEAVED.format(lag), np.arange(chains.shape[1]) == quantity)
