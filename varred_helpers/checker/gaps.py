"""How far the runs are from what is asked, and whether there are enough of them to tell."""

import math

import numpy as np

from ..inputs.arguments import Array

# In standard errors. To fail a right answer is far worse than to pass a middling one.
TO_FAIL, TO_PASS = 4, 2
# As logs of a ratio of variances. A target or an error formula that is exact only for a large n
# may be 7% off. A standard error that is 10% off, and so a variance that is 21% off, is a fault.
HARMLESS, SERIOUS = math.log(1.07), math.log(1.21)


class Gap:
    """A measured fault with its standard error, the size to forgive, and the size to catch."""

    def __init__(self, size: float, error: float, harmless: float, serious: float) -> None:
        self.size, self.error = size, error
        self.chance = TO_FAIL * error
        self.at_most = max(size, 0) + TO_PASS * error
        self.fails = bool(size > harmless + self.chance)
        self.in_doubt = not self.fails and size + TO_PASS * error > serious


def between_variances(log_ratio: float, influence: Array, coarseness: float) -> Gap:
    """`influence` is each run's part in the ratio's error. For normal runs its variance is 2."""
    # It is capped, or an estimator with wild outliers would earn itself a wide berth.
    error = math.sqrt(np.clip(influence.var(), 2, 12) / len(influence))
    return Gap(log_ratio, error, HARMLESS * coarseness, SERIOUS * coarseness)


def log_ratio(a: float, b: float) -> float:
    with np.errstate(divide="ignore"):
        return 0 if a == b else float(np.log(a) - np.log(b))
