"""A simulated reserve, reported by its quantiles."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._distribution import Distribution
from .._result import Result
from .._validate import Floats, InputError, like_input, probabilities
from ._triangle import abridged, some


@dataclass(frozen=True, eq=False, repr=False)
class Reserve(Distribution, Result):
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
    notes
        The factors that were left out, and any doubt about the triangle.
    """

    method: str
    estimates: pd.DataFrame
    latest: pd.Series
    _by_year: Floats
    _means: Floats
    _std: float
    notes: tuple[str, ...] = ()

    @property
    def thin_ages(self) -> list[str]:
        """The ages that rest on fewer factors than the n assumed for them."""
        return list(self.estimates.index[self.estimates["factors"] < self.estimates["n"]])

    def outcomes(self, year: Hashable | None = None) -> Floats:
        """Return the simulated reserves, in the order drawn.

        Under the exact method their average and their spread estimate nothing: see `mean`.
        """
        with np.errstate(over="ignore"):
            return self._only(year)._by_year.sum(axis=0)

    def quantile(self, p: ArrayLike, year: Hashable | None = None) -> Any:
        """Return the smallest simulated reserve that is enough with probability `p`."""
        return Distribution.quantile(self._only(year), p)

    def quantile_error(self, p: ArrayLike, year: Hashable | None = None) -> Any:
        """Return the sampling error of `quantile`, as a standard error.

        It is a quarter of the gap between the outcomes two binomial standard errors either side
        of `p`, which needs no moment. It is infinite where the simulations do not reach so far.
        """
        return like_input(_error(self._only(year)._sorted, probabilities("p", p)))

    def cdf(self, x: ArrayLike, year: Hashable | None = None) -> Any:
        """Return the share of the simulated reserves that are at most `x`."""
        return Distribution.cdf(self._only(year), x)

    def sf(self, x: ArrayLike, year: Hashable | None = None) -> Any:
        """Return the share of the simulated reserves that are above `x`."""
        return Distribution.sf(self._only(year), x)

    def layer(self, retention: ArrayLike, limit: ArrayLike, year: Hashable | None = None) -> Any:
        """Return the simulated cost of a cover for `limit` of reserve in excess of `retention`.

        With no limit it is infinite if the reserve has no mean, whatever the simulations show.
        """
        return Distribution.layer(self._only(year), retention, limit)

    def to_frame(self) -> pd.DataFrame:
        """Return the latest amounts beside the default `summary`."""
        frame = self.summary()
        frame.insert(0, "latest", [*self.latest, self.latest.sum()])
        return frame

    def summary(self, p: ArrayLike = (0.5, 0.9, 0.995)) -> pd.DataFrame:
        """Return quantiles and their sampling errors, with a row for each year and the total."""
        levels = probabilities("p", p).ravel()
        rows = [
            np.column_stack([_at(ordered, levels), _error(ordered, levels)]).ravel()
            for ordered in (self._only(year)._sorted for year in [*self.latest.index, None])
        ]
        columns = [f"{100 * level:.10g}%{kind}" for level in levels for kind in ("", " error")]
        return pd.DataFrame(rows, [*self.latest.index, "Total"], columns)

    def mean(self) -> float:
        """Return the mean of the total, by formula and never from the simulations.

        Under the exact method it is infinite, unless no age still to come has any spread.
        """
        with np.errstate(over="ignore"):
            return float(self._means.sum())

    def std(self) -> float:
        """Return the standard deviation of the total, by formula. It too can be infinite."""
        return self._std

    def _heading(self) -> str:
        method = self.method.replace("_", "-")
        return f"Reserve by the {method} method, {self._by_year.shape[1]:,} simulations"

    def _notes(self) -> list[str]:
        notes = abridged(self.notes)
        if np.isinf(self.mean()):
            notes.append("It has no finite mean or standard deviation.")
        if self.thin_ages:
            notes.append(f"Ages with fewer factors than n: {some(self.thin_ages)}.")
        return notes

    def _only(self, year: Hashable | None) -> "Reserve":
        """Return a view whose outcomes and mean are those of one year."""
        if year is None:
            return self
        row = self.latest.index.get_indexer([year])[0]
        if row < 0:
            raise InputError(f"year must be one of {list(self.latest.index)}, got {year!r}")
        rows = slice(row, row + 1)
        return replace(self, _by_year=self._by_year[rows], _means=self._means[rows])

    @cached_property
    def _sorted(self) -> Floats:
        return np.sort(self.outcomes())

    def _cdf(self, x: Floats) -> Floats:
        return np.searchsorted(self._sorted, x, side="right") / len(self._sorted)

    def _sf(self, x: Floats) -> Floats:
        size = len(self._sorted)
        return (size - np.searchsorted(self._sorted, x, side="right")) / size

    def _quantile(self, p: Floats) -> Floats:
        return _at(self._sorted, p)

    def _layer(self, retention: Floats, limit: Floats) -> Floats:
        ordered = self._sorted
        with np.errstate(over="ignore"):
            totals = [
                np.minimum(ordered[ordered.searchsorted(low, side="right") :] - low, width).sum()
                for low, width in zip(retention.flat, limit.flat, strict=True)
            ]
        endless = np.isinf(limit) & np.isfinite(retention) & np.isinf(self.mean())
        return np.where(endless, np.inf, np.reshape(totals, retention.shape) / len(ordered))


def _at(ordered: Floats, p: Floats) -> Floats:
    # No interpolation, which would turn two infinite outcomes into NaN.
    rank = np.ceil(np.round(p * len(ordered), 6)).astype(int)
    return ordered[np.clip(rank, 1, len(ordered)) - 1]


def _error(ordered: Floats, p: Floats) -> Floats:
    reach = 2 * np.sqrt(p * (1 - p) / len(ordered))
    low, high = _at(ordered, p - reach), _at(ordered, p + reach)
    seen = (reach < np.minimum(p, 1 - p)) & np.isfinite(high)
    return np.where(seen, (high - np.where(seen, low, 0.0)) / 4, np.inf)
