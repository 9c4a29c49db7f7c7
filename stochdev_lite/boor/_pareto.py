"""Giving the factor the Pareto tail of the ultimate claims."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import exprel

from .._validate import InputError, amounts, like_input, non_negative, positive, probabilities
from ._samples import Claims, sample


def pareto_shape(p: ArrayLike, losses: ArrayLike) -> float:
    """Return the Pareto shape α implied by two upper percentiles.

    Parameters
    ----------
    p
        Two cumulative probabilities, increasing and below one.
    losses
        The losses at those probabilities.

    References
    ----------
    Boor (2017), equation 31.

    Examples
    --------
    >>> round(pareto_shape((0.9, 0.99), (100, 1000)), 6)
    1.0
    """
    p, losses = probabilities("p", p), amounts("losses", losses)
    if p.shape != (2,) or not p[0] < p[1] < 1:
        raise InputError(f"p must be two probabilities, increasing and below 1, got {p.tolist()}")
    if losses.shape != (2,) or not 0 < losses[0] < losses[1]:
        raise InputError(f"losses must be two, positive and increasing, got {losses.tolist()}")
    return float(np.log((1 - p[0]) / (1 - p[1])) / np.log(losses[1] / losses[0]))


def pareto_factor(immature: Claims, ultimate: Claims, p: ArrayLike = (0.95, 0.995)) -> Any:
    """Return a Pareto distribution of R with the ultimate claims' shape, at the right level.

    The shape comes from the two percentiles `p` of `ultimate`. The least factor is then set so
    that immature × R passes the higher one as often as the ultimate claims do. That is where
    the paper's level correction ends if it is repeated. The mean is not matched, and the method
    suits only high retentions, and immature claims with a thinner tail than the ultimate ones.

    References
    ----------
    Boor (2017), section 3.6.

    Examples
    --------
    >>> from scipy import stats
    >>> late = stats.pareto(2, scale=300).ppf((np.arange(100_000) + 0.5) / 100_000)
    >>> r = pareto_factor([100], late)
    >>> round(r.args[0], 2), round(float(r.support()[0]), 1)
    (2.0, 3.0)
    """
    from scipy import stats  # slow to import, and fit_development does without it

    x, y = sample("immature", immature), sample("ultimate", ultimate)
    percentiles = y.quantile(p)
    if np.shape(p) == (2,) and not 0 < min(percentiles) < max(percentiles):
        raise InputError(
            "ultimate must have two different percentiles above zero at p, got "
            f"{percentiles.tolist()}: use more claims, or another p"
        )
    shape, share = pareto_shape(p, percentiles), 1 - np.asarray(p)[1]
    above = x.values > 0
    logs, chances = np.log(x.values[above] / percentiles[1]), x.probabilities[above]
    if chances.sum() <= share:
        raise InputError(f"over {share:g} of immature must be above zero, got {chances.sum():g}")

    def surplus(log_least: float) -> float:
        return float(chances @ np.exp(shape * np.minimum(logs + log_least, 0)) - share)

    log_least = brentq(surplus, np.log(share) / shape - logs[-1] - 1, -logs[0])
    return stats.pareto(shape, scale=np.exp(log_least))


def pareto_product_density(y: ArrayLike, shapes: tuple[float, float], least: float) -> Any:
    """Return the density of the product of two independent Pareto variables.

    Parameters
    ----------
    y
        Values of the product.
    shapes
        The two shapes, β and γ, in either order. The smaller one rules the tail.
    least
        The product of the two least values.

    References
    ----------
    Boor (2017), equation 30, and its limit for equal shapes.

    Examples
    --------
    >>> round(pareto_product_density(2, (3, 1), 1), 5)
    0.28125
    """
    if np.shape(shapes) != (2,):
        raise InputError(f"shapes must be two numbers, got {shapes!r}")
    low, high = sorted(positive("shapes", shape) for shape in shapes)
    ratio = np.clip(non_negative("y", y) / positive("least", least), 1, np.finfo(float).max)
    # Written with (exp(t) − 1) / t, which stays exact as the shapes meet.
    between = np.log(ratio) * exprel((low - high) * np.log(ratio))
    return like_input(low * high / least * ratio ** (-low - 1) * between)
