"""Re-run notebooks and store their outputs: ``python tools/refresh.py [NOTEBOOK ...]``.

With no arguments it takes them all. A notebook that has not changed keeps the same bytes.
"""

import os
import sys
import time
from pathlib import Path
from typing import Any

import nbformat
from course import ROOT, all_notebooks, execute, printed, slides, stills, with_tools

from varred_helpers.display.rendering import WIDGET_VIEW

METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}
KEPT = ("tags", *slides.KEYS)


def tidy(notebook: Any) -> None:
    """Drop what belongs to one run or one machine."""
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        cell.metadata = {key: value for key, value in cell.metadata.items() if key in KEPT}
        if "hide-input" in cell.metadata.get("tags", []):
            cell.metadata["jupyter"] = {"source_hidden": True}
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_VIEW, None)


def refresh(path: Path) -> bool:
    """Return whether the file changed. If a cell fails, the file is left as it was."""
    last_scenes = with_tools("from course.stills import print_last_scenes; print_last_scenes()")
    notebook = execute(path, after=last_scenes)
    stills.place(notebook, path, printed(notebook.cells.pop()))
    tidy(notebook)
    content = (nbformat.writes(notebook) + "\n").encode()
    changed = content != path.read_bytes()
    if changed:
        path.write_bytes(content)
    return changed


def main() -> None:
    for path in [Path(argument) for argument in sys.argv[1:]] or all_notebooks():
        started = time.monotonic()
        outcome = "updated" if refresh(path) else "unchanged"
        seconds, size = time.monotonic() - started, path.stat().st_size / 1000
        print(f"{os.path.relpath(path, ROOT)}: {outcome}, {seconds:.0f} s, {size:.0f} KB")


if __name__ == "__main__":
    main()
