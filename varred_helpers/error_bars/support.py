"""Trial points that look for a target that the proposal misses, or that is miswritten."""

from contextlib import suppress
from typing import Any

import numpy as np

from ..inputs.arguments import Array
from ..inputs.counting import uncounted
from ..inputs.density_ratio import trial_log_density
from ..inputs.distributions import Distribution, LogDensityFunction, can_draw
from ..inputs.integrand import Integrand
from ..inputs.slips import agree, one_at_a_time, repeatable
from . import reasons
from .replication import Summary
from .weighted_means import nothing_varied

# A density a million times below its usual height holds no mass worth a warning.
NEGLIGIBLE_LOG_DENSITY = -14


@uncounted()
def probe(p: Distribution, q: Distribution, must_cover: bool = True) -> tuple[Array, list[str]]:
    """Points, in order, where p has mass and q has none, and the reasons to doubt the target.

    Finding none proves nothing.
    """
    rng = np.random.default_rng(0)  # private, so that the search leaves the estimate alone
    draws = q.draw(256, rng)
    heights = trial_log_density(p, draws)
    doubts = []
    if isinstance(p, LogDensityFunction):
        if _seems_a_density(p, q, draws, heights):
            doubts.append(reasons.NOT_A_LOG)
        if q.dimension > 1 and _forgets_an_axis(p, q.draw(4, np.random.default_rng(0))):
            doubts.append(reasons.SLIPS["axis"].format(p.name))

    center = draws.mean(axis=0)
    probes = [q.snap(center + stretch * (draws - center)) for stretch in (1.1, 3, -1, -3)]
    if np.all(q.whole):
        probes = [np.unique(points, axis=0) for points in probes]
    x = np.concatenate([*probes, p.draw(1024, rng)] if can_draw(p) else probes)
    x = x[trial_log_density(q, x) == -np.inf]
    if len(x):
        usual = heights[np.isfinite(heights)].max(initial=-np.inf)
        x = x[trial_log_density(p, x) > usual + NEGLIGIBLE_LOG_DENSITY]
    if len(x) and must_cover:
        doubts.append(reasons.UNCOVERED_TARGET)
    return x[np.argsort(x if x.ndim == 1 else np.linalg.norm(x - center, axis=1))], doubts


def _seems_a_density(p: Distribution, q: Distribution, draws: Array, heights: Array) -> bool:
    """Whether a target function falls to zero and no lower, as no log density would."""
    if not (heights.min() >= 0 and heights.max() > 0):
        return False
    low, high = draws.min(axis=0), draws.max(axis=0)
    extremes = [q.snap(np.array([low - 30.0 * (high - low), high + 30.0 * (high - low)]))]
    with suppress(Exception):  # q may have no quantiles
        extremes.append(q.quantile(np.repeat([[0.0], [1.0]], q.dimension, axis=1)))
    seen = np.append(heights, trial_log_density(p, np.concatenate(extremes), np.nan))
    return -np.inf not in seen and np.nanmin(abs(seen)) < 1e-3 * heights.max()


def _forgets_an_axis(p: Distribution, x: Array) -> bool:
    """Whether a target function of several coordinates mixes up the points of a batch."""
    with suppress(Exception), np.errstate(all="ignore"):
        log_p = repeatable(p.log_density)  # a noisy target raises, and is left alone
        alone = one_at_a_time(log_p, x)
        # A target that subtracts its own maximum is 0 at any one point. That is only a constant.
        return not (agree(log_p(x), alone) or (alone == 0).all())
    return False


class IntegrandSupport:
    """For plain importance sampling, which needs q to cover only f·p, and p to be normalized.

    Trying f in the `gap`, where q misses p, takes `cost` evaluations out of the budget.
    """

    def __init__(self, f: Integrand, p: Distribution, gap: Array, n: int) -> None:
        self.f = f
        self.p = p
        self.n = n
        self.covered = not len(gap)
        self.cost = min(len(gap), max(n // 50, 2), 16) if n >= 20 else 0
        spread_out = gap[np.linspace(0, len(gap) - 1, self.cost).astype(int)]
        try:
            with np.errstate(all="ignore"):
                self.missed: Any = self.cost > 0 and f(spread_out).any(axis=0)
        except Exception:  # so f is not known to be zero there
            self.missed = True

    def judge(self, summary: Summary, values: Array, weight_changes: bool) -> None:
        summary.flag(reasons.UNCOVERED_INTEGRAND, self.missed)
        # One value and one weight are believed if f is a constant, or if q is p given an event.
        if weight_changes or (self.covered and not self.f.known_constant):
            summary.flag(reasons.NO_VARIATION, nothing_varied(summary, values))
        if isinstance(self.p, LogDensityFunction):
            ess, log_z = summary.diagnostics["ess"], summary.diagnostics["log_z"]
            margin = 0.01 + 6 * np.sqrt(np.maximum(1 / np.maximum(ess, 1) - 1 / self.n, 0))
            # Right weights also fall short of 1 when q rarely or never visits part of p.
            short = self.covered & (ess > min(self.n / 5, 500)) & (log_z < -0.2 - margin)
            summary.flag(reasons.NOT_NORMALIZED, (log_z > margin) | short)
