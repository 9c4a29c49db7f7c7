"""The chain ladder with lognormal factors, whose parameters come from a few diagonals."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._discrete import sums_from
from .._validate import (
    Floats,
    InputError,
    Seed,
    choice,
    count,
    floats,
    generator,
    number,
    positive,
    simulation_size,
)
from ._deviates import draw, log_mean_exp
from ._methods import METHODS
from ._result import Reserve
from ._triangle import Triangle, checked, next_sigma


def reserve(
    triangle: pd.DataFrame | ArrayLike,
    method: str = "exact",
    theta: float = 0,
    window: int = 5,
    n: ArrayLike | None = None,
    last_sigma: float | None = None,
    simulations: int = 100_000,
    rng: Seed = None,
    *,
    tail: float = 1.0,
    draws: str = "shared",
    exclude: Iterable[tuple[Any, Any]] | None = None,
) -> Reserve:
    """Simulate the reserve, ultimate less latest, in total and by accident year.

    Each age-to-age factor is exp(μ₀ + σ₀ × deviate), independently of the other ages.

    Parameters
    ----------
    triangle
        Cumulative amounts, with a row for each year (oldest first), a column for each age, and
        NaN where not yet known. The years and ages of an array are numbered from 1.
    method
        ``"exact"`` allows in full for the error in μ₀ and σ₀, ``"approximate"`` uses the
        large-sample deviate of equation 2.21, and ``"plug_in"`` takes them as known.
    theta
        The exponent of the prior, as for `z_eff`. Only the exact method uses it.
    window
        How many of the latest factors at each age give μ₀ and σ₀.
    n
        The sample size to assume: one number, or one for each age-to-age factor. As in the
        paper it is `window` by default, even at the ages listed in `Reserve.thin_ages`. So a
        window longer than the triangle narrows the range, with no more data behind it.
    last_sigma
        The σ₀ of the last age, and of any other with a single factor. By default a single
        factor takes min(a, b²/a), where a and b are the two σ₀ before it, in order.
    simulations
        The number of outcomes to draw. Times the number of years, it is at most 100 million.
    rng
        A seed or a `numpy.random.Generator`.
    tail
        A fixed factor from the last age to ultimate. It applies to every year.
    draws
        ``"shared"`` gives all years the same draw at an age, which reproduces the paper's
        Table 2. ``"independent"`` gives each year its own.
    exclude
        Factors to leave out, each as (year, age that it starts from). No older factor takes
        the place of one, and `n` stays as it is.

    Warns
    -----
    UserWarning
        When a year opens with zeros or blanks. The factors that start from them are left out, and
        naming those in `exclude` ends the warning. Also when the amounts look like increments
        or age-to-age factors, or no year has an age ahead of it.

    Raises
    ------
    InputError
        Naming the year and the age, when a year's latest amount is not positive. So a year with
        no claims is refused. Also for a hole, and for a negative amount or a fall to zero in the
        window, unless `exclude` names the factors on each side.

    Notes
    -----
    Amounts may fall, there may be more years than ages, and the early diagonals may be missing.
    An age whose factors are all equal has σ₀ = 0, and develops with certainty.

    References
    ----------
    Kreps (1997), §4 and Appendix B.

    Examples
    --------
    >>> paid = [[100, 150, 165], [110, 176, 190], [120, 174, None], [130, None, None]]
    >>> result = reserve(paid, window=3, theta=1, rng=1)
    >>> round(result.quantile(0.5), -1), result.thin_ages, result.mean()
    (100.0, ['2 to 3'], inf)
    """
    method, theta = choice("method", method, METHODS), number("theta", theta)
    shared = choice("draws", draws, ("shared", "independent")) == "shared"
    tail, window = positive("tail", tail), count("window", window, least=2)
    data = checked(triangle, exclude, window, tail)
    simulations = simulation_size("simulations", simulations, each=len(data.years))
    mu, sigma, factors = _estimates(data, last_sigma)
    sizes = _sizes(window if n is None else n, data.steps, theta if method == "exact" else None)
    random = generator(rng)
    notes = data.report()

    def log_factor(age: int) -> Floats:
        deviates = draw(method, sizes[age], theta, simulations, random)
        deviates *= sigma[age]
        deviates += mu[age]
        return deviates

    by_year = _simulate(data, log_factor, tail, simulations, shared)
    once, twice = (
        np.array([log_mean_exp(method, size, k * s) for size, s in zip(sizes, sigma, strict=True)])
        for k in (1, 2)
    )
    means, std = _moments(data, mu + once, 2 * mu + twice, tail, shared)
    return Reserve(
        method=method,
        estimates=pd.DataFrame(
            {"mu0": mu, "sigma0": sigma, "factors": factors, "n": sizes}, data.steps
        ),
        latest=pd.Series(data.latest, data.years),
        _by_year=by_year,
        _means=means,
        _std=std,
        notes=notes,
    )


def _estimates(data: Triangle, last_sigma: float | None) -> tuple[Floats, list[float], list[int]]:
    if last_sigma is not None and number("last_sigma", last_sigma) < 0:
        raise InputError(f"last_sigma must not be negative, got {last_sigma}")
    pairs = [data.pairs(age) for age in range(len(data.ages) - 1)]
    logs = [np.log(after / before) for before, after in pairs]
    sigma: list[float] = []
    for values in logs:
        if last_sigma is not None and (len(values) == 1 or values is logs[-1]):
            sigma.append(float(last_sigma))
        elif len(values) > 1:
            # Equal factors can differ in their last bits, which is no spread.
            sigma.append(float(values.std()) if np.ptp(values) > 1e-14 else 0.0)
        elif sigma:
            sigma.append(next_sigma(sigma))
        else:
            raise InputError(
                f"last_sigma must be given: age {data.steps[0]} has a single factor, and there "
                "is no earlier age to extrapolate from"
            )
    return np.array([values.mean() for values in logs]), sigma, [len(values) for values in logs]


def _sizes(n: ArrayLike, steps: list[str], theta: float | None) -> list[int]:
    given = floats("n", n)
    if given.shape not in ((), (len(steps),)):
        raise InputError(
            f"n must be one number, or {len(steps)} for the ages {steps[0]} onward, "
            f"got the shape {given.shape}"
        )
    sizes = [count("n", size) for size in np.broadcast_to(given, len(steps)).tolist()]
    # Below one degree of freedom a deviate can overflow, and two of them cancel to NaN.
    if theta is not None and min(sizes) + theta < 3:
        raise InputError(
            f"n + theta must be at least 3 for the exact method (n is the window by default), "
            f"got n={min(sizes)} and theta={theta:g} at age {steps[sizes.index(min(sizes))]}"
        )
    return sizes


def _simulate(
    data: Triangle, log_factor: Callable[[int], Floats], tail: float, size: int, shared: bool
) -> Floats:
    """Return each year's reserves. An older year's factor to ultimate is part of a younger's."""
    by_year = np.empty((len(data.years), size))
    last = len(data.ages) - 1
    to_ultimate, done = np.zeros(size), last
    for row, reached, latest in zip(by_year, data.reached, data.latest, strict=True):
        if not shared:
            to_ultimate, done = np.zeros(size), last
        for age in range(done - 1, reached - 1, -1):
            to_ultimate += log_factor(age)
        done = reached
        with np.errstate(over="ignore"):  # an outcome beyond 1e308 is kept, as infinity
            np.exp(to_ultimate, out=row)
            row *= latest * tail
        row -= latest
    return by_year


def _moments(
    data: Triangle, first: Floats, second: Floats, tail: float, shared: bool
) -> tuple[Floats, float]:
    """Return each year's mean and the total's standard deviation, from ln E[F] and ln E[F²]."""
    with np.errstate(over="ignore"):
        ultimate = data.latest * tail * np.exp(sums_from(first)[data.reached])
        means = ultimate - data.latest
        if np.isinf(means.sum()) or np.isinf(sums_from(second)[data.reached]).any():
            return means, np.inf
        ahead = slice(data.reached.min(), None)
        spread = np.zeros(len(first))
        spread[ahead] = second[ahead] - 2 * first[ahead]
        # Two years have in common the ages that lie ahead of the older one.
        common = np.expm1(sums_from(spread))[np.maximum.outer(data.reached, data.reached)]
        covariance = np.outer(ultimate, ultimate) * common
        return means, float(np.sqrt(covariance.sum() if shared else covariance.trace()))
