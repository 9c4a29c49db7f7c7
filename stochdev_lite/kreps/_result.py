"""A simulated reserve, reported by its quantiles."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._validate import Floats, InputError, floats, like_input, probabilities


@dataclass(frozen=True, eq=False, repr=False)
class Reserve:
    """The distribution of a reserve. `reserve` makes one.

    A method that takes `year` answers for that row of the triangle, and by default for the total.

    Attributes
    ----------
    method
        As given to `reserve`.
    estimates
        For each age: ``mu0``, ``sigma0``, the number of ``factors`` behind them, and the ``n``
        that was assumed.
    latest
        Each year's latest cumulative amount.
    """

    method: str
    estimates: pd.DataFrame
    latest: pd.Series
    _by_year: Floats
    _moments: tuple[float, float]

    @property
    def thin_ages(self) -> list[str]:
        """The ages that rest on fewer factors than the n assumed for them."""
        return list(self.estimates.index[self.estimates["factors"] < self.estimates["n"]])

    def outcomes(self, year: Hashable | None = None) -> Floats:
        """Return the simulated reserves, in the order drawn.

        Under the exact method their average and their spread estimate nothing: see `mean`.
        """
        if year is None:
            with np.errstate(over="ignore"):
                return self._by_year.sum(axis=0)
        row = self.latest.index.get_indexer([year])[0]
        if row < 0:
            raise InputError(f"year must be one of {list(self.latest.index)}, got {year!r}")
        return self._by_year[row].copy()

    def quantile(self, p: ArrayLike, year: Hashable | None = None) -> Any:
        """Return the smallest simulated reserve that is enough with probability `p`."""
        return like_input(_at(self._sorted(year), probabilities("p", p)))

    def quantile_error(self, p: ArrayLike, year: Hashable | None = None) -> Any:
        """Return the sampling error of `quantile`, as a standard error.

        It is a quarter of the gap between the outcomes two binomial standard errors either side
        of `p`, which needs no moment. It is infinite where the simulations do not reach so far.
        """
        return like_input(_error(self._sorted(year), probabilities("p", p)))

    def cdf(self, x: ArrayLike, year: Hashable | None = None) -> Any:
        """Return the share of the simulated reserves that are at most `x`."""
        ordered = self._sorted(year)
        return like_input(np.searchsorted(ordered, floats("x", x), side="right") / len(ordered))

    def summary(self, p: ArrayLike = (0.5, 0.9, 0.995)) -> pd.DataFrame:
        """Return quantiles and their sampling errors, with a row for each year and the total."""
        levels = probabilities("p", p).ravel()
        rows = [
            np.column_stack([_at(ordered, levels), _error(ordered, levels)]).ravel()
            for ordered in map(self._sorted, [*self.latest.index, None])
        ]
        columns = [f"{100 * level:.10g}%{kind}" for level in levels for kind in ("", " error")]
        return pd.DataFrame(rows, [*self.latest.index, "Total"], columns)

    def mean(self) -> float:
        """Return the mean of the total, by formula and never from the simulations.

        Under the exact method it is infinite, unless no age still to come has any spread.
        """
        return self._moments[0]

    def std(self) -> float:
        """Return the standard deviation of the total, by formula. It too can be infinite."""
        return self._moments[1]

    def __repr__(self) -> str:
        lines = [f"Reserve by the {self.method} method, {self._by_year.shape[1]:,} simulations"]
        for p in (0.5, 0.9, 0.995):
            value, error = self.quantile(p), self.quantile_error(p)
            form = ",.0f" if 1e3 <= abs(value) < 1e15 else ".4g"
            lines.append(f"{p:>7.1%}  {value:{form}} ± {error:{form}}")
        if np.isinf(self.mean()):
            lines.append("It has no finite mean or standard deviation.")
        if self.thin_ages:
            lines.append(f"Ages with fewer factors than n: {', '.join(self.thin_ages)}.")
        return "\n".join(lines)

    def _sorted(self, year: Hashable | None) -> Floats:
        return self._sorted_total if year is None else np.sort(self.outcomes(year))

    @cached_property
    def _sorted_total(self) -> Floats:
        return np.sort(self.outcomes())


def _at(ordered: Floats, p: Floats) -> Floats:
    # No interpolation, which would turn two infinite outcomes into NaN.
    rank = np.ceil(np.round(p * len(ordered), 6)).astype(int)
    return ordered[np.clip(rank, 1, len(ordered)) - 1]


def _error(ordered: Floats, p: Floats) -> Floats:
    reach = 2 * np.sqrt(p * (1 - p) / len(ordered))
    low, high = _at(ordered, p - reach), _at(ordered, p + reach)
    seen = (reach < np.minimum(p, 1 - p)) & np.isfinite(high)
    return np.where(seen, (high - np.where(seen, low, 0.0)) / 4, np.inf)
