"""Set up the project's own environment in .venv, then hand over. Needs Python 3.11 to 3.14.

python3 run.py            verify the papers, build the book, print the scoreboard
python3 run.py test       run every test, or with --quick the unit tests alone
python3 run.py lint       run ruff and mypy
python3 run.py lab        open the notebooks in JupyterLab
python3 run.py bench      run the benchmarks
python3 run.py ARGS...    run stochdev-lite ARGS: verify, build, refresh, copy or workbooks
"""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
from pathlib import Path
from typing import TextIO

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
OLDEST, NEWEST = (3, 11), (3, 14)
EXTRAS = {"test": "dev", "lint": "dev", "lab": "lab", "bench": "bench"}


def set_up(extras: set[str]) -> None:
    """Install what is missing. The stamp is written last, so an interrupted install is redone."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    wanted = hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / "installed.txt"
    installed = (
        set(stamp.read_text().split()) if stamp.exists() and Path(PYTHON).exists() else set()
    )
    if wanted in installed:
        if extras <= installed:
            return
        extras = extras | installed - {wanted}
    stamp.unlink(missing_ok=True)
    print("Setting up .venv. The first time takes a minute or two.", file=sys.stderr, flush=True)
    if not installed and run([sys.executable, "-m", "venv", str(VENV)], stdout=sys.stderr):
        sys.exit("Could not make .venv. On Debian and Ubuntu, install python3-venv first.")
    project = f".[{','.join(sorted(extras))}]"
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if run([*pip, "-c", "constraints.txt", "-e", project], stdout=sys.stderr):
        sys.exit("The install failed. Run this again once the cause above is mended.")
    stamp.write_text(" ".join([wanted, *sorted(extras)]))


def run(command: list[str], stdout: TextIO | None = None) -> int:
    return subprocess.call(command, cwd=ROOT, stdout=stdout)


def main(arguments: list[str]) -> int:
    name, *rest = arguments or [""]
    if name in ("-h", "--help"):
        print(__doc__)
        return 0
    if not OLDEST <= sys.version_info[:2] <= NEWEST:
        sys.exit(
            "run.py supports Python {}.{} to {}.{}, ".format(*OLDEST, *NEWEST)
            + f"for which its pinned libraries have wheels. This is {sys.version.split()[0]}. "
            + "Run it with one of those, as in: python{}.{} run.py".format(*NEWEST)
        )
    set_up({"book", EXTRAS.get(name, "book")})
    if name == "test":
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the workers fill the cores already
        return run([PYTHON, "-m", "pytest", "-n", "auto", "--maxprocesses=4", *rest])
    if name == "lint":
        tools = [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"]]
        return max(run([PYTHON, "-m", *tool]) for tool in tools)
    if name == "lab":
        # Put the environment's own kernel ahead of any "python3" that the user has installed.
        os.environ["JUPYTER_PATH"] = str(VENV / "share" / "jupyter")
        # JupyterLab strips the sliders and heat maps from a notebook until it is trusted.
        notebooks = map(str, ROOT.glob("notebooks/**/*.ipynb"))
        run([PYTHON, "-m", "nbformat.sign", *notebooks], stdout=sys.stderr)
        os.environ["PATH"] = f"{Path(PYTHON).parent}{os.pathsep}{os.environ.get('PATH', '')}"
        return run(
            [PYTHON, "-m", "jupyterlab", "--ServerApp.default_url=/lab/tree/notebooks", *rest]
        )
    if name == "bench":
        return run([PYTHON, "-m", "benchmarks", *rest])
    if not arguments:
        return run([PYTHON, "-m", "stochdev_lite", "build", "--verify"])
    return subprocess.call([PYTHON, "-m", "stochdev_lite", *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
