"""An estimator of the development factor's distribution that works on raw claims."""

import warnings
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from .._validate import Floats
from ..severity import Discrete, developed_excess
from ._constrained import nearest_distribution, roughness
from ._samples import Claims, claim_count, logarithms, sample

_FACTORS, _RETENTIONS = 200, 120
# A claim that falls to a thousandth of the mean is as good as closed without payment.
_SMALLEST = 1e-3
_SMOOTHING = 0.01
# A gap of this many standard errors is a misfit. But as a share of all loss, a gap below the
# first bound never is, and one above the second always is.
_STANDARD_ERRORS, _GAP_BOUNDS = 2.5, (0.02, 0.10)


@dataclass(frozen=True, eq=False)
class DevelopmentFit:
    """What `fit_development` returns.

    Attributes
    ----------
    factors
        The distribution of the development factor R.
    gap
        The largest difference, at any retention, between the excess loss of the developed
        claims and that of the ultimate claims, as a share of all loss.
    linked
        False if that difference is too large to put down to sampling.
    report
        By retention: the ultimate claims above it, their actual excess per claim, the fitted
        excess per claim, and fitted over actual.
    """

    factors: Discrete = field(repr=False)
    gap: float
    linked: bool
    report: pd.DataFrame = field(repr=False)


def fit_development(immature: Claims, ultimate: Claims) -> DevelopmentFit:
    """Fit the distribution of R for which immature × R has the ultimate claims' excess losses.

    The probabilities are not negative and sum to one. The mean factor is the ratio of the two
    mean claims, and factors below one are allowed. Within those rules, the fit minimises the
    squared error of the expected excess over a range of retentions, with light smoothing.

    Many distributions price almost alike, so trust the excess losses and not the probability
    of any one factor. The fit knows nothing of claims beyond the largest in `ultimate`.

    Parameters
    ----------
    immature, ultimate
        Claim sizes at an early age and at ultimate, in the same unit. They need not be the
        same claims, nor as many. Zeros and ties are welcome. A `Discrete` gives claim counts.

    Warns
    -----
    UserWarning
        If no distribution links the two samples: the best one misses the excess loss by over
        10% of all loss, or by over 2% and 2.5 standard errors. It is returned all the same.

    References
    ----------
    Beyond the paper. The model is that of Boor (2017), equation 3.

    Examples
    --------
    >>> early = np.geomspace(1_000, 100_000, 200)
    >>> late = np.concatenate([early, 3 * early])  # half stay put and half treble
    >>> factors = fit_development(early, late).factors
    >>> round(factors.mean(), 6), round(factors.std(), 1)
    (2.0, 1.0)
    """
    early, late = sample("immature", immature), sample("ultimate", ultimate)
    # With both means at one, nothing below depends on the currency.
    x, y = (Discrete(each.values / each.mean(), each.weights) for each in (early, late))
    sizes = y.values[(y.values > 0) & (y.weights > 0)]
    largest = sizes.max()
    smallest = min(max(sizes.min() * (1 - x.cdf(0)), _SMALLEST), 0.9)
    step = np.log(max(largest, 1.1) / smallest) / _FACTORS
    first = np.floor(np.log(smallest) / step)
    ratios = np.exp(step * np.arange(first, first + _FACTORS + 2))
    retentions = np.geomspace(smallest, largest, _RETENTIONS)

    matrix = ratios * x.excess(retentions[:, np.newaxis] / ratios)
    actual = y.excess(retentions)
    # The power of the step makes this the integral of the density's squared curvature.
    strength = (np.sqrt(logarithms(y)[1]) / step) ** 2.5
    penalty = _SMOOTHING * strength * roughness(len(ratios))
    penalty /= np.sqrt(min(claim_count(x), claim_count(y)))
    if y.cdf(0) > x.cdf(0):
        ratios = np.concatenate([[0.0], ratios])
        matrix, penalty = (np.pad(each, ((0, 0), (1, 0))) for each in (matrix, penalty))

    # Noise grows about as the root of the excess. The largest claim's share is the least of it.
    noise = np.sqrt(_RETENTIONS * (actual + largest / claim_count(y)))
    chances = nearest_distribution(
        matrix / noise[:, np.newaxis], actual / noise, ratios, 1, penalty
    )

    used = chances > 0
    factors = Discrete(
        ratios[used] / (ratios @ chances) * late.mean() / early.mean(), chances[used]
    )
    fitted = matrix @ chances
    gaps = np.abs(fitted - actual)
    error = np.sqrt(_ratio_variance(x, retentions) + _ratio_variance(y, retentions))
    linked = bool(np.all(gaps <= np.clip(_STANDARD_ERRORS * error, *_GAP_BOUNDS)))
    if not linked:
        worst = float(f"{retentions[gaps.argmax()] * late.mean():.2g}")
        warnings.warn(
            "no distribution of factors links these samples: at a retention of "
            f"{worst:,.15g} the best one misses the excess loss "
            f"by {gaps.max():.1%} of all loss. An independent factor can only add spread: check "
            "that the samples are in the right order, and that no one immature claim dominates",
            stacklevel=2,
        )
    return DevelopmentFit(factors, float(gaps.max()), linked, _report(early, late, factors))


def _ratio_variance(claims: Discrete, retentions: Floats) -> Floats:
    """Return the sampling variance of the excess ratio, for claims whose mean is one."""
    ratio = claims.excess(retentions)
    by_size = Discrete(claims.values, claims.weights * claims.values)
    cross = by_size.excess(retentions)  # E[X (X − L)+]
    variance = cross - retentions * ratio - 2 * ratio * cross + ratio**2 * by_size.mean()
    return np.maximum(variance, 0) / claim_count(claims)


def _report(early: Discrete, late: Discrete, factors: Discrete) -> pd.DataFrame:
    retentions = np.unique([0, *late.quantile([0.5, 0.75, 0.9, 0.95, 0.99, 0.995, 0.999])])
    retentions = retentions[late.cdf(retentions) < 1]
    actual = late.excess(retentions)
    fitted = developed_excess(early, factors, retentions) / early.weights.sum()
    columns = {
        "claims above": (1 - late.cdf(retentions)) * late.weights.sum(),
        "actual": actual,
        "fitted": fitted,
        "fitted / actual": fitted / actual,
    }
    return pd.DataFrame(columns, pd.Index(retentions, name="retention"))
