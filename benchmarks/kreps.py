"""Kreps: the reserve against the draws that it cannot do without."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd

from stochdev_lite import data_path, kreps
from stochdev_lite.ledger import inputs, printed

from .measure import Goal, Scaling, race

SIMULATIONS = 1_000_000


def goals() -> Iterator[Goal]:
    paid = inputs("kreps", "appendix_b_paid").drop("Prior")

    def run(draws: str = "shared") -> kreps.Reserve:
        return kreps.reserve(paid, last_sigma=0.001, simulations=SIMULATIONS, rng=1, draws=draws)

    def variates(count: int) -> None:
        generator = np.random.default_rng(1)
        for _ in range(count):
            generator.standard_t(3, SIMULATIONS)

    result = run()
    gap = result.quantile(0.995) - printed("kreps", "table_2").loc["99.5%", "Exact"]
    assert abs(gap) < 4 * np.sqrt(2) * result.quantile_error(0.995)
    for draws, count in (("shared", 9), ("independent", 45)):
        ours, floor = race(
            lambda draws=draws: run(draws).quantile(0.995), partial(variates, count), repeats=5
        )
        yield Goal(
            f"Kreps: a million reserves of a 10 × 10 triangle and a quantile, {draws} draws",
            ours,
            f"drawing their {count} million t variates",
            floor,
            at_most=1.5,
        )


def _triangle(years: int) -> np.ndarray:
    steps = np.random.default_rng(1).lognormal(0, 0.3, (years, years)) / np.arange(1, years + 1)
    known = np.add.outer(range(years), range(years)) < years
    return np.where(known, steps.cumsum(axis=1), np.nan)


def _simulations(size: int) -> Callable[[], object]:
    paid = pd.read_csv(data_path("real/triangles/taylor_ashe.csv"), index_col=0)
    return lambda: kreps.reserve(paid, simulations=size, rng=1).summary()


def _years(size: int) -> Callable[[], object]:
    paid = _triangle(size)
    return lambda: kreps.reserve(paid, rng=1).quantile(0.995)


def _mack(size: int) -> Callable[[], object]:
    paid = _triangle(size)
    return lambda: kreps.mack(paid)


def _layers(size: int) -> Callable[[], object]:
    claims = np.random.default_rng(1).lognormal(10, 1, 8)
    return lambda: kreps.predictive(claims).layer(np.geomspace(1e4, 1e7, size), 1e5)


def _draws(size: int) -> Callable[[], object]:
    return lambda: kreps.simulate_z_eff(5, size, rng=1)


SCALING = [
    Scaling("kreps.reserve", 100_000, "simulations", _simulations),
    Scaling("kreps.reserve", 10, "years and ages", _years),
    Scaling("kreps.mack", 10, "years and ages", _mack),
    Scaling("kreps.Predictive.layer", 100, "layers", _layers),
    Scaling("kreps.simulate_z_eff", 1_000_000, "draws", _draws),
]
