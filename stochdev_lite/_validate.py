"""Argument checks that every method package shares."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Seed = int | np.random.Generator | None


class InputError(ValueError):
    """Bad input. The message names the argument or row, the rule and the value."""

    __module__ = "stochdev_lite"


def floats(name: str, values: ArrayLike) -> Floats:
    """Return `values` as floats of any shape, none of them missing."""
    try:
        array = np.asarray(values, dtype=float)
        if isinstance(values, np.ma.MaskedArray):
            array = np.where(values.mask, np.nan, array)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be numbers: {error}") from None
    require(name, array, ~np.isnan(array), "must not be missing")
    return array


def require(name: str, values: NDArray[Any], holds: ArrayLike, rule: str) -> None:
    """Refuse `values`, naming the first one for which `holds` is false."""
    if np.all(holds):
        return
    broken = np.flatnonzero(~np.asarray(holds))
    where = f" at position {broken[0]}" if values.ndim else ""
    others = f" (and {len(broken) - 1:,} more)" if len(broken) > 1 else ""
    raise InputError(f"{name} {rule}, got {values.flat[broken[0]]:.12g}{where}{others}")


def non_negative(name: str, values: ArrayLike) -> Floats:
    """Return limits or losses of any shape. Infinity is allowed: it means no limit."""
    array = floats(name, values)
    require(name, array, array >= 0, "must not be negative")
    return array


def amounts(name: str, values: ArrayLike) -> Floats:
    """Return a sample: one dimension, not empty, finite and not negative."""
    array = np.atleast_1d(non_negative(name, values))
    if array.ndim != 1:
        raise InputError(f"{name} must have one dimension, got the shape {array.shape}")
    if array.size == 0:
        raise InputError(f"{name} must not be empty")
    require(name, array, np.isfinite(array), "must be finite")
    return array


def probabilities(name: str, values: ArrayLike) -> Floats:
    """Return probabilities of any shape."""
    array = floats(name, values)
    require(name, array, (array >= 0) & (array <= 1), "must be between 0 and 1")
    return array


def positive(name: str, value: float) -> float:
    """Return one finite number above zero."""
    array = floats(name, value)
    if array.ndim:
        raise InputError(f"{name} must be one number, got the shape {array.shape}")
    require(name, array, np.isfinite(array) & (array > 0), "must be positive and finite")
    return float(array)


def count(name: str, value: float, least: int = 1) -> int:
    """Return one whole number of at least `least`."""
    array = floats(name, value)
    if array.ndim or not (float(array).is_integer() and array >= least):
        raise InputError(f"{name} must be a whole number of at least {least}, got {value!r}")
    return int(array)


def like_input(result: ArrayLike) -> Any:
    """Return a plain float for one number in, and an array for an array."""
    array = np.asarray(result)
    return array if array.ndim else float(array)
