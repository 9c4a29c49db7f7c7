"""The argument checks of every method package. A message counts rows from 1."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Seed = int | np.random.Generator | None
Item = TypeVar("Item")
# 800 MB of floats. A simulation holds a few such arrays at once.
MOST_DRAWS = 100_000_000


class InputError(ValueError):
    """Bad input. The message names the argument or row, the rule and the value."""

    __module__ = "stochdev_lite"


def require(
    name: str, values: NDArray[Any], holds: ArrayLike, rule: str, event: NDArray[Any] | None = None
) -> None:
    """Refuse `values`, naming the first one for which `holds` is false, and its event's id."""
    if np.all(holds):
        return
    broken = np.flatnonzero(~np.asarray(holds))
    place = ", column ".join(str(i + 1) for i in np.unravel_index(broken[0], values.shape))
    message = f"{name} {rule}, got {values.flat[broken[0]]:.12g}"
    if place:
        message += f" in row {place}"
    if event is not None:
        message += f" (event {event[broken[0]]})"
    if len(broken) > 1:
        message += f" and in {len(broken) - 1:,} more"
    raise InputError(message)


def _convert(name: str, values: ArrayLike) -> Floats:
    """Return floats, with NaN for a masked value. NumPy would take a date for its count of days."""
    try:
        typed: Any = values if hasattr(values, "dtype") else np.asarray(values)
        if getattr(typed.dtype, "kind", "") in ("M", "m"):
            raise TypeError(f"got dates or durations ({typed.dtype})")
        array = np.asarray(typed, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be numbers: {error}") from None
    return np.where(values.mask, np.nan, array) if isinstance(values, np.ma.MaskedArray) else array


def floats(name: str, values: ArrayLike) -> Floats:
    """Return `values` as floats of any shape, none of them missing."""
    array = _convert(name, values)
    require(name, array, ~np.isnan(array), "must not be missing")
    return array


def non_negative(name: str, values: ArrayLike) -> Floats:
    """Return limits or losses of any shape. Infinity is allowed: it means no limit."""
    array = floats(name, values)
    require(name, array, array >= 0, "must not be negative")
    return array


def probabilities(name: str, values: ArrayLike) -> Floats:
    """Return probabilities of any shape."""
    array = floats(name, values)
    require(name, array, (array >= 0) & (array <= 1), "must be between 0 and 1")
    return array


def require_length(name: str, array: NDArray[Any], rows: int | None = None) -> None:
    """Refuse anything but one dimension, of `rows` values if that is given."""
    if array.ndim != 1:
        raise InputError(f"{name} must have one dimension, got the shape {array.shape}")
    if rows is not None and len(array) != rows:
        raise InputError(f"{name} must have one value for each of {rows} rows, got {len(array)}")


def column(
    name: str, values: ArrayLike, rows: int | None = None, event: NDArray[Any] | None = None
) -> Floats:
    """Return a copy of a column of amounts: finite and not negative. It may be empty."""
    array = np.array(_convert(name, values), ndmin=1)
    require_length(name, array, rows)
    if event is not None:
        require_length("event", event, len(array))
    if not (array.min(initial=0) >= 0 and array.max(initial=0) < np.inf):
        require(name, array, ~np.isnan(array), "must not be missing", event)
        require(name, array, array >= 0, "must not be negative", event)
        require(name, array, np.isfinite(array), "must be finite", event)
    return array


def amounts(name: str, values: ArrayLike) -> Floats:
    """Return a sample: a `column` that is not empty."""
    array = column(name, values)
    if array.size == 0:
        raise InputError(f"{name} must not be empty")
    return array


def paired(**arrays: Floats) -> list[Floats]:
    """Return the arrays broadcast to one shape."""
    try:
        return list(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = " and ".join(str(array.shape) for array in arrays.values())
        raise InputError(f"{' and '.join(arrays)} must pair up, got the shapes {shapes}") from None


def layer_terms(retention: ArrayLike, limit: ArrayLike) -> list[Floats]:
    """Return the retentions and the widths of layers, in one shape."""
    return paired(
        retention=non_negative("retention", retention), limit=non_negative("limit", limit)
    )


def number(name: str, value: float) -> float:
    """Return one finite number of either sign."""
    array = floats(name, value)
    if array.ndim:
        raise InputError(f"{name} must be one number, got the shape {array.shape}")
    require(name, array, np.isfinite(array), "must be finite")
    return float(array)


def positive(name: str, value: float) -> float:
    """Return one finite number above zero."""
    result = number(name, value)
    if result <= 0:
        raise InputError(f"{name} must be positive and finite, got {result:.12g}")
    return result


def zero_or_more(name: str, value: float, below: float = np.inf) -> float:
    """Return one finite number from zero up to, but not including, `below`."""
    result = number(name, value)
    if not 0 <= result < below:
        rule = "finite" if below == np.inf else f"below {below:g}"
        raise InputError(f"{name} must be one number, at least 0 and {rule}, got {value!r}")
    return result


def count(name: str, value: float, least: int = 1) -> int:
    """Return one whole number of at least `least`."""
    array = floats(name, value)
    if array.ndim or not (float(array).is_integer() and array >= least):
        raise InputError(f"{name} must be a whole number of at least {least}, got {value!r}")
    return int(array)


def simulation_size(name: str, value: float, each: float = 1, least: int = 1) -> int:
    """Return the size of a simulation that holds `each` numbers a draw, if it fits the limit."""
    size, most = count(name, value, least), int(MOST_DRAWS / max(each, 1))
    if size > most:
        reason = f": each holds {each:,.6g} numbers, of {MOST_DRAWS:,} in all" if each > 1 else ""
        raise InputError(f"{name} must be at most {most:,}, got {size:,}{reason}")
    return size


def generator(rng: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(
            f"rng must be a whole number from 0, a NumPy Generator or None, got {rng!r}"
        ) from None


def choice(name: str, value: str, options: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} must be one of {list(options)}, got {value!r}")
    return value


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


@contextmanager
def naming(group: str, advice: str = "") -> Iterator[None]:
    """Put a group's name in front of any refusal."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{group}: {error}{advice and '. '}{advice}") from None


def freeze(instance: object, **fields: Any) -> None:
    """Set the fields of a frozen dataclass, with its arrays made read-only."""
    for name, value in fields.items():
        if isinstance(value, np.ndarray):
            value.flags.writeable = False
        object.__setattr__(instance, name, value)


def like_input(result: ArrayLike) -> Any:
    """Return a plain float for one number in, and an array for an array."""
    array = np.asarray(result)
    return array if array.ndim else float(array)
