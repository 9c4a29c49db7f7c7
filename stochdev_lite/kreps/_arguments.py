"""The arguments that the functions of this package share."""

import numpy as np

from .._validate import InputError, count, floats, require

METHODS = ("plug_in", "approximate", "exact")


def choice(name: str, value: str, options: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} must be one of {list(options)}, got {value!r}")
    return value


def number(name: str, value: float) -> float:
    """Return one finite number."""
    array = floats(name, value)
    if array.ndim:
        raise InputError(f"{name} must be one number, got the shape {array.shape}")
    require(name, array, np.isfinite(array), "must be finite")
    return float(array)


def freedom(n: int, theta: float) -> float:
    """Return n + θ − 2, the degrees of freedom of the exact deviate."""
    degrees = count("n", n) + number("theta", theta) - 2
    if degrees <= 0:
        raise InputError(
            f"n + theta must exceed 2, or there is no posterior, got n={n} and theta={theta}"
        )
    return degrees
