"""The year event loss table."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._validate import Floats, count, non_negative, require


@dataclass(frozen=True, init=False, eq=False)
class YELT:
    """A year event loss table: one row for each loss in `years` simulated years.

    Examples
    --------
    >>> YELT(year=[1, 3, 3, 4], loss=[100, 500, 300, 100], years=4).aal()
    250.0
    """

    year: np.ndarray
    loss: Floats
    years: int

    def __init__(self, year: ArrayLike, loss: ArrayLike, years: int) -> None:
        years, year = count("years", years), non_negative("year", year)
        inside = (year >= 1) & (year <= years) & (year % 1 == 0)
        require("year", year, inside, f"must be a whole number from 1 to {years}")
        object.__setattr__(self, "year", year.astype(int))
        object.__setattr__(self, "loss", non_negative("loss", loss))
        object.__setattr__(self, "years", years)

    def totals(self) -> Floats:
        """Return each year's total loss, with a zero for a year that has no row."""
        return np.bincount(self.year - 1, self.loss, self.years).astype(float)

    def aal(self) -> float:
        """Return the average annual loss (equation 1)."""
        return float(self.loss.sum() / self.years)

    def std(self) -> float:
        """Return the standard deviation of the annual loss (equation 2: the divisor is n)."""
        return float(self.totals().std())
