"""The three methods, and the degrees of freedom of the exact one."""

from .._validate import InputError, count, number

METHODS = ("plug_in", "approximate", "exact")


def freedom(n: int, theta: float) -> float:
    """Return n + θ − 2, the degrees of freedom of the exact deviate."""
    degrees = count("n", n) + number("theta", theta) - 2
    if degrees <= 0:
        raise InputError(
            f"n + theta must exceed 2, or there is no posterior, got n={n} and theta={theta}"
        )
    return degrees
