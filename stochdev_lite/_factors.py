"""Development factors in any form: numbers, a `Discrete`, a `Grid` or a SciPy distribution."""

from typing import Any

import numpy as np

from ._discrete import Discrete, discrete, sums_from
from ._validate import Floats, InputError

_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(6)
_TAILS = np.geomspace(1e-12, 0.5, 100)
# From a chance of 1e-7 to a half, in about equal steps of a normal score.
_SLICES = 0.5 * np.exp(-np.linspace(4.7, 0, 150) * np.linspace(3.3, 0.8, 150))
_MOST_VALUES = 1_000_000


def is_continuous(factors: Any) -> bool:
    """Say whether `factors` is a SciPy density. Refuse one that cannot be of factors."""
    if not hasattr(factors, "pdf"):
        return False
    if not hasattr(factors, "sf"):
        raise InputError("factors must be a frozen SciPy distribution, such as stats.lognorm(0.5)")
    try:
        lowest = float(factors.support()[0])
    except TypeError:
        raise InputError("factors must be given its parameters, as in stats.lognorm(0.5)") from None
    if not lowest >= 0:
        raise InputError(f"factors must not be negative, but their range starts at {lowest:g}")
    return True


def discrete_factors(factors: Any) -> Discrete:
    """Return factors as points. A density becomes some 300 slices, each at its own mean."""
    if is_continuous(factors):
        tails = factors.ppf(_SLICES), factors.isf(_SLICES[:-1])
        edges = np.unique(np.concatenate(tails))
        above = np.concatenate([[1], factors.sf(edges), [0]])
        loss_above = _excess_of_factor(factors, edges) + edges * above[1:-1]
        loss = -np.diff(np.concatenate([[_mean(factors)], loss_above, [0]]))
        chances = -np.diff(above)
        used = chances > 0
        # The lowest slices' losses are differences of near-equal sums, so keep each in its slice.
        ends = np.concatenate([[0], edges, [np.inf]])
        means = np.clip(loss[used] / chances[used], ends[:-1][used], ends[1:][used])
        return Discrete(means, chances[used])
    if hasattr(factors, "pmf"):
        listed = getattr(factors, "dist", factors)
        if hasattr(listed, "xk"):
            return Discrete(listed.xk + (factors.support()[0] - listed.xk[0]), listed.pk)
        lowest, highest = factors.support()[0], factors.isf(_TAILS[0])
        if not highest - lowest < _MOST_VALUES:
            raise InputError(f"factors must take at most {_MOST_VALUES:,} values")
        values = np.arange(lowest, highest + 1)
        return Discrete(discrete("factors", values).values, factors.pmf(values))
    # A Grid, which this module cannot import. pandas answers for any attribute that is a label.
    is_grid = callable(getattr(factors, "factors", None))
    return factors.factors() if is_grid else discrete("factors", factors)


def continuous_excess(claims: Discrete, factors: Any, limits: Floats) -> Floats:
    """Return the total over claims of E[(claim × R − limit)+], by quadrature."""
    lowest, mean = float(factors.support()[0]), _mean(factors)
    above = claims.values > 0
    sizes, losses = claims.values[above], (claims.values * claims.weights)[above]
    totals = np.zeros(limits.shape)
    for position, limit in np.ndenumerate(limits):
        if np.all(limit <= lowest * sizes):
            totals[position] = np.sum(losses * (mean - limit / sizes))
        elif np.isfinite(limit):
            totals[position] = losses @ _excess_of_factor(factors, limit / sizes)
    return totals


def _mean(factors: Any) -> float:
    mean = float(factors.mean())
    if not np.isfinite(mean):
        raise InputError(f"factors must have a finite mean for an excess loss, got {mean}")
    return mean


def _excess_of_factor(factors: Any, thresholds: Floats) -> Floats:
    """Return E[(R − t)+] for each t, in one pass over the survival function from the top."""
    from scipy.integrate import quad  # slow to import, and needed only here

    # The survival function is smooth between these, however narrow the distribution is.
    knots = np.concatenate([factors.ppf(_TAILS), factors.isf(_TAILS), factors.support()])
    edges = np.concatenate([thresholds, knots[np.isfinite(knots) & (knots > 0)]])
    edges = np.unique(np.concatenate([edges, np.geomspace(edges.min(), edges.max(), 200)]))
    half = np.diff(edges)[:, np.newaxis] / 2
    pieces = (half * factors.sf(edges[:-1, np.newaxis] + half * (1 + _NODES))) @ _NODE_WEIGHTS
    top = edges[-1]
    beyond = quad(lambda v: factors.sf(top / v) * top / v**2, 0, 1, epsabs=1e-14)[0]
    from_edge = sums_from(np.append(pieces, beyond))
    return from_edge[np.searchsorted(edges, thresholds)]
