"""Weighted claims, distributions of development factors, and the excess loss of their product."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._discrete import Discrete, Tail, discrete, sums_from
from ._factors import continuous_excess, discrete_factors, is_continuous
from ._validate import amounts, like_input, non_negative

__all__ = ["Discrete", "developed_excess"]


def developed_excess(claims: ArrayLike | Discrete, factors: Any, limits: ArrayLike) -> Any:
    """Return Mahler's sum: the total over claims of E[(claim × R − limit)+].

    A claim times r passes a limit when the claim passes limit / r. So one sort of the claims
    serves every factor and limit, and no claims × factors array is built.

    Parameters
    ----------
    claims
        Undeveloped amounts. The weights of a `Discrete` count as numbers of claims.
    factors
        The distribution of the development factor R: a `Discrete`, a `boor.Grid` of its
        logarithm, a frozen SciPy distribution, or plain numbers that are equally likely.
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
    limits = non_negative("limits", limits)
    if is_continuous(factors):
        return like_input(continuous_excess(discrete("claims", claims), factors, limits))
    if isinstance(claims, Discrete):
        tail = claims._tail
    else:
        values = np.sort(amounts("claims", claims))
        tail = Tail(values, np.arange(len(values), -1.0, -1.0), sums_from(values))
    factors = discrete_factors(factors)
    positive = factors.values > 0
    r, chance = factors.values[positive], factors.probabilities[positive]
    thresholds = limits[..., np.newaxis] / r
    return like_input(tail.excess(thresholds) @ (r * chance))
