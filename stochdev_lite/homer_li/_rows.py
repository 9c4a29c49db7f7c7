"""Event ids, year numbers and weights."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from .._validate import Floats, InputError, column, require, require_length

Ids = NDArray[Any]
# Years and counts. In a browser NumPy's index has 32 bits, and refuses int64 for either.
Integers = NDArray[np.intp]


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


def year_numbers(name: str, values: ArrayLike, years: int, event: Ids | None = None) -> Integers:
    """Return a copy of a column of years, each from 1 to `years`."""
    if getattr(values, "dtype", None) == np.int64:  # spares millions of rows a trip through floats
        whole = np.asarray(values)
        fits = whole.ndim == 1 and (event is None or len(event) == len(whole))
        if fits and whole.min(initial=1) >= 1 and whole.max(initial=1) <= years:
            return whole.astype(np.intp)
    year = column(name, values, event=event)
    inside = (year >= 1) & (year <= years) & (year == np.floor(year))
    require(name, year, inside, f"must be a whole number from 1 to {years}", event)
    return year.astype(np.intp)


def weights_of(name: str, values: ArrayLike, rows: int | None = None) -> Floats:
    """Return shares that sum to one."""
    weights = column(name, values, rows)
    if abs(weights.sum() - 1) > 1e-9:
        raise InputError(
            f"{name} must sum to one, got {weights.sum():.12g} by row {len(weights)}, the last"
        )
    return weights
