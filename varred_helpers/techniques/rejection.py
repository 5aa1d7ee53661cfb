"""Rejection sampling: keep each draw from q with probability p / (Mq)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..error_bars import reasons, support
from ..error_bars.replication import in_chunks
from ..inputs.arguments import Array, Seed, count, generator
from ..inputs.density_ratio import log_ratio
from ..inputs.distributions import as_pair
from ..results.estimate import announce
from .rejection_bound import checked_log_bound


@dataclass(frozen=True, eq=False, repr=False)
class RejectionSample:
    """The accepted `samples`, with `acceptance_rate`, `log_bound`, `n` and `warnings`."""

    samples: Array
    acceptance_rate: float
    log_bound: float
    n: int
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        headline = (
            f"{len(self.samples):,} of {self.n:,} proposals accepted "
            f"({self.acceptance_rate:.1%}), log bound {self.log_bound:.4f}"
        )
        return "\n".join([headline, *(f"Warning: {text}" for text in self.warnings)])


def rejection(
    target: Any, proposal: Any, n: int, log_bound: float | None = None, rng: Seed = None
) -> RejectionSample:
    """Draw from the target by accepting some of n draws from the proposal.

    Parameters
    ----------
    target : distribution or callable
        p, or a function that returns its log density up to any constant.
    proposal : distribution
        q.
    n : int
        The number of proposals.
    log_bound : float, optional
        log M, where p ≤ Mq everywhere. In one dimension a search finds the smallest, though
        it can miss a spike far narrower than either density. In more, it must be given.
    rng : int or numpy.random.Generator, optional
        A seed, or the generator to draw from.

    Returns
    -------
    RejectionSample
        With ``.samples``, ``.acceptance_rate``, ``.log_bound``, ``.n`` and ``.warnings``.

    Raises
    ------
    ValueError
        If p/q is unbounded, or if a draw shows that `log_bound` is too low.

    Examples
    --------
    >>> vr.rejection(stats.beta(2, 2), stats.uniform(), 10_000, rng=1)
    6,671 of 10,000 proposals accepted (66.7%), log bound 0.4055
    """
    p, q = as_pair(target, proposal)
    n = count(n, "n", least=1)
    stream = generator(rng)

    x = q.draw(n, stream)  # draw from q
    (log_w,) = in_chunks(n, lambda part: [log_ratio(p, q, x[part])])  # weigh by w = p / q
    log_m = checked_log_bound(log_bound, p, q, x, log_w)
    samples = x[stream.random(n) < np.exp(log_w - log_m)]  # keep with probability w / M

    _, doubts = support.probe(p, q)
    if not len(samples):
        doubts.append(reasons.NONE_ACCEPTED)
    announce(doubts)
    return RejectionSample(samples, len(samples) / n, log_m, n, tuple(doubts))
