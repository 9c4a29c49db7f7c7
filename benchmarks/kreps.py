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


def _simulations(size: int) -> Callable[[], object]:
    paid = pd.read_csv(data_path("real/triangles/taylor_ashe.csv"), index_col=0)
    return lambda: kreps.reserve(paid, simulations=size, rng=1).summary()


SCALING = [Scaling("kreps.reserve", 100_000, "simulations", _simulations)]
