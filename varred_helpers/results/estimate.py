"""The result of every estimator, and the warning that comes with a doubtful one."""

import inspect
import math
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from html import escape
from types import FrameType, MappingProxyType
from typing import Any, Protocol

import numpy as np
from scipy import special

from ..inputs.arguments import finite_array, fraction
from .formatting import plus_minus, warning_as_html

_quiet = ContextVar("quiet", default=False)


class ReliabilityWarning(UserWarning):
    """Issued when an estimate or its error bar should not be trusted.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     _ = vr.monte_carlo(lambda z: z > 6, stats.norm(), 1000, rng=1)
    >>> caught[0].category is vr.ReliabilityWarning
    True
    """


@dataclass(frozen=True, eq=False, repr=False)
class Estimate:
    """A Monte Carlo estimate with its error bar, and any reasons to doubt it.

    With ``reps=R``, `value`, `std_error`, `dof`, `flagged` and each diagnostic gain a
    leading axis of length R. For an f with k outputs they end in an axis of length k.

    An estimate can be added to, subtracted from, multiplied or divided by a known number. The
    interval and the warnings follow; the diagnostics go on describing the original terms.

    Attributes
    ----------
    value, std_error : float or ndarray
        The estimate, and its estimated standard deviation.
    n : int
        Evaluations of f spent on one replication.
    warnings : tuple of str
        Why the result should not be trusted, and what to try. Empty when all is well.
    diagnostics : mapping
        ``"pareto_k"``, ``"ess"``, ``"log_z"``, ``"beta"`` and so on, as they apply.
    dof : float or ndarray
        Degrees of freedom of the t distribution that `ci` uses.
    reps : int or None
        The number of replications, or None for a single run.
    flagged : bool or ndarray
        Whether each replication raised a warning.

    Examples
    --------
    >>> estimate = vr.Estimate(3.14279, 0.00893, n=10_000)
    >>> estimate
    3.1428 ± 0.0089 (n = 10,000)
    >>> [round(end, 3) for end in estimate.ci()]
    [3.125, 3.16]
    >>> 1 - estimate / 4
    0.2143 ± 0.0022 (n = 10,000)
    """

    value: Any
    std_error: Any
    n: int
    warnings: tuple[str, ...] = ()
    diagnostics: Mapping[str, Any] = field(default_factory=dict)
    dof: Any = math.inf
    reps: int | None = None
    flagged: Any = None

    def __post_init__(self) -> None:
        flagged = self.flagged
        if flagged is None:
            flagged = np.full(self.reps or (), bool(self.warnings))
        diagnostics = {name: _frozen(entry) for name, entry in self.diagnostics.items()}
        for name in ("value", "std_error", "dof"):
            object.__setattr__(self, name, _frozen(np.asarray(getattr(self, name), float)))
        object.__setattr__(self, "flagged", _frozen(flagged))
        object.__setattr__(self, "warnings", tuple(self.warnings))
        object.__setattr__(self, "diagnostics", MappingProxyType(diagnostics))

    def ci(self, level: float = 0.95) -> tuple[Any, Any]:
        """Return the ends ``(low, high)`` of the confidence interval at this level."""
        reach = half_width(self, level)
        return _frozen(self.value - reach), _frozen(self.value + reach)

    def _linear(self, factor: Any = 1, shift: Any = 0) -> "Estimate":
        factor, shift = _constant(factor), _constant(shift)
        value = factor * self.value + shift
        std_error = np.broadcast_to(abs(factor) * self.std_error, np.shape(value))
        return replace(self, value=value, std_error=std_error)

    def __mul__(self, number: Any) -> "Estimate":
        return self._linear(factor=number)

    def __add__(self, number: Any) -> "Estimate":
        return self._linear(shift=number)

    def __truediv__(self, number: Any) -> "Estimate":
        if not np.all(divisor := _constant(number)):
            raise ZeroDivisionError("An Estimate cannot be divided by zero.")
        return self * (1 / divisor)

    def __neg__(self) -> "Estimate":
        return self * -1

    def __sub__(self, number: Any) -> "Estimate":
        return self + -_constant(number)

    def __rsub__(self, number: Any) -> "Estimate":
        return -self + number

    def __float__(self) -> float:
        if np.ndim(self.value):
            raise TypeError("This Estimate holds several numbers. They are in its .value.")
        return float(self.value)

    __radd__, __rmul__ = __add__, __mul__
    __array_ufunc__ = None  # so that NumPy's numbers leave the arithmetic to these methods

    def __reduce__(self) -> tuple[Any, ...]:
        # The read-only view of the diagnostics can be neither pickled nor copied.
        fields = {**vars(self), "diagnostics": dict(self.diagnostics)}
        return Estimate, tuple(fields.values())

    def __format__(self, spec: str) -> str:
        if spec not in ("", "short"):
            raise TypeError(f"An Estimate rounds itself. Apply {spec!r} to its .value instead.")
        return self._numbers() if spec else repr(self)

    def __repr__(self) -> str:
        return "\n".join([self._headline(), *(f"Warning: {text}" for text in self.warnings)])

    def _repr_html_(self) -> str:
        doubts = "".join(map(warning_as_html, self.warnings))
        return f'<div class="varred"><p>{escape(self._headline())}</p>{doubts}</div>'

    def _numbers(self) -> str:
        value, error = self.value, self.std_error
        if self.reps is not None:
            value, error = value.mean(axis=0), np.hypot.reduce(error, axis=0) / self.reps
        parts = [plus_minus(*pair) for pair in np.broadcast(value, error)]
        return parts[0] if len(parts) == 1 else f"[{', '.join(parts)}]"

    def _headline(self) -> str:
        runs = "" if self.reps is None else f"mean of {self.reps:,} replications, "
        return f"{self._numbers()} ({runs}n = {self.n:,})"


class Estimator(Protocol):
    """Any callable ``(n, *, rng, reps)`` that returns an `Estimate`."""

    def __call__(self, n: int, *, rng: Any, reps: int | None) -> Estimate: ...


def half_width(estimate: Estimate, level: float) -> Any:
    return special.stdtrit(estimate.dof, (1 + fraction(level, "level")) / 2) * estimate.std_error


def amended(estimate: Estimate, n: int, doubts: Iterable[str], found: dict[str, Any]) -> Estimate:
    """The last of several stages, with their whole cost, more warnings and more diagnostics."""
    sentences = (*estimate.warnings, *doubts)
    announce(sentences)
    diagnostics = {**estimate.diagnostics, **found}
    return replace(estimate, n=n, warnings=sentences, diagnostics=diagnostics, flagged=None)


def _constant(number: Any) -> Any:
    if isinstance(number, Estimate):
        raise TypeError(
            "Two estimates cannot be combined, since their dependence is unknown. Estimate the "
            "combination directly or, if they are independent, work with .value and .std_error."
        )
    return finite_array(number, "What an Estimate is combined with")


def _frozen(entry: Any) -> Any:
    if not isinstance(entry, np.ndarray | np.generic):
        return entry
    if entry.ndim == 0:
        return entry.item()
    entry = np.array(entry)
    entry.flags.writeable = False
    return entry


def is_ours(frame: FrameType) -> bool:
    """Whether the frame runs the package's code, and not the reader's."""
    return str(frame.f_globals.get("__name__")).startswith("varred_helpers.")


def announce(sentences: Iterable[str]) -> None:
    """Issue each sentence as a warning that points at the caller's own line."""
    if _quiet.get():
        return
    frame, depth = inspect.currentframe(), 1
    while frame and is_ours(frame):
        frame, depth = frame.f_back, depth + 1
    for sentence in sentences:
        warnings.warn(sentence, ReliabilityWarning, stacklevel=depth)


class _MatchesWhileQuiet(type):
    def __subclasscheck__(cls, category: type) -> bool:
        return _quiet.get() and issubclass(category, ReliabilityWarning)


class _HeldBack(Warning, metaclass=_MatchesWhileQuiet):
    """Warning filters are shared by all threads, so ours has a category that asks the thread."""


@contextmanager
def quiet() -> Iterator[None]:
    """Hold back `ReliabilityWarning` inside a ``with`` block, in this thread only.

    That includes any that you issue yourself. Each estimate still carries its sentences in
    ``.warnings``, and prints them.

    Examples
    --------
    >>> with vr.quiet():
    ...     estimate = vr.monte_carlo(lambda z: z > 6, stats.norm(), 1000, rng=1)
    >>> estimate.flagged
    True
    """
    # For the reader's own warnings. It moves ahead of newer filters, and is idle after the block.
    warnings.simplefilter("ignore", _HeldBack)
    token = _quiet.set(True)
    try:
        yield
    finally:
        _quiet.reset(token)
