"""A long YELT beside `pandas.read_csv`, and the readers of long files at two sizes."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import stochdev_lite as sd

from .measure import Goal, Scaling, race

YEARS = 100_000


def yelt(rows: int) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    return pd.DataFrame(
        {
            "YearID": np.sort(rng.integers(1, YEARS + 1, rows)),
            "EventID": rng.permutation(rows) + 1,
            "GroundUpLoss": rng.lognormal(13, 2, rows).round(2),
        }
    )


def elt(rows: int) -> pd.DataFrame:
    rng = np.random.default_rng(2)
    mean = rng.lognormal(13, 2, rows)
    shares = {"PERSPVALUE": 1, "STDDEVI": 0.2, "STDDEVC": 0.4, "EXPVALUE": 20}
    table = {"EVENTID": rng.permutation(rows) + 1, "RATE": rng.uniform(0, 1e-4, rows).round(10)}
    return pd.DataFrame(table | {name: (mean * share).round(2) for name, share in shares.items()})


def claims(rows: int) -> pd.DataFrame:
    rng = np.random.default_rng(3)
    return pd.DataFrame(
        {
            "Claim ID": [f"C{number:07}" for number in range(rows)],
            "State": rng.choice(["CA", "FL", "NY", "TX"], rows),
            "Injury type": rng.choice(["Fatal", "PT", "PP", "TT", "Medical Only"], rows),
            "Report": 5,
            "Status": rng.choice(["open", "closed"], rows),
            "Amount": rng.lognormal(8, 2, rows).round(2),
        }
    )


# The table, its reader and its usual size.
_KINDS: dict[str, tuple[Callable[[int], pd.DataFrame], Any, int]] = {
    "read_yelt": (yelt, partial(sd.read_yelt, years=YEARS), 1_000_000),
    "read_elt": (elt, sd.read_elt, 100_000),
    "read_claims": (claims, sd.read_claims, 100_000),
}


def _prepare(name: str, rows: int) -> Callable[[], Any]:
    make, read, *_ = _KINDS[name]
    folder = tempfile.TemporaryDirectory()  # it lasts as long as the call that is returned
    make(rows).to_csv(Path(folder.name, "table.csv"), index=False)
    return lambda: read(Path(folder.name, "table.csv"))


def goals() -> Iterator[Goal]:
    make, read, rows = _KINDS["read_yelt"]
    with tempfile.TemporaryDirectory() as folder:
        make(rows).to_csv(path := Path(folder, "table.csv"), index=False)
        np.testing.assert_allclose(read(path).loss, pd.read_csv(path)["GroundUpLoss"], 1e-12)
        ours, theirs = race(partial(read, path), partial(pd.read_csv, path))
    yield Goal(f"read_yelt, {rows:,} clean rows", ours, "pandas.read_csv", theirs, 2)


SCALING = [
    Scaling(name, rows, "rows", partial(_prepare, name)) for name, (*_, rows) in _KINDS.items()
]
