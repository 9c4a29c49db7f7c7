"""Weighted claims, and distributions of development factors."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._distribution import Distribution
from ._result import spell
from ._validate import Floats, InputError, amounts, freeze, like_input, non_negative


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Discrete(Distribution):
    """Weighted claims, or a distribution of development factors.

    Parameters
    ----------
    values
        Amounts or factors: finite and not negative, in any order, which is kept.
    weights
        A claim count or a probability for each value, kept as given. One each by default.

    Examples
    --------
    >>> claims = Discrete([100, 300, 500], weights=[2, 1, 1])
    >>> claims.mean(), claims.excess(200), claims.excess_ratio(200)
    (250.0, 100.0, 0.4)
    """

    values: Floats
    weights: Floats

    def __init__(self, values: ArrayLike, weights: ArrayLike | None = None) -> None:
        values = amounts("values", values)
        weights = np.ones(len(values)) if weights is None else amounts("weights", weights)
        if len(weights) != len(values):
            raise InputError(
                f"weights must match values in length, got {len(weights)} for {len(values)}"
            )
        if not weights.any():
            raise InputError("weights must not all be zero")
        freeze(self, values=values, weights=weights)

    def __repr__(self) -> str:
        low, high, mean = map(spell, (self.values.min(), self.values.max(), self.mean()))
        return f"<Discrete: {len(self.values):,} values from {low} to {high}, mean {mean}>"

    @property
    def probabilities(self) -> Floats:
        """The weights, scaled to sum to one."""
        return self.weights / self.weights.sum()

    def mean(self) -> float:
        """Return the weighted mean."""
        return float(np.average(self.values, weights=self.weights))

    def std(self) -> float:
        """Return the standard deviation of the distribution itself (the divisor is n)."""
        return float(np.sqrt(np.average((self.values - self.mean()) ** 2, weights=self.weights)))

    def excess(self, limit: ArrayLike) -> Any:
        """Return the expected excess per claim, E[(X − limit)+]."""
        tail = self._tail
        return like_input(tail.excess(non_negative("limit", limit)) / tail.weight[0])

    def excess_ratio(self, limit: ArrayLike) -> Any:
        """Return the share of all loss that lies above `limit`."""
        tail = self._tail
        if tail.loss[0] == 0:
            raise InputError("an excess ratio needs a positive mean, but every value is zero")
        return like_input(tail.excess(non_negative("limit", limit)) / tail.loss[0])

    def _cdf(self, x: Floats) -> Floats:
        total = self._tail.weight[0]
        return (total - self._tail.weight_above(x)) / total

    def _sf(self, x: Floats) -> Floats:
        return self._tail.weight_above(x) / self._tail.weight[0]

    def _quantile(self, p: Floats) -> Floats:
        return np.quantile(self.values, p, weights=self.weights, method="inverted_cdf")

    def _layer(self, retention: Floats, limit: Floats) -> Floats:
        inside = self._tail.excess(retention) - self._tail.excess(retention + limit)
        return np.maximum(inside, 0.0) / self._tail.weight[0]

    @cached_property
    def _tail(self) -> "Tail":
        order = np.argsort(self.values)
        return Tail.of(self.values[order], self.weights[order])


@dataclass(frozen=True)
class Tail:
    """Sorted values, with the weight and the loss from each position upward."""

    values: Floats
    weight: Floats
    loss: Floats

    @classmethod
    def of(cls, values: Floats, weights: Floats) -> "Tail":
        return cls(values, sums_from(weights), sums_from(values * weights))

    def weight_above(self, x: Floats) -> Floats:
        return self.weight[np.searchsorted(self.values, x, side="right")]

    def excess(self, limit: Floats) -> Floats:
        limit = np.minimum(limit, self.values[-1])  # avoids infinity × 0
        first = np.searchsorted(self.values, limit, side="right")
        return np.maximum(self.loss[first] - limit * self.weight[first], 0.0)


def sums_from(terms: Floats) -> Floats:
    # Summed from the top, so that a thin tail is not the difference of two large totals.
    sums = np.zeros(len(terms) + 1)
    np.cumsum(terms[::-1], out=sums[-2::-1])
    return sums


def discrete(name: str, claims: ArrayLike | Discrete) -> Discrete:
    """Take plain amounts as claims of equal weight."""
    return claims if isinstance(claims, Discrete) else Discrete(amounts(name, claims))
