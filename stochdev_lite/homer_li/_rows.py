"""Event ids, weights, and the limit on the size of a simulation."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from .._validate import Floats, InputError, column, count, require, require_length

MOST_EVENTS = 100_000_000
MOST_YEARS = 100_000_000

Ids = NDArray[Any]


def event_ids(values: ArrayLike) -> Ids:
    """Return a copy of a column of ids, as integers or as text."""
    is_list = isinstance(values, list | tuple)  # NumPy would turn a NaN among text into "nan"
    ids = np.array(values, dtype=object if is_list else None, ndmin=1)
    require_length("event", ids)
    kind = pd.api.types.infer_dtype(ids, skipna=False)
    if kind == "string":
        return ids.astype(object, copy=False)
    missing = np.flatnonzero(pd.isna(ids))
    if missing.size:
        raise InputError(f"event must not be missing, but row {missing[0] + 1} has no id")
    if kind in ("floating", "mixed-integer-float"):
        ids = ids.astype(float)
        whole = (np.abs(ids) <= 2**53) & (ids == np.floor(ids))
        require("event", ids, whole, "must be a whole number or text")
    elif kind != "integer" and ids.size:
        raise InputError(f"event must be all whole numbers or all text, got {kind} values")
    if ids.size and max(int(ids.max()), -int(ids.min())) >= 2**63:
        raise InputError("event ids of 19 digits or more must be given as text")
    return ids.astype(np.int64, copy=False)


def require_alike(name: str, ids: list[Ids]) -> None:
    """Refuse to match numbers against text, where 7 and "7" would pass for two events."""
    if len({each.dtype for each in ids if each.size}) > 1:
        raise InputError(f"{name} must all have whole numbers or all have text as event ids")


def weights_of(name: str, values: ArrayLike, rows: int | None = None) -> Floats:
    """Return shares that sum to one."""
    weights = column(name, values, rows)
    if abs(weights.sum() - 1) > 1e-9:
        raise InputError(
            f"{name} must sum to one, got {weights.sum():.12g} by row {len(weights)}, the last"
        )
    return weights


def year_count(years: int, events_a_year: float = 0.0) -> int:
    """Return a number of years, refusing a simulation too large to hold before it starts."""
    years = count("years", years)
    if years > MOST_YEARS:
        raise InputError(f"years must be at most {MOST_YEARS:,}, got {years:,}")
    if years * events_a_year > MOST_EVENTS:
        raise InputError(
            f"years must give at most {MOST_EVENTS:,} simulated events, got {years:,} years at "
            f"{events_a_year:,.6g} events a year; ask for at most "
            f"{int(MOST_EVENTS / events_a_year):,} years"
        )
    return years
