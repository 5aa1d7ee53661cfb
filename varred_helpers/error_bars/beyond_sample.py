"""Judges a proposal's tails from the two densities, further out than the sample reached."""

from contextlib import suppress

import numpy as np

from ..inputs.arguments import Array
from ..inputs.counting import uncounted
from ..inputs.density_ratio import trial_log_density
from ..inputs.distributions import Distribution
from . import reasons
from .replication import Summary

# The weight is measured at q's quantiles 1/n, where a sample ends, and this many times further out.
REACH = 1000
ROUNDING = 1e-9
# An index of exactly 1/2 is common, and must not be flagged at the whim of rounding.
HEAVY = 0.501


class Tails:
    """What the weight p/q does beyond a sample of n. In several dimensions nothing is known."""

    @uncounted()
    @np.errstate(all="ignore")
    def __init__(self, p: Distribution, q: Distribution, n: int) -> None:
        log_w = np.zeros(4)
        with suppress(Exception):  # q may have no quantiles
            if q.dimension == 1:
                beyond = np.array([[1 / n], [1 / (REACH * n)]])
                x = q.quantile(np.vstack([beyond, 1 - beyond]))
                log_w = trial_log_density(p, x, np.nan) - q.log_density(x)
        # A weight that grows like (the chance beyond x)^-k has the tail index k.
        lower, upper = (log_w[1::2] - log_w[::2]) / np.log(REACH)
        self.heavy_sides = {side: k for side, k in ((-1.0, lower), (1.0, upper)) if k > HEAVY}
        self.weight_changes = bool(np.ptp(log_w) > ROUNDING)

    def places(self, x: Array) -> Array:
        """As much of the draws as `judge` needs, so that no memory is spent on the rest."""
        return x if self.heavy_sides else np.empty((len(x), 0))

    @np.errstate(all="ignore")
    def judge(self, summary: Summary, x: Array, log_w: Array, values: Array) -> None:
        """Flag a heavy side if w·values keeps up with the weight there. f may die out instead."""
        for side, index in self.heavy_sides.items():
            edge = np.s_[np.arange(len(x)), :, _last_two(x[:, 0] * side)]
            inner, outer = log_w[edge]
            rise_of_w = outer - inner
            inner, outer = values[edge]
            rise = rise_of_w + np.log(abs(outer / inner))
            # The terms' own index is the weight's, times rise / rise_of_w.
            heavy = (rise > ROUNDING) & (index * rise >= HEAVY * rise_of_w)
            summary.flag(reasons.THIN_PROPOSAL, heavy)


def _last_two(x: Array) -> Array:
    """The places of each row's second largest and largest values. x is overwritten."""
    rows = np.arange(len(x))
    last = x.argmax(axis=1)
    largest = x[rows, last]
    x[rows, last] = -np.inf
    if (largest == np.rint(largest)).any():  # only discrete draws tie, and the search is slow
        x[x == largest[:, None]] = -np.inf
    return np.array([x.argmax(axis=1), last])
