"""The README's commands, beside those of the first release, each in a fresh clone."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from .measure import RELEASE, Goal, Scaling, progress, seconds

ROOT = Path(__file__).resolve().parents[1]
SCALING: list[Scaling] = []


def goals() -> Iterator[Goal]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if (ROOT.parent / "shared").is_dir():  # so that neither side skips the tests on that data
            (folder / "shared").symlink_to(ROOT.parent / "shared")
        new, old = (_set_up(folder, commit) for commit in ("HEAD", RELEASE))
        whole, tables = _time(new), _time(new, "verify", "--tables")
        quick, tests = _time(new, "test", "--quick"), _time(new, "test")
        # At the release, run.py ran these two, one after the other.
        verify, build, old_tests = (_time(old, each) for each in ("verify", "build", "test"))
    yield Goal("`run.py`", whole, f"the same at {RELEASE}", verify + build, 0.8)
    yield Goal("`verify --tables`", tables, f"`verify` at {RELEASE}", verify, 0.4)
    yield Goal("`test`", tests, f"the same at {RELEASE}", old_tests, 1)
    yield Goal("`test --quick`", quick, f"`test` at {RELEASE}", old_tests, 0.15)


def _set_up(folder: Path, commit: str) -> Path:
    clone = folder / commit
    subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
    subprocess.run(["git", "checkout", "--quiet", commit], cwd=clone, check=True)
    _time(clone, "test", "--version")  # installs everything
    return clone


def _time(clone: Path, *arguments: str) -> float:
    """Time one run, which must pass. Its output goes to standard error."""
    command = [sys.executable, "run.py", *arguments]
    with progress(f"{clone.name}: {' '.join(command[1:])}"):
        return seconds(lambda: subprocess.run(command, cwd=clone, stdout=sys.stderr, check=True), 1)
