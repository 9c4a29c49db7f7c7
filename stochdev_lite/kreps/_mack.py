"""Mack's standard error of the chain ladder, and a range for the reserve built on it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from .._result import Result
from .._validate import InputError, count, floats, like_input, probabilities
from ._triangle import abridged, checked, next_sigma


@dataclass(frozen=True, eq=False, repr=False)
class Mack(Result):
    """The chain ladder reserve and its standard error. `mack` makes one.

    Attributes
    ----------
    reserve, standard_error
        For all years together.
    by_year
        The same two figures for each year.
    notes
        The factors that were left out, and any doubt about the triangle.
    """

    reserve: float
    standard_error: float
    by_year: pd.DataFrame
    notes: tuple[str, ...] = ()

    def quantile(self, p: ArrayLike, n: int | None = None) -> Any:
        """Return the total reserve that is enough with probability `p`.

        It is lognormal, with `reserve` as its mean and `standard_error` as its standard
        deviation. A reserve that is not positive is normal instead, and one with no standard
        error is certain.

        Parameters
        ----------
        n
            If given, ``z_eff(n)`` takes the place of the normal deviate. That keeps the median
            and widens the range. It is at least 3.

        Notes
        -----
        Without `n` the range was too narrow on Schedule P paid triangles, and ``n=5`` was about
        right. That rule was picked on those same triangles, so it is promising and not tested.
        Nothing in Mack's model makes `n` five.

        Examples
        --------
        >>> result = mack([[100, 150, 165], [100, 170, 180], [100, 160, None], [100, None, None]])
        >>> result.quantile([0.05, 0.95]).round(), result.quantile([0.05, 0.95], n=5).round()
        (array([ 62., 113.]), array([ 46., 153.]))
        """
        p, (family, shape) = probabilities("p", p), _deviate(n)
        if self.standard_error == 0:
            return like_input(np.full(p.shape, self.reserve))
        centre, spread = self._parameters()
        value = centre + spread * family.ppf(p, *shape)
        with np.errstate(over="ignore"):
            return like_input(np.exp(value) if self.reserve > 0 else value)

    def cdf(self, x: ArrayLike, n: int | None = None) -> Any:
        """Return the probability that a total reserve of `x` is enough. See `quantile`."""
        x, (family, shape) = floats("x", x), _deviate(n)
        if self.standard_error == 0:
            return like_input(np.where(x >= self.reserve, 1.0, 0.0))
        centre, spread = self._parameters()
        with np.errstate(divide="ignore"):
            value = np.log(np.maximum(x, 0)) if self.reserve > 0 else x
        return like_input(family.cdf((value - centre) / spread, *shape))

    def to_frame(self) -> pd.DataFrame:
        """Return `by_year`, with a last row for the total."""
        rows = [*self.by_year.to_numpy(), [self.reserve, self.standard_error]]
        return pd.DataFrame(rows, [*self.by_year.index, "Total"], self.by_year.columns)

    def _heading(self) -> str:
        return "Chain ladder reserve, with Mack's standard error"

    def _notes(self) -> list[str]:
        return abridged(self.notes)

    def _parameters(self) -> tuple[float, float]:
        """Return the μ and σ of the lognormal, or of the normal."""
        if self.reserve <= 0:
            return self.reserve, self.standard_error
        variance = np.log1p((self.standard_error / self.reserve) ** 2)
        return np.log(self.reserve) - variance / 2, np.sqrt(variance)


def _deviate(n: int | None) -> tuple[Any, tuple[float, ...]]:
    """Return the normal or `z_eff`, unfrozen: freezing takes longer than all of `mack`."""
    if n is None:
        return stats.norm, ()
    size = count("n", n, least=3)
    return stats.t, (size - 2, 0, np.sqrt((size + 1) / (size - 2)))


def mack(
    triangle: pd.DataFrame | ArrayLike, *, exclude: Iterable[tuple[Any, Any]] | None = None
) -> Mack:
    """Return the volume-weighted chain ladder reserve, with Mack's standard error.

    It uses every diagonal and no tail factor. It allows for the error in the factors, and takes
    their variances as known. An age with a single factor gets its σ as in `reserve`.

    Parameters
    ----------
    triangle
        Cumulative amounts, as for `reserve`, with the same warnings and refusals.
    exclude
        Factors to leave out, each as (year, age that it starts from). Both amounts of such a
        factor leave the weighted average. So do those of a factor that starts from a zero.

    References
    ----------
    Not part of Kreps (1997). It agrees with `MackChainladder` of the chainladder package, 0.10.1,
    when that is given ``sigma_interpolation="mack"``, which is not its default.

    Examples
    --------
    >>> from stochdev_lite import data_path
    >>> result = mack(pd.read_csv(data_path("real/triangles/raa.csv"), index_col=0))
    >>> round(result.reserve), round(result.standard_error)
    (52135, 26909)
    """
    data = checked(triangle, exclude)
    ultimate = data.latest
    variance, total_variance = np.zeros(len(ultimate)), 0.0
    sigmas: list[float] = []
    for age, step in enumerate(data.steps):
        before, after = data.pairs(age)
        factor = after.sum() / before.sum()
        if len(before) > 1:
            sigmas.append(np.sqrt(before @ (after / before - factor) ** 2 / (len(before) - 1)))
        elif sigmas:
            sigmas.append(next_sigma(sigmas))
        else:
            raise InputError(f"triangle must have two usable factors at age {step}, got one")
        # Each step adds the process variance, and that of the factor, which all years share.
        moving = np.where(data.reached <= age, ultimate, 0.0)
        growth = np.where(data.reached <= age, factor, 1.0)
        spread, total = sigmas[-1] ** 2, moving.sum()
        variance = variance * growth**2 + spread * moving * (1 + moving / before.sum())
        total_variance = total_variance * factor**2 + spread * total * (1 + total / before.sum())
        ultimate = ultimate * growth
    reserves = ultimate - data.latest
    by_year = pd.DataFrame({"reserve": reserves, "standard_error": np.sqrt(variance)}, data.years)
    return Mack(float(reserves.sum()), float(np.sqrt(total_variance)), by_year, data.report())
