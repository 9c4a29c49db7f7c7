"""Argument checks that the steps share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Protocol

from numpy.typing import ArrayLike

from .._validate import InputError, amounts, floats
from ..severity import Discrete


class Curve(Protocol):
    """A severity as the later steps see it: a `Discrete`, a `Spliced` or a `Mixture`."""

    def mean(self) -> float: ...

    def excess_ratio(self, limit: ArrayLike) -> Any: ...


def curve(name: str, given: Any) -> Curve:
    if not (hasattr(given, "excess_ratio") and hasattr(given, "mean")):
        kind = type(given).__name__
        raise InputError(f"{name} must be a Discrete, a Spliced or a Mixture, got a {kind}")
    return given


def discrete(name: str, claims: ArrayLike | Discrete) -> Discrete:
    """Take plain amounts as claims of equal weight."""
    return claims if isinstance(claims, Discrete) else Discrete(amounts(name, claims))


def zero_or_more(name: str, value: float, below: float = float("inf")) -> float:
    array = floats(name, value)
    if array.ndim or not 0 <= array < below:
        rule = "finite" if below == float("inf") else f"below {below:g}"
        raise InputError(f"{name} must be one number, at least 0 and {rule}, got {value!r}")
    return float(array)


@contextmanager
def naming(group: str, advice: str = "") -> Iterator[None]:
    """Put a group's name in front of any refusal."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{group}: {error}{advice and '. '}{advice}") from None
