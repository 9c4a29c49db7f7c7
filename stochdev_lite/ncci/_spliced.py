"""Empirical claims up to a splice point, and a mixed exponential beyond it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from .._discrete import Discrete, discrete
from .._distribution import Distribution
from .._result import spell
from .._validate import Floats, InputError, freeze, like_input, non_negative, require, zero_or_more


@dataclass(frozen=True, eq=False, repr=False)
class Spliced(Distribution):
    """A severity with a mixed exponential tail. `fit_tail` returns one.

    Parameters
    ----------
    empirical
        The claims, X. Those at or below the splice point are used as they are.
    splice_point
        Where the tail takes over, l.
    terms
        The tail's exponentials: their means m as values, and their weights w. They describe
        the amount by which a claim passes the splice point.

    References
    ----------
    Corro and Engl (2006), Propositions 19 to 27.

    Examples
    --------
    >>> curve = Spliced(Discrete([10, 20, 30, 100]), 30, terms=Discrete([70]))
    >>> curve.mean(), curve.tail_probability, round(curve.excess_ratio(100), 4)
    (40.0, 0.25, 0.1609)
    >>> round(curve.quantile(0.9), 2), round(curve.layer(30, 70), 2)
    (94.14, 11.06)
    """

    empirical: Discrete
    splice_point: float
    terms: Discrete

    def __post_init__(self) -> None:
        freeze(
            self,
            empirical=discrete("empirical", self.empirical),
            splice_point=zero_or_more("splice_point", self.splice_point),
            terms=discrete("terms", self.terms),
        )
        require("terms", self.terms.values, self.terms.values > 0, "must have positive means")
        if self.tail_probability == 0:
            raise InputError(
                f"splice_point must be below the largest claim, got {self.splice_point}"
            )

    def __repr__(self) -> str:
        return (
            f"<Spliced: mean {spell(self.mean())}, with {self.tail_probability:.1%} of claims in "
            f"a {len(self.terms.values)}-term tail above {spell(self.splice_point)}>"
        )

    @cached_property
    def tail_probability(self) -> float:
        """The chance that a claim is above the splice point."""
        return float(self.empirical.probabilities[self.empirical.values > self.splice_point].sum())

    @cached_property
    def largest_error(self) -> float:
        """The largest gap, over all limits, between this excess ratio and the empirical one."""
        above = self.empirical.values[self.empirical.values > self.splice_point]
        # The empirical curve has a corner at each claim. The grid covers the stretches between.
        grid = self.splice_point + np.ptp([self.splice_point, above.max()]) * np.geomspace(
            1e-7, 1, 4000
        )
        limits = np.concatenate([[self.splice_point], above, grid])
        return float(np.abs(self.excess_ratio(limits) - self.empirical.excess_ratio(limits)).max())

    def mean(self) -> float:
        """Return the mean claim."""
        return self._mean

    def excess(self, limit: ArrayLike) -> Any:
        """Return the expected excess per claim, E[(X − limit)+]."""
        limit = non_negative("limit", limit)
        body = self.empirical.excess(np.minimum(limit, self.splice_point))
        body = body - self.empirical.excess(self.splice_point)
        tail = self._decay(limit) @ (self.terms.probabilities * self.terms.values)
        return like_input(body + self.tail_probability * tail)

    def excess_ratio(self, limit: ArrayLike) -> Any:
        """Return the share of all loss that lies above `limit`."""
        return self.excess(limit) / self._mean

    def _cdf(self, x: Floats) -> Floats:
        return np.where(x <= self.splice_point, self.empirical.cdf(x), 1 - self._sf(x))

    def _sf(self, x: Floats) -> Floats:
        tail = self.tail_probability * (self._decay(x) @ self.terms.probabilities)
        return np.where(x <= self.splice_point, self.empirical.sf(x), tail)

    def _quantile(self, p: Floats) -> Floats:
        result = np.array(self.empirical.quantile(p))
        in_tail = result > self.splice_point
        shares = (1 - p[in_tail]) / self.tail_probability
        result[in_tail] = [self.splice_point + self._overshoot(share) for share in shares]
        return result

    def _overshoot(self, share: float) -> float:
        """Return the distance past the splice point that this share of the tail exceeds."""
        if share == 0:
            return np.inf
        means, chances = self.terms.values, self.terms.probabilities

        def gap(distance: float) -> float:
            return float(chances @ np.exp(-distance / means) - share)

        if gap(0) <= 0:
            return 0.0
        beyond = (1 - np.log(share)) * means.max()  # even the slowest term has fallen by here
        return optimize.brentq(gap, 0, beyond, xtol=1e-14 * means.min(), maxiter=1000)

    def _layer(self, retention: Floats, limit: Floats) -> Floats:
        return np.maximum(self.excess(retention) - self.excess(retention + limit), 0.0)

    @cached_property
    def _mean(self) -> float:
        return self.excess(0)

    def _decay(self, x: Floats) -> Floats:
        return np.exp(-np.maximum(x - self.splice_point, 0)[..., np.newaxis] / self.terms.values)
