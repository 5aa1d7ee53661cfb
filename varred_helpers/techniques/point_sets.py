"""Latin hypercubes and scrambled Sobol points, with error bars from independent point sets."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from scipy.stats import qmc

from ..error_bars import Arrays, Centered, Summary, alarms, means, replicate, sample
from ..error_bars.replication import Run, in_chunks
from ..inputs.arguments import Array, Seed, count
from ..inputs.distributions import Distribution, as_distribution
from ..inputs.integrand import Function, Integrand
from ..inputs.known_means import ControlPairs, Controls
from ..results.estimate import Estimate

# Given a number of sets, their points in the unit cube, of shape (sets, dimension, size).
MakeSets: TypeAlias = Callable[[int, np.random.Generator], Array]


def latin_hypercube(
    f: Function,
    dist: Any,
    n: int,
    *,
    randomizations: int = 16,
    controls: ControlPairs = (),
    rng: Seed = None,
    reps: int | None = None,
) -> Estimate:
    """Estimate E[f(X)] from independent Latin hypercubes, which stratify every coordinate.

    Parameters
    ----------
    f, dist, n, randomizations, controls, rng, reps
        As in `quasi_monte_carlo`, except that each set has ``n // randomizations`` points.

    Returns
    -------
    Estimate
        With the diagnostic ``"pareto_k"``, and ``"beta"`` if there are controls.

    Examples
    --------
    >>> vr.latin_hypercube(lambda x: x.prod(axis=1), [stats.uniform()] * 3, 10_000, rng=1)
    0.12512 ± 0.00060 (n = 10,000)
    """
    f = Integrand(f)
    h = Controls(controls)
    p = as_distribution(dist, "dist")
    sets, size = _split_budget(n, randomizations, h)

    def hypercubes(number: int, rng: np.random.Generator) -> Array:
        # Columns are shuffled independently, so one wide hypercube is many narrow ones.
        engine = qmc.LatinHypercube(number * p.dimension, rng=rng.integers(2**63))
        return engine.random(size).T.reshape(number, p.dimension, size)

    # Average f over each set. Those means are the independent terms.
    return replicate(_mean_of_set_means(f, h, p, hypercubes, sets, size), sets * size, rng, reps)


def quasi_monte_carlo(
    f: Function,
    dist: Any,
    n: int,
    *,
    randomizations: int = 16,
    controls: ControlPairs = (),
    rng: Seed = None,
    reps: int | None = None,
) -> Estimate:
    """Estimate E[f(X)] from independently scrambled copies of a set of Sobol points.

    Parameters
    ----------
    f, rng, reps
        As in `monte_carlo`.
    dist : distribution
        The law of X. It needs a quantile function (``ppf``), or to be a multivariate normal.
    n : int
        The budget. Each set has the largest power of two points that fits in it, and the
        result's ``.n`` tells what was spent.
    randomizations : int
        The number of independent sets. Their means give the error bar. Fewer and larger
        sets are more accurate, but measure their error less well.
    controls : list of (callable, float), optional
        Control variates, as in `control_variates`. They are fitted on the means of the sets,
        since the best β for these points is not the best β for independent ones.

    Returns
    -------
    Estimate
        With the diagnostic ``"pareto_k"``, and ``"beta"`` if there are controls.

    Examples
    --------
    >>> vr.quasi_monte_carlo(lambda x: x.prod(axis=1), [stats.uniform()] * 3, 10_000, rng=1)
    0.125012 ± 0.000034 (n = 8,192)
    """
    f = Integrand(f)
    h = Controls(controls)
    p = as_distribution(dist, "dist")
    sets, most = _split_budget(n, randomizations, h)
    size = 2 ** (most.bit_length() - 1)
    sobol = qmc.Sobol(p.dimension, scramble=False).random(size)
    scrambled = partial(_nested_scramble, (sobol.T * size).astype(np.intp))

    # Average f over each scrambled copy. Those means are the independent terms.
    return replicate(_mean_of_set_means(f, h, p, scrambled, sets, size), sets * size, rng, reps)


def _nested_scramble(cells: Array, number: int, rng: np.random.Generator) -> Array:
    """Owen's scrambling: swap the halves of [0, 1) at random, then the halves of each half, …

    SciPy scrambles one set per engine, which is too slow for thousands of replications.
    """
    dimension, size = cells.shape
    # Narrow integers, filled in place, since with a cheap f this is much of the work.
    order = np.zeros((number, dimension, 1), dtype=np.min_scalar_type(size))
    while order.shape[-1] < size:
        left = 2 * order + rng.integers(2, size=order.shape, dtype=bool)
        order = np.empty((number, dimension, 2 * left.shape[-1]), left.dtype)
        order[..., ::2] = left
        order[..., 1::2] = left ^ 1
    u = rng.random(order.shape)
    u += order.reshape(number, -1).take(cells + size * np.arange(dimension)[:, None], axis=1)
    return np.divide(u, size, out=u)


def _split_budget(n: int, randomizations: int, h: Controls) -> tuple[int, int]:
    sets = count(randomizations, "randomizations", h.fewest_terms)
    return sets, count(n, "n", least=sets, why=" (one point per randomization)") // sets


def _mean_of_set_means(
    f: Integrand, h: Controls, p: Distribution, make_sets: MakeSets, sets: int, size: int
) -> Run:
    def evaluate(u: Array) -> Arrays:
        x = p.quantile(u)
        return f(x), h(x)

    def draw(m: int, rng: np.random.Generator) -> Arrays:
        u = make_sets(m // size, rng)
        if p.dimension == 1:
            u.sort()  # so that neighbors can be compared
        u = u.mT.reshape(m, p.dimension)
        return in_chunks(m, lambda part: evaluate(u[part]))

    def run(rows: int, rng: np.random.Generator) -> Summary:
        of_f, of_h = sample(draw, rows, sets * size, rng, together=size)
        y = Centered(of_f)
        summary, _ = means.controlled_mean(y, of_h, h, group=size)  # each set is one term
        alarms.judge_values(summary, y, f)
        alarms.judge_terms(summary, y)  # the points can show a heavy tail; a few set means cannot
        if p.dimension == 1:
            unexplained = of_f - summary.diagnostics["beta"].mT @ of_h if h.pairs else of_f
            alarms.allow_for_a_missed_jump(summary, unexplained, sets, y.noise)
        return summary

    return run
