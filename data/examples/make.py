"""Simulate the five example files. Run it from anywhere: it writes beside itself."""

from pathlib import Path

import numpy as np
import pandas as pd

from stochdev_lite import homer_li

HERE = Path(__file__).parent


def triangle(rng: np.random.Generator) -> pd.DataFrame:
    mu = 0.62 * 0.52 ** np.arange(9)
    first = 4e6 * 1.04 ** np.arange(10) * rng.lognormal(0, 0.08, 10)
    logs = np.column_stack([np.log(first), rng.normal(mu, 0.14 * mu, (10, 9))])
    paid = pd.DataFrame(np.exp(logs.cumsum(axis=1)).round(), columns=range(12, 121, 12))
    paid = paid.where(np.add.outer(range(10), range(10)) < 10).astype("Int64")
    paid.insert(0, "Accident year", range(2015, 2025))
    return paid


def claims(rng: np.random.Generator, size: int = 2_000) -> pd.DataFrame:
    kinds = pd.DataFrame(
        {
            "share": [0.07, 0.07, 0.3, 0.32, 0.24],
            "median": [150_000, 300_000, 30_000, 6_000, 600],
            "sigma": [0.9, 0.8, 1.1, 1.2, 1.1],
            "open": [0.5, 0.8, 0.3, 0.08, 0.02],
        },
        ["Fatal", "PT", "PP", "TT", "Medical Only"],
    )
    kind = kinds.iloc[rng.choice(len(kinds), size, p=kinds["share"])]
    state = rng.choice(["North", "South"], size, p=[0.6, 0.4])
    median = kind["median"].to_numpy() * np.where(state == "North", 1, 1.3)
    return pd.DataFrame(
        {
            "Claim ID": [f"C{number:04}" for number in range(1, size + 1)],
            "State": state,
            "Injury type": kind.index,
            "Report": 5,
            "Status": np.where(rng.random(size) < kind["open"], "open", "closed"),
            "Amount": rng.lognormal(np.log(median), kind["sigma"]).round(2),
        }
    )


def elt(rng: np.random.Generator, size: int = 300) -> pd.DataFrame:
    mean = np.sort(rng.lognormal(np.log(2e6), 1.5, size)).round()[::-1]
    rate = rng.lognormal(0, 0.5, size) / np.sqrt(mean)
    return pd.DataFrame(
        {
            "EVENTID": 100_000 + rng.choice(9_999, size, replace=False),
            "RATE": (1.2 * rate / rate.sum()).round(6),
            "PERSPVALUE": mean.astype(int),
            "STDDEVI": (mean * rng.uniform(0.1, 0.3, size)).astype(int),
            "STDDEVC": (mean * rng.uniform(0.2, 0.5, size)).astype(int),
            "EXPVALUE": (mean * rng.uniform(8, 30, size)).round(-3).astype(int),
        }
    )


def main() -> None:
    rng = np.random.default_rng(2024)
    tables = {"triangle": triangle(rng), "claims": claims(rng), "elt": elt(rng)}
    model = homer_li.ELT(*tables["elt"].iloc[:, 1:].to_numpy().T)
    strikes = model.simulate(2_000, rng).to_frame()
    tables["yelt"] = pd.DataFrame(
        {
            "YearID": strikes["year"],
            "EventID": np.arange(1, len(strikes) + 1),
            "GroundUpLoss": strikes["loss"].round().astype(int),
        }
    )
    periods = [2, 5, 10, 20, 25, 50, 100, 200, 250, 500, 1_000]
    losses = model.oep().pml(periods).round(-3).astype(int)
    tables["oep"] = pd.DataFrame({"Return period": periods, "Loss": losses})
    for name, table in tables.items():
        table.to_csv(HERE / f"{name}.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    main()
