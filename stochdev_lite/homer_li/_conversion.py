"""From a count and a severity to an OEP curve, and back."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._discrete import Discrete, sums_from
from .._validate import (
    InputError,
    Seed,
    generator,
    like_input,
    non_negative,
    positive,
    require,
    require_type,
    simulation_size,
    zero_or_more,
)
from ._counts import Count, Poisson
from ._curve import Curve, staircase
from ._yelt import YELT, unchecked


def oep_from_severity(severity: Discrete, count: Count) -> Curve:
    """Return the OEP of a collective risk model: O(x) = 1 − PGF(F(x)).

    References
    ----------
    Homer and Li (2017), equation 14.

    Examples
    --------
    >>> from stochdev_lite.homer_li import EmpiricalCount
    >>> coin = Discrete([100, 500])
    >>> oep_from_severity(coin, EmpiricalCount([0, 0, 1])).probability(100)
    0.75
    """
    require_type("severity", severity, Discrete)
    require_type("count", count, Count)
    order = np.argsort(severity.values)
    order = order[severity.weights[order] > 0]
    survival = np.minimum(sums_from(severity.probabilities[order]), 1)
    oep = np.minimum.accumulate(count._oep(survival))
    return staircase(np.append(0, severity.values[order]), oep)


def implied_rate(curve: Curve, loss: ArrayLike | None = None, contagion: float = 0.0) -> Any:
    """Return the mean number of events a year above `loss` that an OEP curve implies.

    Parameters
    ----------
    curve
        An OEP curve, whole or partial.
    loss
        The threshold. By default it is the curve's smallest loss.
    contagion
        Zero for a Poisson count, or that of a negative binomial.

    References
    ----------
    Homer and Li (2017), equations 24, 25 and 28.

    Examples
    --------
    >>> round(implied_rate(Curve([20, 80], [0.1, 0.01])), 4)
    0.1054
    """
    require_type("curve", curve, Curve)
    x = non_negative("loss", curve.losses[0] if loss is None else loss)
    oep = np.asarray(curve.probability(x))
    require("loss", x, oep < 1, "must be one that some years do not exceed, to imply a rate")
    rate = -np.log1p(-oep)
    if non_negative("contagion", contagion).any():
        rate = np.expm1(positive("contagion", contagion) * rate) / contagion
    return like_input(rate)


def severity_from_oep(
    curve: Curve, count: Count | None = None, *, largest: float | None = None
) -> Discrete:
    """Return the severity that gives this OEP curve with this count: F = PGF⁻¹(1 − O).

    The severity's values are the curve's losses: an event between two of them is put at the
    higher, so interpolate a coarse table first. Events that `count` has to spare are put at the
    smallest loss, and stand for all that are no larger.

    Parameters
    ----------
    curve
        An OEP curve, whole or partial.
    count
        The number of events a year. By default it is ``Poisson(implied_rate(curve))``, which
        has only the events above the curve's smallest loss.
    largest
        The size of the events above the curve's last loss. It is needed if the curve stops
        short of a probability of zero, since the curve says how many they are but not how large.

    References
    ----------
    Homer and Li (2017), equations 15, 22, 25 and 28, and Appendix B.

    Examples
    --------
    >>> from stochdev_lite.homer_li import EmpiricalCount
    >>> table_6 = Curve([0, 100, 500], [0.75, 0.25, 0])
    >>> round(severity_from_oep(table_6, EmpiricalCount([0.25, 0.5, 0.25])).cdf(100), 2)
    0.73
    """
    require_type("curve", curve, Curve)
    if count is None and curve.probabilities[0] == 1:
        raise InputError(
            "curve must start below a probability of 1 to imply a Poisson rate: leave out its "
            "first points, and so the smallest events, or give count"
        )
    count = Poisson(implied_rate(curve)) if count is None else count
    require_type("count", count, Count)
    losses, oep = curve.losses, curve.probabilities
    if largest is not None:
        if np.array_equal(largest, np.inf) or zero_or_more("largest", largest) <= losses[-1]:
            raise InputError(f"largest must be finite and above {losses[-1]:,.12g}, got {largest}")
        losses, oep = np.append(losses, largest), np.append(oep, 0)
    if oep[-1] > 0:
        raise InputError(
            f"the curve stops at {losses[-1]:,.12g} with a probability of {oep[-1]:.6g}: "
            "give the size of the events above it as largest"
        )
    if oep[0] == 0:
        return Discrete(losses[:1])
    any_event = count._oep(np.ones(1))[0]
    if oep[0] > any_event * (1 + 1e-12):
        raise InputError(
            f"count must give an event in at least {oep[0]:.6g} of years, as the curve does at "
            f"{losses[0]:,.12g}, but gives one in {any_event:.6g}"
        )
    with np.errstate(divide="ignore"):  # a probability of one
        survival = np.minimum.accumulate(np.append(1, count._survival(oep)))
    values, position = np.unique(losses, return_inverse=True)
    return Discrete(values, np.bincount(position, survival[:-1] - survival[1:]))


def simulate_years(severity: Discrete, count: Count, years: int, rng: Seed = None) -> YELT:
    """Return a YELT from a count and a severity: at most 100 million years or expected events.

    References
    ----------
    Homer and Li (2017), section 2.

    Examples
    --------
    >>> from stochdev_lite.homer_li import EmpiricalCount
    >>> simulate_years(Discrete([100]), EmpiricalCount([0, 0, 1]), years=3, rng=0).aal()
    200.0
    """
    require_type("severity", severity, Discrete)
    require_type("count", count, Count)
    years, rng = simulation_size("years", years, count.mean), generator(rng)
    counts = count._draw(years, rng)
    loss = rng.choice(severity.values, counts.sum(), p=severity.probabilities)
    return unchecked(np.repeat(np.arange(1, years + 1), counts), loss, years, None)
