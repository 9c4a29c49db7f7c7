"""Goals for the project as a whole."""

import subprocess
import sys
from collections.abc import Iterator

from .measure import Goal, Scaling, race

SCALING: list[Scaling] = []


def goals() -> Iterator[Goal]:
    # The best of several runs, so the bytecode cache is warm.
    ours, floor = race(
        lambda: python("import stochdev_lite"),
        lambda: python("import numpy, pandas, scipy.special"),
        repeats=7,
    )
    yield Goal("import stochdev_lite", ours, "importing NumPy, pandas, scipy.special", floor, 1.2)


def python(code: str) -> None:
    subprocess.run([sys.executable, "-c", code], check=True)
