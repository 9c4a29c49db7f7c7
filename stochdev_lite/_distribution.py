"""The one vocabulary of the package's distributions."""

from abc import ABC, abstractmethod
from typing import Any

from numpy.typing import ArrayLike

from ._validate import Floats, floats, layer_terms, like_input, probabilities


class Distribution(ABC):
    """Each method takes a number or an array, and returns the same.

    A subclass supplies the private methods, which get arrays that have been checked.
    """

    def cdf(self, x: ArrayLike) -> Any:
        """Return the probability of a value of at most `x`."""
        return like_input(self._cdf(floats("x", x)))

    def sf(self, x: ArrayLike) -> Any:
        """Return the probability of a value above `x`."""
        return like_input(self._sf(floats("x", x)))

    def quantile(self, p: ArrayLike) -> Any:
        """Return the smallest value at which `cdf` reaches `p`."""
        return like_input(self._quantile(probabilities("p", p)))

    def layer(self, retention: ArrayLike, limit: ArrayLike) -> Any:
        """Return E[min((X − retention)+, limit)]. The limit is the width, and may be infinite."""
        return like_input(self._layer(*layer_terms(retention, limit)))

    def _cdf(self, x: Floats) -> Floats:
        return 1 - self._sf(x)

    @abstractmethod
    def _sf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _quantile(self, p: Floats) -> Floats: ...

    @abstractmethod
    def _layer(self, retention: Floats, limit: Floats) -> Floats: ...
