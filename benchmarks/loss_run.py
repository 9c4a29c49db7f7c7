"""Back-test Boor's methods on a loss run, and print the results as CSV.

The file needs the columns claim_id, accident_year, coverage, age_months and incurred, with one
row for each claim and evaluation. It may be compressed.
"""

import argparse
import sys
import warnings
from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import stochdev_lite as sd
from stochdev_lite import boor

COLUMNS = ["claim_id", "accident_year", "coverage", "age_months", "incurred"]
EARLY_AGES, LATE_AGE = (12, 24), 60
RETENTIONS = np.array([25_000, 50_000, 100_000, 250_000])


def _log_moments(x: pd.Series, y: pd.Series) -> sd.Discrete:
    return boor.discretise(boor.match_moments(x[x > 0], y[y > 0]), 0.01).factors()


def _constrained_matrix(x: pd.Series, y: pd.Series) -> sd.Discrete:
    u, w = boor.log_grid(x[x > 0], 0.25), boor.log_grid(y[y > 0], 0.25)
    return boor.solve_matrix(u, w, (-5, 5), constrained=True).factors()


METHODS: dict[str, Callable[[pd.Series, pd.Series], Any]] = {
    "burning cost": lambda x, y: sd.Discrete([y.mean() / x.mean()]),
    "log moments": _log_moments,
    "constrained matrix": _constrained_matrix,
    "Pareto tail": boor.pareto_factor,
    "fit_development": lambda x, y: boor.fit_development(x, y).factors,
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
            factors = METHODS[method](fitted["early"], fitted["late"])
            estimated = boor.mahler_excess(tried["early"], factors, RETENTIONS)
        except sd.InputError as error:
            return {"estimated": np.nan, "remark": f"refused: {error}"}
    return {"estimated": estimated, "remark": "; ".join(str(w.message) for w in caught)}


def back_test(path: Path) -> pd.DataFrame:
    """Return a row for each coverage, early age, trial, method and retention."""
    rows = pd.read_csv(path, usecols=COLUMNS)
    by_age = rows.pivot(index=COLUMNS[:3], columns="age_months", values="incurred")
    results = []
    for (coverage, book), age in product(by_age.groupby("coverage"), EARLY_AGES):
        claims = book.reindex(columns=[age, LATE_AGE]).set_axis(["early", "late"], axis=1).dropna()
        if claims.empty:
            raise sd.InputError(f"no {coverage} claim is known at both {age} and {LATE_AGE} months")
        for (fitted, tried), method in product(_trials(claims), METHODS):
            result = {
                "coverage": coverage,
                "age": age,
                "fitted_on": _years(fitted),
                "tried_on": _years(tried),
                "claims": len(tried),
                "method": method,
                "retention": RETENTIONS,
                "claims_above": [(tried["late"] > retention).sum() for retention in RETENTIONS],
                "actual": sd.developed_excess(tried["late"], [1], RETENTIONS),
            }
            results.append(pd.DataFrame(result | _estimate(method, fitted, tried)))
    return pd.concat(results, ignore_index=True)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.loss_run", description=__doc__)
    parser.add_argument("path", type=Path, help="the loss run, as CSV")
    path = parser.parse_args(arguments).path
    try:
        results = back_test(path)
    except (OSError, ValueError) as error:
        parser.error(f"{path}: {error}")
    results.to_csv(sys.stdout, index=False, float_format="%.0f", lineterminator="\n")


if __name__ == "__main__":
    main()
