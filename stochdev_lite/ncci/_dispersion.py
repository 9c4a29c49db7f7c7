"""Individual claim development: each open claim becomes 173 possible ultimate amounts."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special, stats

from .._discrete import Discrete, discrete
from .._factors import discrete_factors
from .._validate import (
    Floats,
    InputError,
    like_input,
    non_negative,
    paired,
    positive,
    require,
    zero_or_more,
)

_BALANCING_WEIGHT = 0.01


def open_factor(factor: ArrayLike, closed_loss: ArrayLike, open_loss: ArrayLike) -> Any:
    """Return the factor that puts all of a group's development on its open claims.

    It solves closed + open factor × open = factor × (closed + open).

    Parameters
    ----------
    factor
        The development factor to ultimate for all claims together, λ.
    closed_loss, open_loss
        The total reported on closed claims and on open claims.

    References
    ----------
    Corro and Engl (2006), §2.

    Examples
    --------
    >>> open_factor(1.25, closed_loss=600, open_loss=200)
    2.0
    """
    given = {"factor": factor, "closed_loss": closed_loss, "open_loss": open_loss}
    arrays = {name: non_negative(name, value) for name, value in given.items()}
    for name, array in arrays.items():
        require(name, array, np.isfinite(array), "must be finite")
    factor, closed, still_open = paired(**arrays)
    any_open = still_open > 0
    nothing_to_do = (factor == 1) | (closed == 0)
    require("factor", factor, any_open | nothing_to_do, "must be 1 where there are no open claims")
    result = factor + (factor - 1) * closed / np.where(any_open, still_open, 1)
    if np.any(result <= 0):
        worst = np.argmin(result)
        bound = closed.flat[worst] / ((closed + still_open).flat[worst] or 1)
        rule = f"must be above {bound:.6g}, the share of the loss that is closed"
        raise InputError(f"factor {rule}, got {factor.flat[worst]:.12g}")
    return like_input(result)


def inverse_transformed_gamma(alpha: float, tau: float, mean: float = 1.0) -> Any:
    """Return the continuous distribution of the factor, frozen from `scipy.stats`.

    The factor is θ / G^(1/τ), where G is gamma with shape α, and θ is set to give the mean.

    References
    ----------
    Corro and Engl (2006), §2 and Appendix B.

    Examples
    --------
    >>> round(float(inverse_transformed_gamma(8.7775, 0.8).std()), 4)
    0.5
    """
    theta = _theta(alpha, tau, mean)
    return stats.gengamma(alpha, -tau, scale=theta)


def alpha_for_cv(cv: float, tau: float = 0.8) -> float:
    """Return the shape α that gives the factor a coefficient of variation of `cv`.

    References
    ----------
    Corro and Engl (2006), the table of §2.

    Examples
    --------
    >>> round(alpha_for_cv(0.5), 4)
    8.7775
    """
    cv, power = positive("cv", cv), 1 / positive("tau", tau)

    def gap(log_room: float) -> float:
        room = np.exp(log_room)  # α − 2/τ, which must be positive for a variance to exist
        return special.poch(room + power, power) / special.poch(room, power) - 1 - cv**2

    with np.errstate(all="ignore"):
        if not (0.001 <= cv <= 1000 and gap(-25) > 0 > gap(22)):
            raise InputError(f"cv must be 0.001 to 1,000 and within reach of tau={tau}, got {cv}")
    return float(2 * power + np.exp(optimize.brentq(gap, -25, 22)))


def dispersion(alpha: float, tau: float, mean: float = 1.0) -> Discrete:
    """Return the 173 development factors that stand in for an inverse transformed gamma.

    The first 172 run from the largest to the smallest. The last makes the mean exact.

    Parameters
    ----------
    alpha, tau
        The shapes, which set the coefficient of variation. See `alpha_for_cv`.
    mean
        The mean factor for open claims. See `open_factor`.

    References
    ----------
    Corro and Engl (2006), Appendix B.

    Examples
    --------
    >>> factors = dispersion(8.7775, 0.8, mean=1.2)
    >>> len(factors.values), round(factors.mean(), 12), round(factors.std() / 1.2, 4)
    (173, 1.2, 0.4969)
    """
    theta = _theta(alpha, tau, mean)
    edges = _probabilities()
    chance = np.diff(edges)
    cuts = special.gammaincinv(alpha, edges)
    gamma_means = alpha * np.diff(special.gammainc(alpha + 1, cuts)) / chance
    if gamma_means[0] <= 0:
        raise InputError(f"alpha is too small to be cut into 172 intervals, got {alpha}")
    factors = theta / gamma_means ** (1 / tau)
    weights = (1 - _BALANCING_WEIGHT) * chance
    balance = (mean - weights @ factors) / _BALANCING_WEIGHT
    return Discrete(np.append(factors, balance), np.append(weights, _BALANCING_WEIGHT))


@dataclass(frozen=True)
class Dispersed:
    """What `disperse` returns.

    Attributes
    ----------
    claims
        Every variant of every claim. A claim's weight is shared among its variants.
    added_by_floor
        The total loss that the floor added. Without a floor it is zero.
    """

    claims: Discrete
    added_by_floor: float


def disperse(open_claims: Discrete, factors: Any, floor: float = 0.0) -> Dispersed:
    """Replace each open claim by one variant for each factor.

    The result has claims × factors points. For excess losses alone,
    `stochdev_lite.developed_excess` gives the same answer without building them.

    Parameters
    ----------
    open_claims
        Undeveloped amounts.
    factors
        The distribution of the factor, usually from `dispersion`. A `boor.Grid` or a SciPy
        distribution serves too, and a density is cut into some 300 slices.
    floor
        The least that a variant may cost. The paper uses one dollar.

    References
    ----------
    Corro and Engl (2006), Appendix B.

    Examples
    --------
    >>> result = disperse(Discrete([1, 10]), Discrete([0.5, 1.5]), floor=1)
    >>> result.claims.values.tolist(), result.added_by_floor
    ([1.0, 1.5, 5.0, 15.0], 0.25)
    """
    open_claims, factors = discrete("open_claims", open_claims), discrete_factors(factors)
    values, weights, added = variants(open_claims, factors, zero_or_more("floor", floor))
    return Dispersed(Discrete(values, weights), added)


def variants(
    open_claims: Discrete, factors: Discrete, floor: float
) -> tuple[Floats, Floats, float]:
    """Return every variant's amount and weight, and the loss that the floor added."""
    values = np.outer(open_claims.values, factors.values).ravel()
    weights = np.outer(open_claims.weights, factors.probabilities).ravel()
    low = np.flatnonzero(values < floor)
    added = float(weights[low] @ (floor - values[low]))
    values[low] = floor
    return values, weights, added


def _theta(alpha: float, tau: float, mean: float) -> float:
    alpha, tau, mean = positive("alpha", alpha), positive("tau", tau), positive("mean", mean)
    if alpha * tau <= 1:
        raise InputError(f"alpha must be above 1/tau = {1 / tau:.6g} to have a mean, got {alpha}")
    theta = mean * float(special.poch(alpha - 1 / tau, 1 / tau))
    if not np.isfinite(theta):
        raise InputError(f"tau is too small for alpha={alpha}: the scale overflows, got {tau}")
    return theta


def _probabilities() -> Floats:
    """Return the 171 probabilities, between a 0 and a 1."""
    steps = np.repeat([0, 1, 10, 100, 1_000, 10_000], [1, 10, 9, 9, 9, 49])
    lower = np.cumsum(steps)  # in millionths, so that the sums are exact
    return np.concatenate([lower, 1_000_000 - lower[-2::-1]]) / 1e6
