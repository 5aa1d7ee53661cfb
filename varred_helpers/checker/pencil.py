"""Judges pencil answers against their stored values, without giving those away."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

# Enough for any answer that is rounded to three significant digits.
TOLERANCE = 0.005
# An answer within this many tolerances is called close.
CLOSE = 4

NOT_ATTEMPTED = "Not attempted yet. Put your answer in place of each ..."
LINES = {
    "right": "✓ {name} is right.",
    "blank": "? {name} is still to do.",
    "not a boolean": "✗ {name} must be True or False.",
    "not a number": "✗ {name} must be one number, not {value}.",
    "slip": "✗ {name} is not right. Likely cause: {cause}",
    "close": "✗ {name} is close, but needs more digits or care.",
    "wrong": "✗ {name} is not right.",
}


def judge(exercise: Mapping[str, Any], given: Mapping[str, Any]) -> tuple[bool, str]:
    """Whether all the answers are right, and a line on each."""
    if all(value is ... for value in given.values()):
        return False, NOT_ATTEMPTED
    lines = [_line(exercise, name, value) for name, value in given.items()]
    return all(line.startswith("✓") for line in lines), "\n".join(lines)


def _line(exercise: Mapping[str, Any], name: str, value: Any) -> str:
    value = value.item() if getattr(value, "size", 0) == 1 else value
    slips = [slip for slip in exercise.get("slips", []) if name in slip]
    cause = next((s["message"] for s in slips if _agree(value, s[name], exercise)), None)
    finding = _finding(value, exercise["values"][name], exercise, cause)
    return LINES[finding].format(name=name, value=f"{value!r:.40}", cause=cause)


def _finding(value: Any, exact: Any, exercise: Mapping[str, Any], cause: str | None) -> str:
    if value is ...:
        return "blank"
    if _agree(value, exact, exercise):
        return "right"
    if isinstance(exact, bool) and str(value).lower() not in ("true", "false"):
        return "not a boolean"
    if not isinstance(value, Real) and not isinstance(exact, str | bool):
        return "not a number"
    return "slip" if cause else "close" if _agree(value, exact, exercise, CLOSE) else "wrong"


def _agree(value: Any, exact: Any, exercise: Mapping[str, Any], widen: float = 1) -> bool:
    if isinstance(exact, str | bool):
        return str(value).strip().lower() == str(exact).lower()
    if not isinstance(value, Real):
        return False
    if "decimals" in exercise:
        return math.isclose(value, exact, rel_tol=0, abs_tol=widen * 10.0 ** -exercise["decimals"])
    relative = widen * exercise.get("tolerance", TOLERANCE)
    return math.isclose(value, exact, rel_tol=relative, abs_tol=0 if exact else 1e-12)
