"""Whether any independent factor can turn one sample of claims into another."""

import numpy as np

from .._discrete import Discrete
from .._validate import Floats
from ._samples import Claims, claim_count, log_moment, sample

_STANDARD_ERRORS = 3.0
# As shares of all loss: a gap that never matters, and the range of one that always does.
_IMMATERIAL, _GROSS = 0.02, (0.10, 0.50)


def link_obstacles(immature: Claims, ultimate: Claims) -> list[str]:
    """Return the reasons why no independent R makes immature × R exactly like ultimate.

    A factor can only add spread. So the ultimate claims must have at least the coefficient of
    variation of the immature ones, the variance of their logarithms, their share of zeros, and
    their excess ratio at every multiple of the mean. An empty list does not prove that R exists,
    and no allowance is made for sampling: `fit_development` makes one.

    References
    ----------
    Boor (2017), section 2, "Basic criteria for X and Y".

    Examples
    --------
    >>> link_obstacles([10, 20], [10, 20, 30, 60])
    []
    >>> link_obstacles([10, 30], [40, 60])[0]
    'the coefficient of variation falls from 0.5 to 0.2'
    """
    x, y = sample("immature", immature), sample("ultimate", ultimate)
    # The gap between the two excess ratios peaks at one of the ultimate claims.
    multiples = y.values / y.mean()
    ratios = [each.excess_ratio(multiples * each.mean()) for each in (x, y)]
    worst = np.argmax(ratios[0] - ratios[1])
    measures = {
        "the coefficient of variation": [each.std() / each.mean() for each in (x, y)],
        "the variance of the logarithms": [log_moment(each, 2) for each in (x, y)],
        "the share of zero claims": [each.cdf(0) for each in (x, y)],
        f"the excess ratio at {multiples[worst]:.3g} times the mean": [r[worst] for r in ratios],
    }
    return [
        f"{name} falls from {before:.3g} to {after:.3g}"
        for name, (before, after) in measures.items()
        if before > after + 1e-9
    ]


def excess_tolerance(x: Discrete, y: Discrete, retentions: Floats) -> Floats:
    """Return how far sampling can part the excess ratios of two samples whose means are one."""
    narrowing = log_moment(x, 2) - log_moment(y, 2)
    if narrowing > _STANDARD_ERRORS * np.hypot(_log_variance_error(x), _log_variance_error(y)):
        # A heavy tail hides this from the excess ratios, whose errors are then wide.
        return np.full(len(retentions), _IMMATERIAL)
    error = np.sqrt(_ratio_variance(x, retentions) + _ratio_variance(y, retentions))
    # Near the top of a sample the standard error vanishes, but one claim more or less does not.
    sampling = _STANDARD_ERRORS * error + y.values[-1] / claim_count(y)
    # One giant claim makes its own standard error as large as the gap that it causes.
    gross = np.clip(_STANDARD_ERRORS / np.sqrt(min(claim_count(x), claim_count(y))), *_GROSS)
    return np.clip(sampling, _IMMATERIAL, gross)


def _log_variance_error(claims: Discrete) -> float:
    spread = max(log_moment(claims, 4) - log_moment(claims, 2) ** 2, 0.0)
    return float(np.sqrt(spread / (claim_count(claims) * (1 - claims.cdf(0)))))


def _ratio_variance(claims: Discrete, retentions: Floats) -> Floats:
    """Return the variance of the mean of (X − L)+ − ratio × X, which is that of the ratio."""
    ratio = claims.excess(retentions)
    by_size = Discrete(claims.values, claims.weights * claims.values)
    cross = by_size.excess(retentions)  # E[X (X − L)+]
    variance = cross - retentions * ratio - 2 * ratio * cross + ratio**2 * by_size.mean()
    return np.maximum(variance, 0) / claim_count(claims)
