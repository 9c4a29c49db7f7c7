"""Weighted claims, distributions of development factors, and the excess loss of their product."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._validate import (
    Floats,
    InputError,
    amounts,
    floats,
    like_input,
    non_negative,
    probabilities,
)

__all__ = ["Discrete", "developed_excess"]


@dataclass(frozen=True, init=False, eq=False)
class Discrete:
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
        values = amounts("values", values).copy()
        weights = np.ones(len(values)) if weights is None else amounts("weights", weights).copy()
        if len(weights) != len(values):
            raise InputError(
                f"weights must match values in length, got {len(weights)} for {len(values)}"
            )
        if not weights.any():
            raise InputError("weights must not all be zero")
        values.flags.writeable = weights.flags.writeable = False
        object.__setattr__(self, "values", values)
        object.__setattr__(self, "weights", weights)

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

    def cdf(self, x: ArrayLike) -> Any:
        """Return the probability of a value of at most `x`."""
        tail = self._tail
        above = tail.weight[np.searchsorted(tail.values, floats("x", x), side="right")]
        return like_input((tail.weight[0] - above) / tail.weight[0])

    def quantile(self, p: ArrayLike) -> Any:
        """Return the smallest value at which the distribution function reaches `p`."""
        p = probabilities("p", p)
        return like_input(np.quantile(self.values, p, weights=self.weights, method="inverted_cdf"))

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

    @cached_property
    def _tail(self) -> "_Tail":
        order = np.argsort(self.values)
        values, weights = self.values[order], self.weights[order]
        return _Tail(values, _sums_from(weights), _sums_from(values * weights))


@dataclass(frozen=True)
class _Tail:
    """Sorted values, with the weight and the loss from each position upward."""

    values: Floats
    weight: Floats
    loss: Floats

    def excess(self, limit: Floats) -> Floats:
        limit = np.minimum(limit, self.values[-1])  # avoids infinity × 0
        first = np.searchsorted(self.values, limit, side="right")
        return np.maximum(self.loss[first] - limit * self.weight[first], 0.0)


def _sums_from(terms: Floats) -> Floats:
    # Summed from the top, so that a thin tail is not the difference of two large totals.
    sums = np.zeros(len(terms) + 1)
    np.cumsum(terms[::-1], out=sums[-2::-1])
    return sums


def developed_excess(
    claims: ArrayLike | Discrete, factors: ArrayLike | Discrete, limits: ArrayLike
) -> Any:
    """Return Mahler's sum: the total over claims of E[(claim × R − limit)+].

    A claim times r passes a limit when the claim passes limit / r. So one sort of the claims
    serves every factor and limit, and no claims × factors array is built.

    Parameters
    ----------
    claims
        Undeveloped amounts. The weights of a `Discrete` count as numbers of claims.
    factors
        The distribution of the development factor R. Plain numbers are equally likely.
    limits
        One limit or an array of them.

    References
    ----------
    Boor (2017), equations 2 and 19.

    Examples
    --------
    >>> developed_excess([40, 100], Discrete([1, 3], [0.5, 0.5]), 100)
    110.0
    """
    if isinstance(claims, Discrete):
        tail = claims._tail
    else:
        values = np.sort(amounts("claims", claims))
        tail = _Tail(values, np.arange(len(values), -1.0, -1.0), _sums_from(values))
    if not isinstance(factors, Discrete):
        factors = Discrete(amounts("factors", factors))
    positive = factors.values > 0
    r, chance = factors.values[positive], factors.probabilities[positive]
    thresholds = non_negative("limits", limits)[..., np.newaxis] / r
    return like_input(tail.excess(thresholds) @ (r * chance))
