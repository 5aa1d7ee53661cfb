"""A one-line progress report, shown only once a run has proved slow."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

QUIET_SECONDS = 2.0
REDRAW_SECONDS = 0.25


class _Line:
    def __init__(self) -> None:
        self.stages: list[str] = []
        self.due = time.monotonic() + QUIET_SECONDS
        self.width = 0


_current: ContextVar[_Line] = ContextVar("progress")


@contextmanager
def task() -> Iterator[None]:
    """Open a stage of work. Nested stages share one line, erased when the outermost ends."""
    line = _current.get(None) or _Line()
    token = _current.set(line)
    line.stages.append("")
    try:
        yield
    finally:
        line.stages.pop()
        _current.reset(token)
        if line.width and not line.stages:
            print(f"\r{' ' * line.width}\r", end="", file=sys.stderr, flush=True)


def report(text: str) -> None:
    """Describe how far the innermost open task has come."""
    line = _current.get()
    line.stages[-1] = text
    if time.monotonic() >= line.due and os.environ.get("VARRED_PROGRESS") != "0":
        shown = ": ".join(filter(None, line.stages)).ljust(line.width)
        print(f"\r{shown}", end="", file=sys.stderr, flush=True)
        line.width = len(shown)
        line.due = time.monotonic() + REDRAW_SECONDS
