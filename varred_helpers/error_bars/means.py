"""The mean of independent terms and its standard error, with or without controls."""

import numpy as np
from scipy import special

from ..inputs.arguments import Array
from ..inputs.known_means import Controls
from . import reasons
from .centered import Centered
from .replication import Summary

# The chance of accusing a normally distributed control whose stated mean is right.
FALSE_ALARM_RATE = 1e-6
COLLINEAR = 1e-13
# For each fitted control after the first.
TERMS_PER_CONTROL = 80


def sample_mean(y: Centered) -> Summary:
    return Summary(y.mean, y.std_error(), dof=y.n - 1)


def controlled_mean(
    y: Centered, h: Array, controls: Controls, group: int
) -> tuple[Summary, Centered]:
    """The mean of y - β·(h - E h), where each `group` of values in a row makes one term.

    Also returns the independent terms that the controls leave unexplained.
    """
    terms = y.grouped(group)
    terms.mean = np.where(terms.flat & (abs(y.mean) <= y.noise), 0, y.mean)  # rounded only once
    if not controls.pairs:
        return sample_mean(terms), terms
    fit = Regression(terms, h, controls, group)
    return fit.judged(terms.mean - np.vecdot(fit.beta.mT, fit.error_of_h)), fit.residuals


class Regression:
    """The slopes `beta` of y on the controls, of shape (rows, controls, k), and what they leave."""

    def __init__(self, y: Centered, values: Array, controls: Controls, group: int = 1) -> None:
        h = Centered(values).grouped(group)
        self.error_of_h = (h.mean - controls.means)[:, None]
        self.names = controls.names
        self.contradicted = _contradicted(values, h, controls.means)
        # At unit length, collinearity is judged alike whatever the scale of each control.
        lengths = np.linalg.norm(h.deviations, axis=-1)
        lengths[lengths == 0] = np.inf
        design = h.deviations / lengths[..., None]
        per_slope = y.unit[:, None, :] / (h.unit * lengths)[..., None]

        if controls.beta is None:
            gram = design @ design.mT
            inverse = np.linalg.pinv(gram, rcond=COLLINEAR, hermitian=True)
            slopes = inverse @ (design @ y.deviations.mT)
            self.beta = slopes * per_slope
            self.fitted = np.rint(np.trace(inverse @ gram, axis1=1, axis2=2))[:, None]
            drift = self.error_of_h / h.unit[:, None] / lengths[:, None]
            self.leverage = (drift @ inverse @ drift.mT)[:, 0]
        else:
            if controls.beta.shape[1] not in (1, per_slope.shape[2]):
                raise ValueError("beta must have one column, or one for each quantity of f.")
            self.beta = np.broadcast_to(controls.beta, per_slope.shape)
            slopes = self.beta / np.where(per_slope == 0, np.inf, per_slope)
            self.fitted = self.leverage = np.zeros((1, 1))

        noise = y.noise + (abs(self.beta) * h.noise[..., None]).sum(axis=1)
        unexplained = (y.deviations - slopes.mT @ design) * y.unit[..., None]
        self.residuals = Centered(unexplained, noise=4 * noise)
        # The means of whole point sets are near normal, and for those the interval is exact.
        self.crowded = (group <= 2) & (y.n < TERMS_PER_CONTROL * (self.fitted - 1))

    def judged(self, value: Array) -> Summary:
        """The usual error of a regression's prediction, made at the controls' true means."""
        left = self.residuals
        dof = left.n - 1 - self.fitted
        std_error = left.std_error() * np.sqrt((left.n - 1) / dof * (1 + left.n * self.leverage))
        value[left.flat & (abs(value) <= left.noise)] = 0
        summary = Summary(value, std_error, dof, {"beta": self.beta})
        for column, name in enumerate(self.names):
            summary.flag(reasons.WRONG_MEAN.format(name), self.contradicted[:, [column]])
        summary.flag(reasons.TOO_MANY_CONTROLS, self.crowded & ~left.flat)
        return summary


def _contradicted(h: Array, terms: Centered, stated: Array) -> Array:
    """Where the sample mean of a control is too far from its stated mean."""
    allowed = -special.stdtrit(terms.n - 1, FALSE_ALARM_RATE / 2) * terms.std_error()
    # An indicator that is seldom hit shows too little variance to be judged by it.
    indicator = ((h == 0) | (h == 1)).all(axis=-1)
    allowed += indicator * -np.log(FALSE_ALARM_RATE) / h.shape[-1]
    return abs(terms.mean - stated) > allowed + 4 * terms.noise
