"""Using a benchmark's factors on other claims, and allowing for unreported and closed ones."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._discrete import Discrete
from .._factors import discrete_factors
from .._validate import (
    Floats,
    InputError,
    amounts,
    like_input,
    non_negative,
    positive,
    require,
    zero_or_more,
)
from ._grid import Grid, require_grids, steps_between
from ._samples import log_moment, loggable, sample


def rescale_factors(factors: Any, mean: float) -> Discrete:
    """Return the benchmark's factors, all scaled so that their mean is another book's factor.

    `factors` is as for `mahler_excess`. A SciPy density comes back as some 300 slices.

    References
    ----------
    Boor (2017), equation 36 with its ratio inverted.

    Examples
    --------
    >>> rescale_factors(Discrete([1, 3]), 3.0).values.tolist()
    [1.5, 4.5]
    """
    factors = discrete_factors(factors)
    ratio = positive("mean", mean) / positive("the mean of factors", factors.mean())
    return Discrete(ratio * factors.values, factors.weights)


def rescale_claims(claims: ArrayLike, factor: float, benchmark_factor: float) -> Floats:
    """Return claims that need the benchmark's development factor in place of their own `factor`.

    References
    ----------
    Boor (2017), equation 37.

    Examples
    --------
    >>> rescale_claims([100, 200], 3.0, 2.0).tolist()
    [150.0, 300.0]
    """
    ratio = positive("factor", factor) / positive("benchmark_factor", benchmark_factor)
    return ratio * amounts("claims", claims)


def stretch_claims(claims: ArrayLike, cv: float) -> Floats:
    """Move claims toward or away from their mean until their coefficient of variation is `cv`.

    Raises
    ------
    InputError
        If that would take a claim below zero. `power_claims` never does.

    References
    ----------
    Boor (2017), equation 38.

    Examples
    --------
    >>> stretch_claims([80, 120], 0.5).tolist()
    [50.0, 150.0]
    """
    values = amounts("claims", claims)
    ratio = positive("cv", cv) / _own_cv(sample("claims", values))
    stretched = values + (ratio - 1) * (values - values.mean())
    rule = f"must not fall below zero when stretched to a cv of {cv:g} (use power_claims)"
    require("claims", stretched, stretched >= 0, rule)
    return stretched


def power_claims(claims: ArrayLike, cv: float) -> Floats:
    """Raise claims to the power that would give lognormal ones the coefficient of variation `cv`.

    The geometric mean is kept and the mean is not, so rescale the result afterwards. For claims
    that are not lognormal, the coefficient of variation comes out only roughly right.

    References
    ----------
    Boor (2017), equation 39, with exp E[ln X] for the geometric mean.

    Examples
    --------
    >>> power_claims([50, 200], 1.0).round().tolist()
    [35.0, 283.0]
    """
    values = amounts("claims", claims)
    sizes = loggable("claims", values)
    power = np.sqrt(np.log1p(positive("cv", cv) ** 2) / np.log1p(_own_cv(sizes) ** 2))
    geometric_mean = np.exp(log_moment(sizes, 1))
    return geometric_mean * (values / geometric_mean) ** power


def _own_cv(claims: Discrete) -> float:
    if claims.values[0] == claims.values[-1]:
        raise InputError(f"claims must differ to be spread out, but all are {claims.values[0]:g}")
    return claims.std() / claims.mean()


def add_pure_ibnr(loss: ArrayLike, reported_share: float) -> Any:
    """Gross up the developed loss of reported claims for the claims not yet reported.

    `reported_share` is the share of the ultimate claim count that has been reported. The factors
    must have been fitted to ultimate claims that include the late ones.

    References
    ----------
    Boor (2017), section 5.

    Examples
    --------
    >>> add_pure_ibnr(450, 0.9)
    500.0
    """
    if positive("reported_share", reported_share) > 1:
        raise InputError(f"reported_share must be at most 1, got {reported_share:g}")
    return like_input(non_negative("loss", loss) / reported_share)


def remove_closed(claims: Grid, closed: Grid, count: float, closed_count: float) -> Grid:
    """Return the distribution of claims without those that were closed at the early age.

    Call it twice: for the immature claims with the count reported so far, and for the ultimate
    ones with the ultimate count. With a list of claims in hand, just leave the closed ones out.

    Parameters
    ----------
    claims, closed
        The logarithms of all the claims and of the closed ones, from `log_grid`.
    count, closed_count
        How many claims each stands for.

    References
    ----------
    Boor (2017), equations 40 and 41.

    Examples
    --------
    >>> remove_closed(Grid([0.75, 0.25], 1.0), Grid([1.0], 1.0), 100, 50).probabilities.tolist()
    [0.5, 0.5]
    """
    require_grids(claims=claims, closed=closed)
    if positive("count", count) <= zero_or_more("closed_count", closed_count):
        raise InputError(f"closed_count must be below count, got {closed_count:g} of {count:g}")
    own = np.arange(len(claims.probabilities))
    theirs = steps_between(claims, closed) + np.arange(len(closed.probabilities))
    first = min(theirs[0], 0)
    left = np.zeros(max(own[-1], theirs[-1]) - first + 1)
    left[own - first] += count * claims.probabilities
    left[theirs - first] -= closed_count * closed.probabilities
    if left.min() < -1e-9 * count:
        point = claims.start + (first + left.argmin()) * claims.step
        raise InputError(
            f"closed must be part of claims, but at the point {point:g} it has "
            f"{-left.min():.3g} claims more"
        )
    # What remains below zero is rounding.
    return Grid(
        np.maximum(left[own - first], 0) / (count - closed_count), claims.step, claims.start
    )
