"""Set the course up in .venv, then open it, test it or build its book.

python3 start.py [JUPYTERLAB OPTIONS]
python3 start.py test [--full] [NOTEBOOK OR TEST FILE ...] [PYTEST OPTIONS]
python3 start.py book [--chapters N ...] [--small-grid] [--repository URL] [SPHINX OPTIONS]
"""

from __future__ import annotations

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
WINDOWS = os.name == "nt"


def find_uv() -> str:
    """Use uv if it is installed. If not, give it a venv, which even Debian's Python allows."""
    home = ROOT / ".uv"
    scripts = home / ("Scripts" if WINDOWS else "bin")
    private = scripts / ("uv.exe" if WINDOWS else "uv")
    installed = shutil.which("uv")
    if not installed and not private.exists():
        print(f"Installing uv into {home}", flush=True)
        if subprocess.call([sys.executable, "-m", "venv", "--clear", str(home)]):
            sys.exit("Could not make a venv. On Debian or Ubuntu: sudo apt install python3-venv")
        if subprocess.call([str(scripts / "python"), "-m", "pip", "install", "--quiet", "uv"]):
            sys.exit("Could not install uv. Check the network connection, and try again.")
    return installed or str(private)


def test_task(options: list[str]) -> list[str]:
    full = "--full" in options or os.environ.get("VARRED_FULL_TESTS") == "1"
    groups = ["--group=book", "--group=homework"] if full else []
    # A file's tests all go to one worker, so for a single file the others would only cost time.
    one_file = [os.path.isfile(path) for path in options if os.path.exists(path)] == [True]
    workers = [] if one_file else ["--numprocesses=auto", "--maxprocesses=4"]
    return [*groups, "pytest", *workers, *options]


def task(arguments: list[str]) -> list[str]:
    if arguments[:1] == ["test"]:
        return test_task(arguments[1:])
    if arguments[:1] == ["book"]:
        return ["--group=book", "python", "tools/book.py", *arguments[1:]]
    return ["--no-dev", "varred", "notebooks", "--", *arguments]


def main(arguments: list[str]) -> None:
    if arguments in (["-h"], ["--help"]):
        print(__doc__)
        return
    if sys.version_info < (3, 11):  # noqa: UP036  (an older Python may well run this script)
        sys.exit(f"The course needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    os.chdir(ROOT)
    if os.environ.pop("PYTHONDONTWRITEBYTECODE", None):
        # Many containers set it, and each kernel would compile SciPy afresh. Keep the tree clean.
        # Not in .venv, where files that come before uv would make it refuse the folder.
        os.environ.setdefault("PYTHONPYCACHEPREFIX", str(ROOT / "__pycache__"))
    python = [] if (ROOT / ".venv").exists() else ["--python", sys.executable]
    command = [find_uv(), "run", "--frozen", *python, *task(arguments)]
    if WINDOWS:  # which has no true exec; Ctrl+C is left to the child
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


if __name__ == "__main__":
    main(sys.argv[1:])
