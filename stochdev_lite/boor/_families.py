"""Choosing Z from a family of distributions: by its moments, or through the matrix."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from .._result import spell
from .._validate import Floats, InputError, floats, positive
from ._grid import Grid, Span, grid_points
from ._matrix import weighted_system
from ._samples import Claims, log_moment, loggable


def match_moments(immature: Claims, ultimate: Claims, family: Any = None) -> Any:
    """Return the distribution of Z = ln R whose mean and variance close the gap in the logs.

    Parameters
    ----------
    immature, ultimate
        Claim sizes, all above zero.
    family
        Takes ``loc`` and ``scale`` and returns a frozen SciPy distribution, as
        `scipy.stats.logistic` does. The default is the normal, which makes R lognormal.

    References
    ----------
    Boor (2017), equation 26.

    Examples
    --------
    >>> z = match_moments(np.exp([1, 3]), np.exp([1, 3, 5, 7]))
    >>> round(float(z.mean()), 6), round(float(z.var()), 6)
    (2.0, 4.0)
    """
    from scipy import stats  # slow to import, and fit_development does without it

    family = family or stats.norm
    x, y = loggable("immature", immature), loggable("ultimate", ultimate)
    before, after = log_moment(x, 2), log_moment(y, 2)
    if after <= before:
        raise InputError(
            "the logarithms of ultimate must vary more than those of immature, "
            f"got variances of {after:.4g} and {before:.4g}"
        )
    standard = family(loc=0.0, scale=1.0)
    scale = np.sqrt((after - before) / positive("the family's variance", standard.var()))
    return family(loc=log_moment(y, 1) - log_moment(x, 1) - scale * standard.mean(), scale=scale)


def shifted_pareto(shape: float, scale: float) -> Any:
    """Return Appendix D's family for Z: a Pareto distribution moved to start at −1.

    Its density at j is α x^α / (j + 1 + x)^(α + 1), for the shape α and the scale x.

    References
    ----------
    Boor (2017), Table 9.

    Examples
    --------
    >>> round(float(shifted_pareto(1.64, 2.79).pdf(0)), 4)
    0.2618
    """
    from scipy import stats

    return stats.lomax(positive("shape", shape), loc=-1.0, scale=positive("scale", scale))


@dataclass(frozen=True, eq=False, repr=False)
class FamilyFit:
    """What `fit_family` returns.

    Attributes
    ----------
    parameters
        The best that the search found, in the family's order.
    z
        The step times their density at each point. It is not rescaled to sum to one.
    error
        The weighted sum of squared errors in [W].
    """

    parameters: Floats
    z: Grid
    error: float

    def __repr__(self) -> str:
        parameters = ", ".join(spell(each) for each in self.parameters)
        return f"<FamilyFit: parameters ({parameters}), error {spell(self.error)}>"


def fit_family(
    u: Grid,
    w: Grid,
    span: Span,
    family: Callable[..., Any],
    start: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    bounds: tuple[ArrayLike, ArrayLike] = (-np.inf, np.inf),
) -> FamilyFit:
    """Find the member of a family for Z that brings [U*] × [Z] nearest to [W].

    Parameters
    ----------
    u, w, span, weights
        As for `solve_matrix`.
    family
        Takes the parameters and returns a frozen distribution of Z: `shifted_pareto`, or any
        continuous SciPy family, such as `scipy.stats.norm`.
    start
        The parameters from which to search. The search is local, so try more than one.
    bounds
        The least and the most that the parameters may be.

    References
    ----------
    Boor (2017), section 3.5 and Appendix D.

    Examples
    --------
    >>> from scipy import stats
    >>> from stochdev_lite.boor import discretise
    >>> u, w = discretise(stats.norm(0, 3), 1.0), discretise(stats.norm(2, 5), 1.0)
    >>> fit_family(u, w, (-25, 25), stats.norm, [0, 2]).parameters.round(3).tolist()
    [2.0, 4.0]
    """
    matrix, target = weighted_system(u, w, span, weights)
    points, start = grid_points(u.step, span), np.atleast_1d(floats("start", start))

    def chances(parameters: Floats) -> Floats:
        return u.step * family(*parameters).pdf(points)

    def errors(parameters: Floats) -> Floats:
        # Outside the family the search is given no number, and takes a shorter step.
        try:
            return (matrix @ chances(parameters) - target) / size
        except InputError:
            return np.full(len(target), np.nan)

    size = positive("the size of w", float(np.linalg.norm(target)))
    if not (np.isfinite(first := chances(start)).all() and first.any()):
        raise InputError(f"start must give a finite density within the span, got {start.tolist()}")
    if np.any(start < bounds[0]) or np.any(start > bounds[1]):
        raise InputError(f"start must lie within the bounds {bounds}, got {start.tolist()}")
    best = least_squares(errors, start, bounds=bounds, x_scale="jac")
    if not best.success:
        warnings.warn(f"the search had not settled when it stopped at {best.x}", stacklevel=2)
    return FamilyFit(best.x, Grid(chances(best.x), u.step, points[0]), 2 * best.cost * size**2)
