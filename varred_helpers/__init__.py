"""Monte Carlo estimators whose error bars say when they cannot be trusted.

The names in ``__all__`` are the public interface. The modules behind them may change.
"""

from importlib import import_module
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from .adaptive_sampling import cross_entropy, defensive, pareto_smooth
from .antithetic_variates import antithetic
from .chains import autocorrelation, chain_mean
from .common_numbers import common_random_numbers
from .comparison import compare
from .controls import control_variates
from .diagnostics import ess, pareto_k
from .estimate import Estimate, ReliabilityWarning, quiet
from .exercises import check, counted
from .formatting import table
from .importance_sampling import importance, self_normalized
from .plain_functions import as_estimator
from .plain_sampling import monte_carlo
from .quasi_random import latin_hypercube, quasi_monte_carlo
from .rejection_sampling import rejection
from .stratification import stratified
from .tolerance import run_until
from .weighting import weighted_mean

if TYPE_CHECKING:
    from . import plots
    from .demos import live
    from .style import projector, setup

__version__ = version("varred-helpers")

__all__ = [
    "Estimate", "ReliabilityWarning", "antithetic", "as_estimator", "autocorrelation",
    "chain_mean", "check", "common_random_numbers", "compare", "control_variates", "counted",
    "cross_entropy", "defensive", "ess", "importance", "latin_hypercube", "live", "monte_carlo",
    "pareto_k", "pareto_smooth", "plots", "projector", "quasi_monte_carlo", "quiet", "rejection",
    "run_until", "self_normalized", "setup", "stratified", "table", "weighted_mean",
]  # fmt: skip

# Loaded on first use, so that the estimators import neither matplotlib nor ipywidgets.
_DRAWING = {"live": ".demos", "projector": ".style", "setup": ".style"}


def __getattr__(name: str) -> Any:
    if name == "plots":
        return import_module(".plots", __name__)
    if name in _DRAWING:
        return getattr(import_module(_DRAWING[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
