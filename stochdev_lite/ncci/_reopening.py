"""Claims that are reported closed and will open again."""

import math

from .._discrete import Discrete, discrete
from .._validate import InputError, naming, positive, zero_or_more
from ._transform import power_transform


def reopen(
    closed_claims: Discrete,
    open_claims: Discrete,
    probability: float = 0.002,
    mean_ratio: float = 8.0,
    cv_ratio: float = 0.4,
) -> tuple[Discrete, Discrete]:
    """Return the truly closed and the truly open claims.

    No single claim changes its status. Weight moves from the closed set to the open set, and
    each set is power-transformed to the moments that it would then have. Together they keep
    their total weight, their mean and their variance.

    Parameters
    ----------
    closed_claims, open_claims
        The claims by reported status. The weights of both must be on one scale, such as counts.
    probability
        The share of the closed claims that reopen, p.
    mean_ratio, cv_ratio
        The mean and the coefficient of variation of those that reopen, as multiples of those
        of all closed claims.

    Raises
    ------
    InputError
        If no subset of the closed claims can have these moments, or no transform reaches them.

    References
    ----------
    Corro and Engl (2006), §2 and Proposition 1.

    Examples
    --------
    >>> closed = Discrete([1, 5, 30], weights=[600, 300, 100])
    >>> truly_closed, truly_open = reopen(closed, Discrete([10, 20, 90], weights=[5, 3, 2]))
    >>> round(float(truly_open.weights.sum()), 9), round(truly_open.mean(), 2)
    (12.0, 30.97)
    """
    closed = discrete("closed_claims", closed_claims)
    still_open = discrete("open_claims", open_claims)
    p, mean_ratio, cv_ratio = checked_assumptions(probability, mean_ratio, cv_ratio)
    if p == 0:
        return closed, still_open
    _require_room(closed, p, mean_ratio, cv_ratio)
    moved_mean, moved_std = mean_ratio * closed.mean(), mean_ratio * cv_ratio * closed.std()

    mean = (closed.mean() - p * moved_mean) / (1 - p)
    variance = (closed.std() ** 2 - p * moved_std**2) / (1 - p) - p * (mean - moved_mean) ** 2
    with naming("the closed claims"):
        truly_closed = _reshape(closed, 1 - p, mean, max(variance, 0.0))  # 0 only on the bound

    # Proposition 1 subtracts the truly closed claims from the whole. Adding the reopened ones
    # to the open ones is the same sum, and loses no digits when few claims are open.
    growth = 1 + p * closed.weights.sum() / still_open.weights.sum()
    share = 1 - 1 / growth
    mean = (1 - share) * still_open.mean() + share * moved_mean
    variance = (1 - share) * still_open.std() ** 2 + share * moved_std**2
    variance += share * (1 - share) * (still_open.mean() - moved_mean) ** 2
    with naming("the open claims"):
        return truly_closed, _reshape(still_open, growth, mean, variance)


def checked_assumptions(
    probability: float, mean_ratio: float, cv_ratio: float
) -> tuple[float, float, float]:
    """Refuse what no claims could satisfy: Appendix A's first bound, and a mean left negative."""
    p = zero_or_more("probability", probability, below=1)
    mean_ratio, cv_ratio = positive("mean_ratio", mean_ratio), zero_or_more("cv_ratio", cv_ratio)
    if p * mean_ratio >= 1:
        raise InputError(f"mean_ratio must be below 1/probability = {1 / p:.6g}, got {mean_ratio}")
    if p * (mean_ratio * cv_ratio) ** 2 >= 1:
        raise InputError(
            f"mean_ratio × cv_ratio must be below √(1/probability) = {p**-0.5:.6g}, "
            f"got {mean_ratio * cv_ratio:.6g}"
        )
    return p, mean_ratio, cv_ratio


def _require_room(closed: Discrete, p: float, mean_ratio: float, cv_ratio: float) -> None:
    """Apply Appendix A's second bound."""
    if closed.mean() == 0:
        raise InputError("closed_claims must have a claim above zero, but every value is zero")
    std_ratio = mean_ratio * cv_ratio
    least = abs(mean_ratio - 1) * math.sqrt(p / ((1 - p) * (1 - p * std_ratio**2)))
    if closed.std() / closed.mean() < least:
        raise InputError(
            f"the closed claims must have a CV of at least {least:.6g} for {p:.4g} of them to "
            f"average {mean_ratio:g} times their mean, got {closed.std() / closed.mean():.6g}"
        )


def _reshape(claims: Discrete, growth: float, mean: float, variance: float) -> Discrete:
    shifted = Discrete(claims.values, claims.weights * growth)
    return power_transform(shifted, mean, math.sqrt(variance))
