"""Timing and memory, and the two kinds of result that a benchmark module yields."""

import sys
import threading
import time
import tracemalloc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

RELEASE = "9805e1b"


@dataclass(frozen=True)
class Goal:
    """Our figure beside a peer's or a floor's. The goal is met if ours ÷ theirs ≤ `at_most`."""

    name: str
    ours: float
    against: str
    theirs: float | None  # None where the peer is not installed
    at_most: float
    unit: str = "s"


@dataclass(frozen=True)
class Scaling:
    """A function at its usual size and at ten times it. `prepare(size)` gives the call."""

    name: str
    size: int
    counts: str
    prepare: Callable[[int], Callable[[], object]]


def seconds(call: Callable[[], object], repeats: int = 5) -> float:
    """Return the best wall time of several runs."""
    best = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        best = min(best, time.perf_counter() - start)
    return best


def race(
    ours: Callable[[], object], theirs: Callable[[], object], repeats: int = 15
) -> tuple[float, float]:
    """Return the best time of each. They take turns, so that a slow spell falls on both."""
    laps = [(seconds(ours, 1), seconds(theirs, 1)) for _ in range(repeats)]
    return min(lap[0] for lap in laps), min(lap[1] for lap in laps)


def peak_megabytes(call: Callable[[], object]) -> float:
    """Return the most that one run allocates at once, NumPy's arrays included."""
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


@contextmanager
def progress(task: str) -> Iterator[None]:
    """Say twice a minute that a long task is still running, and at the end how long it took."""
    start, done = time.perf_counter(), threading.Event()

    def say(state: str) -> None:
        print(f"{task}: {state} {time.perf_counter() - start:.0f} s", file=sys.stderr, flush=True)

    def tick() -> None:
        while not done.wait(30):
            say("running for")

    threading.Thread(target=tick, daemon=True).start()
    try:
        yield
    finally:
        done.set()
        say("took")
