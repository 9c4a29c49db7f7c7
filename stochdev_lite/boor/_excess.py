"""The loss above a limit or in a layer, once claims are developed."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._validate import like_input, non_negative, paired, positive, require
from ..severity import developed_excess
from ._samples import Claims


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
        The distribution of R: a `Discrete`, a `Grid` or a frozen SciPy distribution.
    limits
        The retentions, in any shape.

    References
    ----------
    Boor (2017), equations 2 and 19. It is `developed_excess`, under the paper's name.

    Examples
    --------
    >>> from scipy import stats
    >>> round(mahler_excess([50_000], stats.uniform(0.7, 2.0), 100_000))
    6125
    """
    return developed_excess(claims, factors, limits)


def layer_loss(claims: Claims, factors: Any, bottom: ArrayLike, top: ArrayLike) -> Any:
    """Return the total expected loss between two points. A bottom of 0 gives the limited loss.

    `claims` and `factors` are as for `mahler_excess`. The top may be infinite.

    References
    ----------
    Boor (2017), section 2.

    Examples
    --------
    >>> from stochdev_lite import Discrete
    >>> round(layer_loss([40, 100], Discrete([1, 3]), 100, 200), 6)
    60.0
    """
    bottom, top = non_negative("bottom", bottom), non_negative("top", top)
    ends = np.array(paired(bottom=bottom, top=top))
    require("top", ends[1], ends[1] >= ends[0], "must not be below bottom")
    above_bottom, above_top = mahler_excess(claims, factors, ends)
    return like_input(above_bottom - above_top)
