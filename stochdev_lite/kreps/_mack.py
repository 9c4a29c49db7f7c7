"""Mack's standard error of the chain ladder, as a yardstick for the paper's method."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._validate import InputError
from ._triangle import checked, next_sigma


@dataclass(frozen=True, eq=False)
class Mack:
    """The chain ladder reserve and its standard error. `mack` makes one.

    Attributes
    ----------
    reserve, standard_error
        For all years together.
    by_year
        The same two figures for each year.
    """

    reserve: float
    standard_error: float
    by_year: pd.DataFrame


def mack(triangle: pd.DataFrame | ArrayLike) -> Mack:
    """Return the volume-weighted chain ladder reserve, with Mack's standard error.

    It uses every diagonal and no tail factor. It allows for the error in the factors, and takes
    their variances as known. An age with a single factor gets its σ as in `reserve`.

    Parameters
    ----------
    triangle
        Cumulative amounts, as for `reserve`.

    References
    ----------
    Not part of Kreps (1997). It agrees with `MackChainladder` of the chainladder package, 0.10.1.

    Examples
    --------
    >>> from stochdev_lite import data_path
    >>> result = mack(pd.read_csv(data_path("real/triangles/raa.csv"), index_col=0))
    >>> round(result.reserve), round(result.standard_error)
    (52135, 26909)
    """
    data = checked(triangle)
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
            raise InputError(f"triangle must have two factors at age {step}, got one")
        # Each step adds the process variance, and that of the factor, which all years share.
        moving = np.where(data.reached <= age, ultimate, 0.0)
        growth = np.where(data.reached <= age, factor, 1.0)
        spread, total = sigmas[-1] ** 2, moving.sum()
        variance = variance * growth**2 + spread * moving * (1 + moving / before.sum())
        total_variance = total_variance * factor**2 + spread * total * (1 + total / before.sum())
        ultimate = ultimate * growth
    reserves = ultimate - data.latest
    by_year = pd.DataFrame({"reserve": reserves, "standard_error": np.sqrt(variance)}, data.years)
    return Mack(float(reserves.sum()), float(np.sqrt(total_variance)), by_year)
