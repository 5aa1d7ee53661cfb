"""Build the book into _build/html from the stored outputs: ``python3 start.py book``."""

import shutil
import sys
from pathlib import Path

from course import ROOT, solutions

SOLUTIONS_PART = """
```{toctree}
:caption: Solutions
:glob:
:hidden:

notebooks/solutions/*
```
"""


def build(folder: Path, options: list[str]) -> int:
    """Stage the pages in the repository's own layout, so that their relative links hold."""
    from sphinx.cmd.build import main as sphinx

    source, site = folder / "source", folder / "html"
    for stale in (source, site):
        shutil.rmtree(stale, ignore_errors=True)
    shutil.copytree(ROOT / "docs" / "book", source)
    for part in ("docs", "notebooks"):
        shutil.copytree(ROOT / part, source / part, ignore=shutil.ignore_patterns(".*", "book"))
    if solutions():
        with (source / "index.md").open("a", encoding="utf-8") as index:
            index.write(SOLUTIONS_PART)
    strict = ["--fail-on-warning", "--fresh-env", "--doctree-dir", str(source / ".doctrees")]
    return sphinx([str(source), str(site), "--quiet", *strict, *options])


if __name__ == "__main__":
    status = build(ROOT / "_build", sys.argv[1:])
    if status:
        sys.exit(status)
    print(f"The book is at {ROOT / '_build' / 'html' / 'index.html'}")
