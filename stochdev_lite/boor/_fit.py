"""An estimator of the development factor's distribution that works on raw claims."""

import warnings
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from .._validate import Floats
from ..severity import Discrete, developed_excess
from ._constrained import nearest_distribution
from ._link import excess_tolerance
from ._samples import Claims, sample

_FACTORS, _RETENTIONS = 200, 120
# A claim that falls to a thousandth of the mean is as good as closed without payment.
_SMALLEST = 1e-3
_SMOOTHING = 50.0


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
    of any one factor. The fit knows nothing of claims beyond the largest in `ultimate`. Even
    without noise, factors fitted on heavy-tailed claims can misprice the tail of a much narrower
    book by 10% or more, so fit on claims that are spread like those you price.

    Parameters
    ----------
    immature, ultimate
        Claim sizes at an early age and at ultimate, in the same unit. They need not be the
        same claims, nor as many. Zeros and ties are welcome. A `Discrete` gives claim counts.

    Warns
    -----
    UserWarning
        If no distribution links the two samples: the best one misses the excess loss by over
        2% of all loss, and by more than sampling explains. It is returned all the same. Small
        samples can miss by far more without a warning, so read `gap` and `report` too.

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
    ratios, retentions = _grids(x, y)
    matrix = ratios * x.excess(retentions[:, np.newaxis] / ratios)
    atoms = int(y.cdf(0) > x.cdf(0))  # a factor of zero, if some claims close without payment
    ratios, matrix = np.pad(ratios, (atoms, 0)), np.pad(matrix, ((0, 0), (atoms, 0)))
    actual = y.excess(retentions)
    chances = nearest_distribution(
        matrix, actual, ratios, 1.0, lambda noise: _SMOOTHING * noise, atoms
    )

    used = chances > 0
    scale = late.mean() / early.mean() / (ratios @ chances)
    factors = Discrete(scale * ratios[used], chances[used])
    gaps = np.abs(matrix @ chances - actual)
    linked = bool(np.all(gaps <= excess_tolerance(x, y, retentions)))
    if not linked:
        worst = float(f"{retentions[gaps.argmax()] * late.mean():.2g}")
        warnings.warn(
            f"no distribution of factors links these samples: at a retention of {worst:,.15g} "
            f"the best one misses the excess loss by {gaps.max():.1%} of all loss. An "
            "independent factor can only add spread: check that the samples are in the right "
            "order, and that no one immature claim dominates",
            stacklevel=2,
        )
    return DevelopmentFit(factors, float(gaps.max()), linked, _report(early, late, factors))


def _grids(x: Discrete, y: Discrete) -> tuple[Floats, Floats]:
    """Return factors that take a typical claim to any ultimate size, and retentions to match."""
    sizes = y.values[y.values > 0]
    smallest = np.clip(sizes[0] * (1 - x.cdf(0)), _SMALLEST, 0.9)
    step = np.log(max(sizes[-1], 1.1) / smallest) / _FACTORS
    # Whole steps from one, so that a constant factor is on the grid.
    powers = np.floor(np.log(smallest) / step) + np.arange(_FACTORS + 2)
    return np.exp(step * powers), np.geomspace(smallest, sizes[-1], _RETENTIONS)


def _report(early: Discrete, late: Discrete, factors: Discrete) -> pd.DataFrame:
    retentions = np.unique([0, *late.quantile([0.5, 0.75, 0.9, 0.95, 0.99, 0.995])])
    retentions = retentions[retentions < late.values[-1]]
    actual = late.excess(retentions)
    fitted = developed_excess(early, factors, retentions) / early.weights.sum()
    columns = {
        "claims above": [late.weights[late.values > limit].sum() for limit in retentions],
        "actual": actual,
        "fitted": fitted,
        "fitted / actual": fitted / actual,
    }
    return pd.DataFrame(columns, pd.Index(retentions, name="retention"))
