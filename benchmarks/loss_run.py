"""Back-test Boor's methods on a loss run, and print the results as CSV.

The file needs the columns claim_id, accident_year, coverage, age_months and incurred, with one
row for each claim and evaluation. It may be compressed. The study "years" fits on some accident
years and tries on the others. "trimmed" does so without the two claims that moved most. "splits"
fits on a random half of the claims and tries on the other half, many times over. "caps" holds
the claims to a policy limit, and asks how closely any factors can match the layers below it.
"""

import argparse
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import linprog

import stochdev_lite as sd
from stochdev_lite import boor

COLUMNS = ["claim_id", "accident_year", "coverage", "age_months", "incurred"]
EARLY_AGES, LATE_AGE = (12, 24), 60
RETENTIONS = np.array([25_000, 50_000, 100_000, 250_000])
SPLITS, SEED = 200, 2017
CAPS = (100_000, 250_000, 500_000, 1_000_000)
CUTS = {"six": np.array([0, 0.1, 0.2, 0.4, 0.6, 0.8, 1]), "ten": np.linspace(0, 1, 11)}


Method = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]


def _by_factors(find: Callable[[np.ndarray, np.ndarray], Any]) -> Method:
    return lambda x, y, tried: sd.developed_excess(tried, find(x, y), RETENTIONS)


def _log_moments(x: np.ndarray, y: np.ndarray) -> sd.Discrete:
    return boor.discretise(boor.match_moments(x[x > 0], y[y > 0]), 0.01).factors()


def _constrained_matrix(x: np.ndarray, y: np.ndarray) -> sd.Discrete:
    u, w = boor.log_grid(x[x > 0], 0.25), boor.log_grid(y[y > 0], 0.25)
    return boor.solve_matrix(u, w, (-5, 5), constrained=True).factors()


def _claim_count(x: np.ndarray, y: np.ndarray, tried: np.ndarray) -> np.ndarray:
    return len(tried) * sd.Discrete(y).excess(RETENTIONS)


def _weighted_pairs(x: np.ndarray, y: np.ndarray, tried: np.ndarray) -> np.ndarray:
    """Use each claim's own factor, weighted by its early amount."""
    factors = sd.Discrete(y[x > 0] / x[x > 0], x[x > 0])
    # A claim at zero has no factor. It is charged what such claims came to, if there were any.
    zeros = _claim_count(x, y[x == 0], tried[tried == 0]) if (x == 0).any() else 0
    return sd.developed_excess(tried, factors, RETENTIONS) + zeros


# Each takes the fitted claims at both ages and the tried ones at the first, and gives the excess.
MAIN_METHODS: dict[str, Method] = {
    "burning cost": _by_factors(lambda x, y: [y.mean() / x.mean()]),
    "claim count": _claim_count,
    "weighted pairs": _weighted_pairs,
    "fit_development": _by_factors(lambda x, y: boor.fit_development(x, y).factors),
}
METHODS = MAIN_METHODS | {
    "log moments": _by_factors(_log_moments),
    "constrained matrix": _by_factors(_constrained_matrix),
    "Pareto tail": _by_factors(boor.pareto_factor),
}


def _trials(claims: pd.DataFrame) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    """Yield the claims to fit on and to try on: all of them, then each half of the years."""
    years = claims.index.get_level_values("accident_year")
    older = years <= np.median(years.unique())
    yield claims, claims
    if not older.all():
        yield claims[older], claims[~older]
        yield claims[~older], claims[older]


def _years(claims: pd.DataFrame) -> str:
    years = claims.index.get_level_values("accident_year")
    return f"{years.min()}-{years.max()}"


def _estimate(method: str, fitted: pd.DataFrame, tried: pd.DataFrame) -> dict[str, Any]:
    """Return a method's excess losses, or none if it refuses, with whatever it had to say."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        warnings.simplefilter("ignore", ResourceWarning)  # the garbage collector's, not a method's
        try:
            estimated = METHODS[method](*fitted.to_numpy().T, tried["early"].to_numpy())
        except sd.InputError as error:
            return {"estimated": np.nan, "remark": f"refused: {error}"}
    return {"estimated": estimated, "remark": "; ".join(str(w.message) for w in caught)}


def books(path: Path) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    """Yield each coverage and early age, with its claims at that age and at the late one."""
    rows = pd.read_csv(path, usecols=COLUMNS)
    by_age = rows.pivot(index=COLUMNS[:3], columns="age_months", values="incurred")
    for (coverage, book), age in product(by_age.groupby("coverage"), EARLY_AGES):
        claims = book.reindex(columns=[age, LATE_AGE]).set_axis(["early", "late"], axis=1).dropna()
        if claims.empty:
            raise sd.InputError(f"no {coverage} claim is known at both {age} and {LATE_AGE} months")
        yield {"coverage": coverage, "age": age}, claims


def _actual(tried: pd.DataFrame) -> dict[str, Any]:
    return {"retention": RETENTIONS, "actual": sd.developed_excess(tried["late"], [1], RETENTIONS)}


def by_years(claims: pd.DataFrame, methods: Iterable[str] = METHODS) -> Iterator[dict[str, Any]]:
    for (fitted, tried), method in product(_trials(claims), methods):
        labels = {"fitted_on": _years(fitted), "tried_on": _years(tried), "claims": len(tried)}
        above = [(tried["late"] > retention).sum() for retention in RETENTIONS]
        labels |= {"method": method, "retention": RETENTIONS, "claims_above": above}
        yield labels | _actual(tried) | _estimate(method, fitted, tried)


def trimmed(claims: pd.DataFrame) -> Iterator[dict[str, Any]]:
    moved_most = (claims["late"] - claims["early"]).abs().nlargest(2).index
    return by_years(claims.drop(moved_most), ["fit_development"])


def by_splits(claims: pd.DataFrame) -> Iterator[dict[str, Any]]:
    rng, half = np.random.default_rng(SEED), len(claims) // 2
    if half == 0:
        raise sd.InputError("a split needs at least two claims")
    for split in range(1, SPLITS + 1):
        shuffled = claims.iloc[rng.permutation(len(claims))]
        fitted, tried = shuffled[:half], shuffled[half:]
        estimates = {name: _estimate(name, fitted, tried)["estimated"] for name in MAIN_METHODS}
        yield {"split": split} | _actual(tried) | estimates


def least_miss(early: np.ndarray, late: np.ndarray, ends: np.ndarray) -> float:
    """Return the least that any distribution of factors can make its worst layer's relative error.

    A layer's cost is linear in the factor until a claim crosses one of `ends`. So the factors at
    which that happens stand for all others, and a linear programme over them is exact.
    """
    factors = np.unique(np.outer(ends, 1 / early[early > 0]))[1:]
    ratios = -np.diff(factors * sd.Discrete(early).excess(ends[:, None] / factors), axis=0)
    ratios /= sd.Discrete(late).layer(ends[:-1], np.diff(ends))[:, None]
    errors = np.pad(ratios, ((0, 0), (1, 0))) - 1  # with a factor of zero
    # The unknowns are the probabilities, and then the worst error.
    worst = np.append(np.zeros(errors.shape[1]), 1)
    bounds = np.pad(np.vstack([errors, -errors]), ((0, 0), (0, 1)), constant_values=-1)
    return float(linprog(worst, bounds, np.zeros(len(bounds)), [1 - worst], [1]).fun)


def by_caps(claims: pd.DataFrame) -> Iterator[dict[str, Any]]:
    for cap in (cap for cap in CAPS if cap <= claims["late"].max()):
        early, late = claims.clip(upper=cap).to_numpy().T
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            factors = boor.fit_development(early, late, cap=cap).factors
        for cut, shares in CUTS.items():
            layers = cap * shares[:-1], cap * shares[1:]
            ratios = boor.layer_loss(early, factors, *layers) / boor.layer_loss(late, [1], *layers)
            misses = {"top": ratios[-1] - 1, "worst": np.abs(ratios - 1).max()}
            misses["least"] = least_miss(early, late, cap * shares)
            labels = {"cap": cap, "claims_at_cap": (late == cap).sum(), "layers": cut}
            yield labels | {name: [round(1e4 * miss)] for name, miss in misses.items()}


STUDIES = {"years": by_years, "trimmed": trimmed, "splits": by_splits, "caps": by_caps}


def back_test(path: Path, study: str = "years") -> pd.DataFrame:
    """Return the study's results for every coverage and early age."""
    parts = (labels | part for labels, claims in books(path) for part in STUDIES[study](claims))
    return pd.concat(map(pd.DataFrame, parts), ignore_index=True)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.loss_run", description=__doc__)
    parser.add_argument("path", type=Path, help="the loss run, as CSV")
    parser.add_argument("--study", choices=STUDIES, default="years")
    chosen = parser.parse_args(arguments)
    try:
        results = back_test(chosen.path, chosen.study)
    except (OSError, ValueError) as error:
        parser.error(f"{chosen.path}: {error}")
    results.to_csv(sys.stdout, index=False, float_format="%.0f", lineterminator="\n")


if __name__ == "__main__":
    main()
