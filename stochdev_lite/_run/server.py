"""The process that gives each notebook a new kernel, and an nbval to drive it.

Starting Python and importing the libraries would take longer than most notebooks do. So this
imports them once, and on Linux forks. Only imports are shared: no cell has run before a fork.
"""

import gc
import multiprocessing
import os
import sys
import time
from dataclasses import dataclass
from importlib import import_module
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any

from .environment import WORKERS
from .under_nbval import drive, serve_kernel

# Windows cannot fork, and macOS's own libraries do not survive it.
_FORKS = sys.platform == "linux"
_SHARED = (
    "ipykernel.kernelapp",
    "ipykernel.debugger",
    "matplotlib.figure",
    "matplotlib.backends.backend_agg",
    "pandas.io.formats.html",
    "scipy.integrate",
    "scipy.optimize",
    "scipy.stats",
)


@dataclass(frozen=True)
class _Job:
    folder: Path
    kernel: Any
    driver: Any
    start: float

    def stop(self) -> None:
        for process in (self.driver, self.kernel):
            process.kill()
            process.join()


def _start(folder: Path) -> _Job:
    context: Any = multiprocessing.get_context("fork" if _FORKS else "spawn")
    kernel, driver = (context.Process(target=run, args=[folder]) for run in (serve_kernel, drive))
    kernel.start()
    driver.start()
    return _Job(folder, kernel, driver, time.perf_counter())


def main(count: int) -> None:
    """Run the jobs in the folders 0, 1, 2…, and print each one's name and seconds as it ends."""
    # On a new machine this builds the font cache, whose notice would land in a cell's output.
    for name in _SHARED if _FORKS else ["matplotlib.font_manager"]:
        import_module(name)
    gc.freeze()
    # The largest first, so that no long one starts as the others end.
    waiting = [Path(str(position)).resolve() for position in range(count)]
    waiting.sort(key=lambda folder: os.path.getsize(folder / "notebook.ipynb"))
    running: list[_Job] = []
    try:
        while waiting or running:
            while waiting and len(running) < WORKERS:
                running.append(_start(waiting.pop()))
            wait([process.sentinel for job in running for process in (job.kernel, job.driver)], 1)
            for job in [j for j in running if not (j.kernel.is_alive() and j.driver.is_alive())]:
                if not job.kernel.is_alive():
                    (job.folder / "died").touch()
                job.stop()
                running.remove(job)
                print(job.folder.name, round(time.perf_counter() - job.start), flush=True)
    finally:
        for job in running:
            job.stop()


if __name__ == "__main__":
    main(int(sys.argv[1]))
