"""Run NCCI's procedure on a loss run, and print one of two tables as CSV.

"states" takes every state through one call. "back-test" sets the excess ratios that it gives from
12 and from 36 months beside those at 60. The file has one row for each claim and evaluation, and
may be compressed. data/results/README.md gives its columns, and those of the tables.
"""

import argparse
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import stochdev_lite as sd
from stochdev_lite import ncci

COLUMNS = [
    "claim_id",
    "accident_year",
    "age_months",
    "claim_type",
    "loss_state",
    "status",
    "incurred",
]
# The loss run does not grade its indemnity claims. Its other codes are incidents with no loss.
INJURY_TYPES = {"WCIN": "PP", "WCMO": "Medical Only"}
EARLY_AGES, LATE_AGE = (12, 36), 60
LIMITS = [25_000, 100_000, 250_000, 500_000]
SPLITS = 200
# The words by which each kind of note is known.
NOTES = {
    "no_open_loss": "no open loss",
    "large_open_factor": "the open-only factor is",
    "only_scaled": "only scaled to its mean",
    "shape_borrowed": "the shape is borrowed",
    "few_claims": "rest on a claim count",
    "no_weight": "has no weight",
    "no_loss": "takes all states' ratios",
}


def read(path: Path) -> pd.DataFrame:
    """Return every evaluation, under the names that `excess_ratios` takes."""
    rows = pd.read_csv(path, usecols=COLUMNS)
    rows = rows.rename(columns={"loss_state": "state", "incurred": "amount"})
    return rows.assign(
        injury_type=rows["claim_type"].map(INJURY_TYPES),
        status=rows["status"].replace("I", "C"),
        report=5,  # whatever the age, so that the dispersion is the paper's
    )


def latest(rows: pd.DataFrame) -> pd.DataFrame:
    claims = rows.sort_values(["claim_id", "age_months"]).groupby("claim_id").tail(1)
    return claims.dropna(subset="injury_type")


def states(rows: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each state: its size, its excess ratios, and its notes of each kind."""
    claims = latest(rows)
    result = ncci.excess_ratios(claims, {"PP": 1.1, "Medical Only": 1.0}, LIMITS)
    table = pd.DataFrame(
        {
            "claims": claims.groupby("state").size(),
            "open_factor": result.development["open_factor"].groupby("state").max(),
        }
    ).join(result.table.rename(columns="ratio_{:.0f}".format))
    notes = pd.Series(result.notes)
    about = notes.str.extract(r"^state ([^,:]+)", expand=False)
    for kind, words in NOTES.items():
        found = about[notes.str.contains(words, regex=False)]
        table[kind] = found.value_counts().reindex(table.index, fill_value=0)
    table["other_notes"] = about.value_counts().reindex(table.index, fill_value=0)
    table["other_notes"] -= table[list(NOTES)].sum(axis=1)
    return table.reset_index()


def _paired(rows: pd.DataFrame, age: int) -> pd.DataFrame:
    """Return the claims as they stood at `age`, as one state, with their late amounts."""
    early, late = (rows[rows["age_months"] == at].set_index("claim_id") for at in (age, LATE_AGE))
    claims = early.assign(late=late["amount"], state="All").dropna(subset=["injury_type", "late"])
    if claims.empty:
        raise sd.InputError(f"no claim is known at both {age} and {LATE_AGE} months")
    return claims.sort_index()


def _trials(claims: pd.DataFrame, splits: Iterable[int]) -> Iterator[tuple[str, np.ndarray]]:
    """Yield each trial's name, and which claims it is tried on. The others are its past."""
    years = claims["accident_year"].to_numpy()
    older = years <= np.median(np.unique(years))
    if not older.all():
        for tried in (~older, older):
            yield f"{years[tried].min()}-{years[tried].max()}", tried
    for split in splits:
        # A seed to each split, so that any one can be run again alone.
        yield f"split {split}", np.random.default_rng(split).permutation(len(claims)) % 2 == 0


def _factors(claims: pd.DataFrame) -> pd.Series:
    totals = claims.groupby("injury_type")[["amount", "late"]].sum()
    return totals["late"] / totals["amount"]


def _estimates(past: pd.DataFrame, tried: pd.DataFrame) -> pd.DataFrame:
    columns = {
        "limit": LIMITS,
        "claims": len(tried),
        "claims_above": [(tried["late"] > limit).sum() for limit in LIMITS],
        "actual": sd.Discrete(tried["late"]).excess_ratio(LIMITS),
        "as_reported": sd.Discrete(tried["amount"]).excess_ratio(LIMITS),
        "past_ratios": sd.Discrete(past["late"]).excess_ratio(LIMITS),
    }
    for suffix, factors in {"": _factors(past), "_known": _factors(tried)}.items():
        scaled = tried["amount"] * tried["injury_type"].map(factors)
        # The actual ratios are per claim, and hold no disaster.
        result = ncci.excess_ratios(tried, factors, LIMITS, occurrence_share=0, provision=0)
        steps = result.waterfall("All")
        columns[f"one_factor{suffix}"] = sd.Discrete(scaled).excess_ratio(LIMITS)
        columns[f"open_only{suffix}"] = steps.loc["developed"].to_numpy()
        columns[f"procedure{suffix}"] = steps.loc["large losses"].to_numpy()
    return pd.DataFrame(columns)


def back_test(rows: pd.DataFrame, splits: Iterable[int] = range(1, SPLITS + 1)) -> pd.DataFrame:
    """Return a row for each early age, trial and limit, with a column for each method."""
    results, splits = {}, list(splits)
    for age in EARLY_AGES:
        claims = _paired(rows, age)
        results[age, "all"] = _estimates(claims, claims)
        for name, tried in _trials(claims, splits):
            results[age, name] = _estimates(claims[~tried], claims[tried])
    return pd.concat(results, names=["age", "tried_on", None]).droplevel(2).reset_index()


def main(arguments: list[str] | None = None) -> None:
    tables = {"states": states, "back-test": back_test}
    parser = argparse.ArgumentParser(prog="python -m benchmarks.ncci_loss_run", description=__doc__)
    parser.add_argument("table", choices=list(tables))
    parser.add_argument("path", type=Path, help="the loss run, as CSV")
    given = parser.parse_args(arguments)
    try:
        results = tables[given.table](read(given.path))
    except (OSError, ValueError) as error:
        parser.error(f"{given.path}: {error}")
    results.to_csv(sys.stdout, index=False, float_format="%.5f", lineterminator="\n")


if __name__ == "__main__":
    main()
