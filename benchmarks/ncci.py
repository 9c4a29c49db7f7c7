"""NCCI's procedure on a million simulated claims, a tenth of them open."""

import importlib.util
import io
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from stochdev_lite import Discrete, developed_excess, ncci

from .measure import RELEASE, Goal, Scaling, peak_megabytes, race

LIMITS = [100_000, 250_000, 1_000_000, 5_000_000]
FACTORS = {"Fatal": 1.05, "PT": 1.2, "PP": 1.1, "TT": 1.0, "Medical Only": 1.0}


def simulated_claims(size: int) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    kind = rng.choice(5, size, p=[0.01, 0.01, 0.13, 0.25, 0.6])
    state = rng.integers(5, size=size)
    medians = np.array([150_000, 400_000, 30_000, 5_000, 400])[kind] * (1 + 0.1 * state)
    return pd.DataFrame(
        {
            "state": np.array(list("ABCDE"))[state],
            "injury_type": np.array(list(FACTORS))[kind],
            "report": np.where(kind < 2, rng.integers(3, 6, size), 5),
            "status": np.where(rng.random(size) < 0.1, "open", "closed"),
            "amount": medians * rng.lognormal(0, 1.1 + 0.05 * state),
        }
    )


def _procedure(size: int) -> Callable[[], object]:
    claims = simulated_claims(size)
    return lambda: ncci.excess_ratios(claims, FACTORS, LIMITS)


def _assert_agrees_with_mahlers_sum(size: int) -> None:
    claims = simulated_claims(size)
    result = ncci.excess_ratios(claims, FACTORS, LIMITS, reopening=None, tail_probability=None)
    own = claims.query("state == 'A' and injury_type == 'PP'")
    is_open, group = own["status"] == "open", result.development.loc["A", "PP", 5]
    factors = ncci.dispersion(8.7775, 0.8, group["open_factor"])
    excess = developed_excess(own["amount"][is_open], factors, LIMITS)
    excess += developed_excess(own["amount"][~is_open], [1.0], LIMITS)
    ours = result.curves["dispersed"]["A", "PP"].excess_ratio(LIMITS)
    np.testing.assert_allclose(ours, excess / (FACTORS["PP"] * own["amount"].sum()), atol=1e-6)


def _released(folder: str) -> Any:
    """Return the first release's `ncci` from git, or None where there is no history."""
    command = ["git", "archive", "--format=zip", RELEASE, "stochdev_lite"]
    try:
        found = subprocess.run(
            command, cwd=Path(__file__).parents[1], capture_output=True, check=True
        )
    except (OSError, subprocess.CalledProcessError):
        return None
    zipfile.ZipFile(io.BytesIO(found.stdout)).extractall(folder)
    path = Path(folder, "stochdev_lite", "__init__.py")
    spec = importlib.util.spec_from_file_location("first_release", path)
    assert spec and spec.loader
    sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[spec.name])
    return importlib.import_module("first_release.ncci")


def _squared_error(fit: Any) -> float:
    """Return what the tail fit minimises."""
    claims = fit.empirical
    above = claims.values > fit.splice_point
    over = Discrete(claims.values[above] - fit.splice_point, claims.weights[above])
    limits = np.geomspace(0.02 * over.mean(), 2 * over.values.max(), 200)
    fitted = fit.excess_ratio(fit.splice_point + limits) / fit.excess_ratio(fit.splice_point)
    return float(np.sum((fitted - over.excess_ratio(limits)) ** 2))


def _assert_same_or_closer(ours: Any, theirs: Any) -> None:
    """Require the same ratios after every step, unless our search found a closer tail."""
    same = ((ours.steps - theirs.steps).abs() <= 1e-7).all(axis=1)
    for state, step in same.index[~same]:
        assert step in ("fitted", "occurrences", "large losses"), f"{state} differs when {step}"
        errors = [
            _squared_error(fit) / _squared_error(theirs.curves["fitted"][key])
            for key, fit in ours.curves["fitted"].items()
            if key[0] == state and isinstance(fit, ncci.Spliced)
        ]
        assert min(errors) < 0.999 and max(errors) < 1.001, f"{state} differs, and is no closer"


def _against_the_release(released: Any, size: int) -> Goal:
    """Race the two by CPU time, in turns, and compare their answers."""
    claims = simulated_claims(size)
    packages = [ncci, released] if released else [ncci]
    times: list[list[float]] = [[] for _ in packages]
    results = {}
    for _ in range(3):
        for package, laps in zip(packages, times, strict=True):
            start = time.process_time()
            results[package] = package.excess_ratios(claims, FACTORS, LIMITS)
            laps.append(time.process_time() - start)
    _assert_same_or_closer(results[ncci], results[packages[-1]])
    name, theirs = f"ncci.excess_ratios, {size:,} claims, CPU", min(times[-1]) if released else None
    return Goal(name, min(times[0]), f"commit {RELEASE}", theirs, at_most=0.5)


def goals() -> Iterator[Goal]:
    _assert_agrees_with_mahlers_sum(1_000_000)
    with tempfile.TemporaryDirectory() as folder:
        released = _released(folder)
        yield from [_against_the_release(released, size) for size in (100_000, 1_000_000)]
    small, large = _procedure(100_000), _procedure(1_000_000)
    name = "ncci.excess_ratios, 1,000,000 claims"
    large_time, small_time = race(large, small, repeats=2)
    yield Goal(name, large_time, "100,000 claims", small_time, at_most=15)
    yield Goal(f"{name}, memory", peak_megabytes(large), "2 GB", 2_000, at_most=1, unit="MB")


SCALING = [Scaling("ncci.excess_ratios", 100_000, "claims", _procedure)]
