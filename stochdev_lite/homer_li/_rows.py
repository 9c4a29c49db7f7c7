"""Checks on the columns of a table, and the limit on the size of a simulation."""

from collections.abc import Collection, Sequence
from typing import Any, TypeVar, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from .._validate import Floats, InputError, count

MOST_EVENTS = 100_000_000
MOST_YEARS = 100_000_000

Ids = NDArray[Any]
Item = TypeVar("Item")


def require_rows(
    name: str, values: NDArray[Any], holds: ArrayLike, rule: str, event: Ids | None = None
) -> None:
    """Refuse a column, naming the first row (counted from 1) for which `holds` is false."""
    if np.all(holds):
        return
    broken = np.flatnonzero(~np.asarray(holds))
    row = broken[0]
    which = "" if event is None else f" (event {event[row]})"
    others = f" and in {len(broken) - 1:,} more" if len(broken) > 1 else ""
    raise InputError(f"{name} {rule}, got {values[row]:.12g} in row {row + 1}{which}{others}")


def column(
    name: str, values: ArrayLike, rows: int | None = None, event: Ids | None = None
) -> Floats:
    """Return a copy of a column of amounts: finite and not negative."""
    try:
        array = np.array(values, dtype=float, ndmin=1)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be numbers: {error}") from None
    _require_shape(name, array, rows)
    if event is not None:
        _require_shape("event", event, len(array))
    if not (array.min(initial=0) >= 0 and array.max(initial=0) < np.inf):
        require_rows(name, array, np.isfinite(array), "must be finite and not missing", event)
        require_rows(name, array, array >= 0, "must not be negative", event)
    return array


def event_ids(values: ArrayLike) -> Ids:
    """Return a copy of a column of ids, as integers or as text."""
    is_list = isinstance(values, list | tuple)  # NumPy would turn a NaN among text into "nan"
    ids = np.array(values, dtype=object if is_list else None, ndmin=1)
    _require_shape("event", ids, None)
    kind = pd.api.types.infer_dtype(ids, skipna=False)
    if kind == "string":
        return ids.astype(object, copy=False)
    missing = np.flatnonzero(pd.isna(ids))
    if missing.size:
        raise InputError(f"event must not be missing, but row {missing[0] + 1} has no id")
    if kind in ("floating", "mixed-integer-float"):
        ids = ids.astype(float)
        whole = (np.abs(ids) <= 2**53) & (ids == np.floor(ids))
        require_rows("event", ids, whole, "must be a whole number or text")
    elif kind != "integer" and ids.size:
        raise InputError(f"event must be all whole numbers or all text, got {kind} values")
    if ids.size and max(int(ids.max()), -int(ids.min())) >= 2**63:
        raise InputError("event ids of 19 digits or more must be given as text")
    return ids.astype(np.int64, copy=False)


def require_alike(name: str, ids: list[Ids]) -> None:
    """Refuse to match numbers against text, where 7 and "7" would pass for two events."""
    if len({each.dtype for each in ids if each.size}) > 1:
        raise InputError(f"{name} must all have whole numbers or all have text as event ids")


def _require_shape(name: str, array: NDArray[Any], rows: int | None) -> None:
    if array.ndim != 1:
        raise InputError(f"{name} must have one dimension, got the shape {array.shape}")
    if rows is not None and len(array) != rows:
        raise InputError(f"{name} must have one value for each of {rows} rows, got {len(array)}")


def weights_of(name: str, values: ArrayLike, rows: int | None = None) -> Floats:
    """Return shares that sum to one."""
    weights = column(name, values, rows)
    if abs(weights.sum() - 1) > 1e-9:
        raise InputError(
            f"{name} must sum to one, got {weights.sum():.12g} by row {len(weights)}, the last"
        )
    return weights


def require_type(name: str, value: object, kind: Any) -> None:
    """Refuse anything but a class, or one of a union of classes."""
    if not isinstance(value, kind):
        wanted = " or ".join(each.__name__ for each in get_args(kind) or [kind])
        raise InputError(f"{name} must be of type {wanted}, got {type(value).__name__}")


def list_of(name: str, items: Sequence[Item], kind: type[Item]) -> list[Item]:
    """Return one or more tables or curves."""
    if not isinstance(items, Collection) or not len(items):
        raise InputError(f"{name} must be a list of at least one {kind.__name__}")
    for position, item in enumerate(items):
        require_type(f"{name}[{position}]", item, kind)
    return list(items)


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


def freeze(instance: object, **fields: Any) -> None:
    """Set the fields of a frozen dataclass, with its arrays made read-only."""
    for name, value in fields.items():
        if isinstance(value, np.ndarray):
            value.flags.writeable = False
        object.__setattr__(instance, name, value)
