"""Samples of claims, which may come as plain amounts or with weights."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._discrete import Discrete
from .._validate import Floats, InputError, amounts
from ..severity import developed_excess

Claims = ArrayLike | Discrete


@dataclass(frozen=True, eq=False)
class History:
    """The claims that a fit was made on, in the order given. With no cap, it is infinite."""

    early: Discrete
    late: Discrete
    paired: bool
    cap: float

    def fitted_excess(self, factors: Discrete, retentions: Floats) -> Floats:
        """Return the developed claims' excess per claim, at retentions below the cap."""
        above = developed_excess(self.early, factors, np.append(retentions, self.cap))
        return (above[:-1] - above[-1]) / self.early.weights.sum()


def sample(name: str, claims: Claims) -> Discrete:
    """Return the claims that have any weight, smallest first. One must be above zero."""
    if isinstance(claims, Discrete):
        order = np.argsort(claims.values)
        order = order[claims.weights[order] > 0]
        result = Discrete(claims.values[order], claims.weights[order])
    else:
        result = Discrete(np.sort(amounts(name, claims)))
    if result.values[-1] == 0:
        raise InputError(f"{name} must hold a claim above zero, but every one is zero")
    return result


def loggable(name: str, claims: Claims) -> Discrete:
    """Return a sample for a method that takes logarithms, and so cannot take a zero."""
    result = sample(name, claims)
    if result.values[0] == 0:
        raise InputError(
            f"{name} must be above zero to have logarithms, but {100 * result.cdf(0):.3g}% are "
            "zero: leave those out, or use fit_development"
        )
    return result


def log_moment(claims: Discrete, power: int) -> float:
    """Return the mean (power 1) or a central moment of the logarithm of the claims above zero."""
    above = claims.values > 0
    logs, weights = np.log(claims.values[above]), claims.weights[above]
    mean = np.average(logs, weights=weights)
    return float(mean if power == 1 else np.average((logs - mean) ** power, weights=weights))


def claim_count(claims: Discrete) -> float:
    """Return the sum of the weights if they are counts, and the number of values otherwise."""
    return float(max(claims.weights.sum(), len(claims.weights)))
