"""A severity as the later steps see it."""

from typing import Any, Protocol

from numpy.typing import ArrayLike

from .._validate import InputError


class Curve(Protocol):
    """A `Discrete`, a `Spliced` or a `Mixture`."""

    def mean(self) -> float: ...

    def excess_ratio(self, limit: ArrayLike) -> Any: ...


def curve(name: str, given: Any) -> Curve:
    if not (hasattr(given, "excess_ratio") and hasattr(given, "mean")):
        kind = type(given).__name__
        raise InputError(f"{name} must be a Discrete, a Spliced or a Mixture, got a {kind}")
    return given
