"""The loss above a limit or in a layer, once claims are developed."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import quad

from .._validate import Floats, InputError, amounts, like_input, non_negative, positive, require
from ..severity import Discrete, developed_excess
from ._samples import Claims

_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(6)
_TAILS = np.geomspace(1e-12, 0.5, 100)


def burning_cost(claims: Claims, factor: float, limits: ArrayLike) -> Any:
    """Return the total excess loss when every claim is developed by the same factor.

    It is never more than Mahler's sum for a distribution of factors with that mean.

    References
    ----------
    Boor (2017), section 1.

    Examples
    --------
    >>> burning_cost([40, 100], 2.0, 100)
    100.0
    """
    return developed_excess(claims, [positive("factor", factor)], limits)


def mahler_excess(claims: Claims, factors: Any, limits: ArrayLike) -> Any:
    """Return the total over claims of E[(claim × R − limit)+], for discrete or continuous R.

    Parameters
    ----------
    claims
        Undeveloped amounts.
    factors
        The distribution of R: a `Discrete`, or a frozen continuous SciPy distribution.
    limits
        The retentions, in any shape.

    References
    ----------
    Boor (2017), equation 2. For a `Discrete` it is `developed_excess`, which is equation 19.

    Examples
    --------
    >>> from scipy import stats
    >>> round(mahler_excess([50_000], stats.uniform(0.7, 2.0), 100_000))
    6125
    """
    if not hasattr(factors, "sf"):
        return developed_excess(claims, factors, limits)
    lowest, mean = require_factors(factors), float(factors.mean())
    if not np.isfinite(mean):
        raise InputError(f"factors must have a finite mean for an excess loss, got {mean}")
    claims = claims if isinstance(claims, Discrete) else Discrete(amounts("claims", claims))
    limits = non_negative("limits", limits)
    above = claims.values > 0
    sizes, losses = claims.values[above], (claims.values * claims.weights)[above]
    # The survival function is smooth between these, however narrow the distribution is.
    knots = np.concatenate([factors.ppf(_TAILS), factors.isf(_TAILS), factors.support()])
    knots = knots[np.isfinite(knots) & (knots > 0)]

    totals = np.zeros(limits.shape)
    for position, limit in np.ndenumerate(limits):
        if np.all(limit <= lowest * sizes):
            totals[position] = np.sum(losses * (mean - limit / sizes))
        elif np.isfinite(limit):
            totals[position] = losses @ _excess_of_factor(factors, limit / sizes, knots)
    return like_input(totals)


def require_factors(factors: Any) -> float:
    """Refuse a SciPy distribution that cannot be one of factors, and return its lowest value."""
    if not hasattr(factors, "pdf"):
        raise InputError("factors must be a Discrete or a continuous SciPy distribution")
    lowest = float(factors.support()[0])
    if not lowest >= 0:
        raise InputError(f"factors must not be negative, but their range starts at {lowest:g}")
    return lowest


def _excess_of_factor(factors: Any, thresholds: Floats, knots: Floats) -> Floats:
    """Return E[(R − t)+] for each t, in one pass over the survival function from the top."""
    edges = np.concatenate([thresholds, knots])
    edges = np.unique(np.concatenate([edges, np.geomspace(edges.min(), edges.max(), 200)]))
    half = np.diff(edges)[:, np.newaxis] / 2
    pieces = (half * factors.sf(edges[:-1, np.newaxis] + half * (1 + _NODES))) @ _NODE_WEIGHTS
    top = edges[-1]
    beyond = quad(lambda v: factors.sf(top / v) * top / v**2, 0, 1, epsabs=1e-14)[0]
    from_edge = np.cumsum(np.append(pieces, beyond)[::-1])[::-1]
    return from_edge[np.searchsorted(edges, thresholds)]


def layer_loss(claims: Claims, factors: Any, bottom: ArrayLike, top: ArrayLike) -> Any:
    """Return the total expected loss between two points. A bottom of 0 gives the limited loss.

    `claims` and `factors` are as for `mahler_excess`. The top may be infinite.

    References
    ----------
    Boor (2017), section 2.

    Examples
    --------
    >>> round(layer_loss([40, 100], Discrete([1, 3]), 100, 200), 6)
    60.0
    """
    bottom, top = non_negative("bottom", bottom), non_negative("top", top)
    try:
        ends = np.array(np.broadcast_arrays(bottom, top))
    except ValueError:
        raise InputError(
            f"bottom and top must have the same shape, got {bottom.shape} and {top.shape}"
        ) from None
    require("top", ends[1], ends[1] >= ends[0], "must not be below bottom")
    above_bottom, above_top = mahler_excess(claims, factors, ends)
    return like_input(above_bottom - above_top)
