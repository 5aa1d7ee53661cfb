"""Draws and log densities of the common families, written out: SciPy's generic code is slow."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special, stats

from .arguments import Array

_FROZEN = type(stats.norm())


def _student(z: Array, df: float) -> Array:
    constant = np.log(special.poch(df / 2, 0.5)) - np.log(df * np.pi) / 2
    return constant - (df + 1) / 2 * np.log1p(z * z / df)


def _gamma(z: Array, a: float) -> Array:
    values = np.log(z)
    values *= a - 1
    values -= z
    values -= special.gammaln(a)
    return values


# For loc 0 and scale 1. Where one gives NaN or -inf, as it must outside the support, SciPy
# is asked instead.
_STANDARD: dict[type, Callable[..., Array]] = {
    type(stats.norm): lambda z: -0.5 * z * z - np.log(2 * np.pi) / 2,
    type(stats.expon): lambda z: np.where(z >= 0, -z, np.nan),
    type(stats.uniform): lambda z: np.where((z >= 0) & (z <= 1), 0.0, np.nan),
    type(stats.gamma): _gamma,
    type(stats.beta): lambda z, a, b: (
        (a - 1) * np.log(z) + (b - 1) * np.log1p(-z) - special.betaln(a, b)
    ),
    type(stats.t): _student,
    type(stats.cauchy): lambda z: _student(z, 1),
}


# The methods that SciPy itself calls, so that a seed gives the same draws.
_DRAWS: dict[type, str] = {
    type(stats.norm): "standard_normal",
    type(stats.expon): "standard_exponential",
    type(stats.uniform): "random",
    type(stats.gamma): "standard_gamma",
    type(stats.t): "standard_t",
}


def parameters(frozen: Any) -> dict[str, Any]:
    """The shapes, loc and scale of a frozen SciPy distribution, by name."""
    names = [*(frozen.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
    return {"loc": 0, "scale": 1} | dict(zip(names, frozen.args, strict=False)) | frozen.kwds


def rvs(frozen: Any, m: int, rng: np.random.Generator) -> Any:
    """``frozen.rvs(m, rng)``, but faster."""
    if type(frozen) is not _FROZEN or type(frozen.dist) not in _DRAWS:
        return frozen.rvs(size=m, random_state=rng)
    shapes = parameters(frozen)
    loc, scale = shapes.pop("loc"), shapes.pop("scale")
    x = getattr(rng, _DRAWS[type(frozen.dist)])(*shapes.values(), size=m)
    x *= np.asarray(scale).item()
    return x + np.asarray(loc).item() if loc else x


def logpdf(frozen: Any, x: Array) -> Array:
    """``frozen.logpdf(x)``, but faster."""
    if type(frozen) is not _FROZEN or type(frozen.dist) not in _STANDARD:
        if not getattr(frozen, "dist", frozen).numargs:
            return frozen.logpdf(x)
        # When all points are valid SciPy repeats the parameters for each, and with them any
        # log-gamma constant. One invalid point keeps them scalar, which is much faster.
        return frozen.logpdf(np.append(x, np.nan))[:-1]
    shapes = {name: np.float64(value) for name, value in parameters(frozen).items()}
    loc, scale = shapes.pop("loc"), shapes.pop("scale")
    with np.errstate(all="ignore"):
        values = _STANDARD[type(frozen.dist)]((x - loc if loc else x) / scale, **shapes)
        values -= np.log(scale)
        if not values.min(initial=0) > -np.inf:
            unusual = ~np.isfinite(values)
            values[unusual] = frozen.logpdf(x[unusual])
    return values
