"""Goals for the project as a whole: the import, and the time that the checks take."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import nbformat

from stochdev_lite import _compendium
from stochdev_lite._run.kernel import own_kernel
from stochdev_lite._run.verify import _verify
from stochdev_lite.ledger._records import stored

from .measure import Goal, Scaling, race, seconds

SCALING: list[Scaling] = []


def goals() -> Iterator[Goal]:
    # The best of several runs, so the bytecode cache is warm.
    ours, floor = race(
        lambda: python("import stochdev_lite"),
        lambda: python("import numpy, pandas, scipy.special"),
        repeats=7,
    )
    yield Goal("import stochdev_lite", ours, "importing NumPy, pandas, scipy.special", floor, 1.2)
    root = _compendium.root()
    checking = sorted({root / number["notebook"] for number in stored(root).numbers()})
    with tempfile.TemporaryDirectory() as folder, own_kernel():
        bare = [imports_only(path, Path(folder, f"{i}.ipynb")) for i, path in enumerate(checking)]
        yield Goal(
            f"nbval on the {len(checking)} notebooks that check tables",
            seconds(lambda: nbval(checking), repeats=1),
            "the same notebooks cut to their imports",
            seconds(lambda: nbval(bare), repeats=1),
            at_most=3,
        )


def python(code: str) -> None:
    subprocess.run([sys.executable, "-c", code], check=True)


def nbval(notebooks: list[Path]) -> None:
    for path in notebooks:
        _, problems = _verify(path)
        assert not problems, problems


def imports_only(source: Path, target: Path) -> Path:
    notebook = nbformat.read(source, as_version=4)
    first = next(cell for cell in notebook.cells if cell.cell_type == "code")
    assert not first.outputs, f"{source} must open with a cell of imports"
    notebook.cells = [first]
    nbformat.write(notebook, target)
    return target
