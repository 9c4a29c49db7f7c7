"""What every run of a notebook shares: the project's own kernel, workers and progress."""

import json
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from importlib import import_module
from importlib.metadata import version
from itertools import count
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")
# Each kernel may hold a few hundred megabytes.
WORKERS = min(os.cpu_count() or 1, 4)


def versions() -> dict[str, str]:
    """Return the versions of the libraries that shape the outputs."""
    return {name: version(name) for name in ("numpy", "scipy", "pandas", "matplotlib")}


@contextmanager
def own_kernel() -> Iterator[None]:
    """Make "python3" this interpreter, whatever kernels and IPython settings the user has."""
    # On a new machine this builds the font cache, whose notice would land in a cell's output.
    import_module("matplotlib.font_manager")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        spec = Path(folder, "kernels", "python3", "kernel.json")
        spec.parent.mkdir(parents=True)
        argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        spec.write_text(json.dumps({"argv": argv, "display_name": "Python", "language": "python"}))
        before = dict(os.environ)
        os.environ.pop("MPLBACKEND", None)
        # One thread each: the notebooks run side by side, and sums keep one order.
        os.environ.update(JUPYTER_PATH=folder, IPYTHONDIR=folder, OPENBLAS_NUM_THREADS="1")
        try:
            yield
        finally:
            os.environ.clear()
            os.environ.update(before)


def run_each(action: Callable[[Path], Result], notebooks: list[Path]) -> list[Result]:
    """Apply `action` to the notebooks side by side, with progress on standard error."""
    done = count(1)

    def timed(path: Path) -> Result:
        start = time.perf_counter()
        result = action(path)
        name, seconds = f"{path.parent.name}/{path.name}", time.perf_counter() - start
        sys.stderr.write(f"[{next(done)}/{len(notebooks)}] {name} ({seconds:.0f} s)\n")
        return result

    with own_kernel(), ThreadPoolExecutor(WORKERS) as pool:
        return list(pool.map(timed, notebooks))
