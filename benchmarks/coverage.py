"""Measure how often the interval of `fit.price` holds the true cost, and print the results as CSV.

Each trial draws a history of claims, fits it, and prices two layers on one fixed book. The claims
and the true factors are lognormal, or mixtures of lognormals, so the true cost has a closed form.
"""

import argparse
import sys
import warnings
from itertools import product

import numpy as np
import pandas as pd
from scipy import stats

from stochdev_lite import boor

TRIALS, SEED = 200, 2017
SIZE = stats.lognorm(1.2, scale=8_000)
BOOK = SIZE.ppf((np.arange(1_000) + 0.5) / 1_000)
# For each part of the mixture: its share, its median factor, and the deviation of its logarithm.
TRUTHS = {
    "smooth": np.array([[1.0, 1.3, 0.7]]),
    "rare jumps": np.array([[0.9, 1.1, 0.4], [0.1, 4.0, 0.6]]),
}
DESIGNS = list(product(TRUTHS, (5_000, 500), (True, False)))
# 6% of ultimate claims reach the layers: 300 of 5,000.
REACH = 0.06


def true_excess(claims: np.ndarray, truth: str, retention: float) -> float:
    share, median, spread = TRUTHS[truth].T
    centre = np.outer(claims, median)
    d = np.log(centre / retention) / spread
    each = centre * np.exp(spread**2 / 2) * stats.norm.cdf(d + spread)
    return float(np.sum((each - retention * stats.norm.cdf(d)) @ share))


def retention_of(truth: str) -> float:
    """Return the size, to the nearest thousand, that `REACH` of the ultimate claims pass."""
    share, median, spread = TRUTHS[truth].T
    sizes = np.arange(1_000.0, 500_000, 1_000)
    late = stats.lognorm(np.hypot(SIZE.args[0], spread), scale=SIZE.median() * median)
    return float(sizes[np.abs(late.sf(sizes[:, np.newaxis]) @ share - REACH).argmin()])


def trial(design: int, number: int) -> pd.DataFrame:
    """Return a row for each layer. Its amounts are shares of the true cost."""
    truth, count, paired = DESIGNS[design]
    rng = np.random.default_rng([SEED, design, number])
    share, median, spread = TRUTHS[truth].T
    early, other = SIZE.median() * np.exp(SIZE.args[0] * rng.standard_normal((2, count)))
    part = rng.choice(len(share), count, p=share)
    late = (early if paired else other) * rng.lognormal(np.log(median[part]), spread[part])
    retention = retention_of(truth)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # a trial that warns counts like any other
        fit = boor.fit_development(early, late, paired)
        price = fit.price(BOOK, retention, [2 * retention, np.inf], rng=rng)
    above, above_top = (true_excess(BOOK, truth, end) for end in (retention, 3 * retention))
    shares = price.to_frame().div([above - above_top, above], axis=0)
    labels = {"truth": truth, "claims": count, "paired": paired, "trial": number}
    return pd.DataFrame(labels | {"layer": ["limited", "unlimited"]} | shares.to_dict("list"))


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.coverage", description=__doc__)
    parser.add_argument("--trials", type=int, default=TRIALS, help="for each of the 8 designs")
    if (trials := parser.parse_args(arguments).trials) < 1:
        parser.error(f"--trials must be at least 1, got {trials}")
    results = pd.concat(trial(*each) for each in product(range(len(DESIGNS)), range(trials)))
    results.to_csv(sys.stdout, index=False, float_format="%.4f", lineterminator="\n")


if __name__ == "__main__":
    main()
