"""Distributions of a year's number of events."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike

from .._discrete import sums_from
from .._result import spell
from .._validate import Floats, freeze, like_input, positive, probabilities, zero_or_more
from ._rows import Integers, weights_of


@dataclass(frozen=True)
class Poisson:
    """A Poisson number of events a year.

    References
    ----------
    Homer and Li (2017), equations 20 to 22.

    Examples
    --------
    >>> round(Poisson(2).pgf(0), 4)
    0.1353
    """

    mean: float

    def __post_init__(self) -> None:
        freeze(self, mean=zero_or_more("mean", self.mean))

    def pgf(self, t: ArrayLike) -> Any:
        """Return the probability generating function, the mean of t to the power N."""
        return like_input(np.exp(self.mean * (probabilities("t", t) - 1)))

    def _oep(self, survival: Floats) -> Floats:
        return -np.expm1(-self.mean * survival)

    def _survival(self, oep: Floats) -> Floats:
        return -np.log1p(-oep) / self.mean

    def _draw(self, years: int, rng: np.random.Generator) -> Integers:
        return np.asarray(rng.poisson(self.mean, years), np.intp)


@dataclass(frozen=True)
class NegativeBinomial:
    """A negative binomial number of events, with variance mean + contagion × mean².

    References
    ----------
    Homer and Li (2017), equations 26 to 28.

    Examples
    --------
    >>> round(NegativeBinomial(2, contagion=0.5).pgf(0), 4)
    0.25
    """

    mean: float
    contagion: float

    def __post_init__(self) -> None:
        mean, contagion = zero_or_more("mean", self.mean), positive("contagion", self.contagion)
        freeze(self, mean=mean, contagion=contagion)

    def pgf(self, t: ArrayLike) -> Any:
        """Return the probability generating function, the mean of t to the power N."""
        return like_input(np.exp(self._log_pgf(1 - probabilities("t", t))))

    def _log_pgf(self, survival: Floats) -> Floats:
        return -np.log1p(self.contagion * self.mean * survival) / self.contagion

    def _oep(self, survival: Floats) -> Floats:
        return -np.expm1(self._log_pgf(survival))

    def _survival(self, oep: Floats) -> Floats:
        return np.expm1(-self.contagion * np.log1p(-oep)) / (self.contagion * self.mean)

    def _draw(self, years: int, rng: np.random.Generator) -> Integers:
        means = rng.gamma(1 / self.contagion, self.contagion * self.mean, years)
        return np.asarray(rng.poisson(means), np.intp)


@dataclass(frozen=True, init=False, eq=False, repr=False)
class EmpiricalCount:
    """A number of events with the given `probabilities` of 0, 1, 2 and so on.

    References
    ----------
    Homer and Li (2017), equation 16.

    Examples
    --------
    >>> EmpiricalCount([0.25, 0.5, 0.25]).pgf(0.5)
    0.5625
    """

    probabilities: Floats

    def __init__(self, probabilities: ArrayLike) -> None:
        freeze(self, probabilities=weights_of("probabilities", probabilities))

    def __repr__(self) -> str:
        most = len(self.probabilities) - 1
        return f"<EmpiricalCount: 0 to {most:,} events a year, mean {spell(self.mean)}>"

    @property
    def mean(self) -> float:
        """The mean number of events."""
        return float(np.arange(len(self.probabilities)) @ self.probabilities)

    def pgf(self, t: ArrayLike) -> Any:
        """Return the probability generating function, the mean of t to the power N."""
        return like_input(polynomial.polyval(probabilities("t", t), self.probabilities))

    def _oep(self, survival: Floats) -> Floats:
        # The first event above x is number k + 1. Unlike 1 − PGF, this keeps a thin tail's digits.
        more_than = sums_from(self.probabilities[1:])
        return np.minimum(survival * polynomial.polyval(1 - survival, more_than), 1)

    def _survival(self, oep: Floats) -> Floats:
        # The OEP lies between P(N > 0) and E[N] times the survival, which brackets the root.
        low, high = oep / self.mean, np.minimum(oep / self.probabilities[1:].sum(), 1)
        for _ in range(60):
            middle = (low + high) / 2
            short = self._oep(middle) < oep
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return np.where(oep >= self._oep(np.ones(1)), 1, high)

    def _draw(self, years: int, rng: np.random.Generator) -> Integers:
        counts = rng.choice(len(self.probabilities), years, p=self.probabilities)
        return np.asarray(counts, np.intp)


Count = Poisson | NegativeBinomial | EmpiricalCount
