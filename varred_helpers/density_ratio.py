"""The ratio p/q of a target to a proposal, and the places where q misses p altogether."""

from contextlib import suppress

import numpy as np

from .arguments import Array, refuse
from .distributions import Distribution, can_draw

# A density a million times below its usual height holds no mass worth a warning.
NEGLIGIBLE_LOG_DENSITY = -14

UNCOVERED_TARGET = (
    "The proposal never reaches part of the target's support, so the result describes only the "
    "rest. Use a proposal that covers all of it; a target function must return -inf outside it."
)


def log_ratio(target: Distribution, proposal: Distribution, x: Array) -> Array:
    """log(p/q) at draws from q: finite, or -inf where p is zero."""
    log_p, log_q = target.log_density(x), proposal.log_density(x)
    with np.errstate(invalid="ignore"):
        ratio = log_p - log_q
    if not ratio.max() < np.inf:
        refuse(np.isnan(log_p), log_p, "The log density of target", x)
        refuse(np.isnan(log_q), log_q, "The log density of proposal", x)
        ratio[log_p == -np.inf] = -np.inf
        refuse(~(ratio < np.inf), ratio, "The log weight, log(target / proposal),", x)
    return ratio


def uncovered_points(target: Distribution, proposal: Distribution) -> Array:
    """Look for points where p has mass and q has none. Finding none proves nothing."""
    rng = np.random.default_rng(0)  # private, so that the search leaves the estimate alone
    draws = proposal.draw(256, rng)
    center = draws.mean(axis=0)
    probes = [center + stretch * (draws - center) for stretch in (1.1, 3, -1, -3)]
    if proposal.discrete or draws.dtype.kind in "iu":
        probes = [np.round(probe).astype(draws.dtype) for probe in probes]
    if can_draw(target):
        probes.insert(0, target.draw(1024, rng))
    x = np.concatenate(probes)
    # A reader's own density may fail at points that it was never meant to see.
    with np.errstate(all="ignore"), suppress(ValueError, IndexError, ArithmeticError):
        x = x[proposal.log_density(x) == -np.inf]
        if len(x):
            usual = np.fmax.reduce(target.log_density(draws))
            return x[target.log_density(x) > usual + NEGLIGIBLE_LOG_DENSITY]
    return x[:0]
