"""Bending a set of claims until it has a given mean and standard deviation."""

import math
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from .._discrete import Discrete, discrete
from .._validate import Floats, InputError, floats, positive, require, zero_or_more


def match_moments(
    values: ArrayLike, mean: float, std: float, weights: ArrayLike | None = None
) -> tuple[float, float]:
    """Return the m and s for which exp(m + s × values) has a given mean and standard deviation.

    Parameters
    ----------
    values
        Any real numbers, such as standardised logarithms of claims.
    mean, std
        The targets. With a share k/n of the weight on the largest value, std ÷ mean must be
        below √(n/k − 1).
    weights
        One each by default.

    References
    ----------
    Corro and Engl (2006), Proposition 3.

    Examples
    --------
    >>> m, s = match_moments([0, 1], mean=2, std=1)
    >>> np.exp([m, m + s]).round(9).tolist()
    [1.0, 3.0]
    """
    values = floats("values", values)
    require("values", values, np.isfinite(values), "must be finite")
    chance = Discrete(np.abs(values), weights).probabilities
    mean, std = positive("mean", mean), zero_or_more("std", std)
    return _solve(np.atleast_1d(values)[chance > 0], chance[chance > 0], 0.0, mean, std)


def power_transform(severity: Discrete, mean: float, std: float) -> Discrete:
    """Return the claims a × x^b, with a and b chosen to give a mean and a standard deviation.

    The claims keep their order and their weights, and a claim of zero stays zero.

    Parameters
    ----------
    severity
        The claims to transform.
    mean, std
        The targets. With a share k/n of the weight on the largest claim, std ÷ mean must be
        below √(n/k − 1). With a share z on claims of zero, it must be at least √(z/(1 − z)).

    References
    ----------
    Corro and Engl (2006), Proposition 7.

    Examples
    --------
    >>> power_transform(Discrete([1, 2]), mean=5, std=3).values.round(9).tolist()
    [2.0, 8.0]
    """
    severity = discrete("severity", severity)
    mean, std = positive("mean", mean), zero_or_more("std", std)
    if (old_mean := severity.mean()) == 0:
        raise InputError("severity must have a claim above zero, but every value is zero")
    if math.isclose(std / mean, severity.std() / old_mean, rel_tol=1e-12, abs_tol=1e-14):
        return Discrete(severity.values * (mean / old_mean), severity.weights)
    paid, every_chance = severity.values > 0, severity.probabilities
    logs, chance = np.log(severity.values[paid]), every_chance[paid]
    zeros = float(every_chance[~paid].sum())
    m, s = _solve(logs[chance > 0], chance[chance > 0], zeros, mean, std)
    values = np.zeros(len(paid))
    values[paid] = np.exp(m + s * logs)
    return Discrete(values, severity.weights)


def _solve(x: Floats, chance: Floats, zeros: float, mean: float, std: float) -> tuple[float, float]:
    """Solve for m and s, with a further probability `zeros` on results that stay at zero."""
    target, below_top = std / mean, x - x.max()  # no power of these can overflow

    def cv(y: Floats) -> float:
        centre = float(chance @ y)
        return math.sqrt(chance @ (y - centre) ** 2 + zeros * centre**2) / centre

    @cache  # the root finder starts from the ends that were just tried
    def gap(s: float) -> float:
        return (cv(np.exp(s * below_top)) if s else least) - target

    least, most = cv(np.ones(len(x))), cv(1.0 * (below_top == 0))
    if math.isclose(target, least, rel_tol=1e-12, abs_tol=1e-14):
        s = 0.0
    elif target < least:
        raise InputError(
            f"no transform can reach a CV of {target:.6g}: with {zeros:.3%} of the weight on "
            f"claims of zero, the CV must be at least {least:.6g}"
        )
    elif target >= most * (1 - 1e-12):
        raise InputError(
            f"no transform can reach a CV of {target:.6g}: with {chance[below_top == 0].sum():.3%} "
            f"of the weight on the largest claim, the CV must be below {round(most, 12):.6g}"
        )
    else:
        high = -1 / (chance @ below_top)
        while gap(high) < 0:
            high *= 4
        s = optimize.brentq(gap, 0, high, xtol=1e-300, rtol=1e-14, maxiter=1000)
    return float(math.log(mean / (chance @ np.exp(s * below_top))) - s * x.max()), float(s)
