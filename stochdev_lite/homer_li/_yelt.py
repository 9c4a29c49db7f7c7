"""The year event loss table."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._result import spell
from .._validate import (
    Floats,
    InputError,
    Seed,
    column,
    freeze,
    generator,
    non_negative,
    require,
    simulation_size,
)
from ._curve import Curve, empirical_curve
from ._rows import Ids, Integers, event_ids, year_numbers


@dataclass(frozen=True, init=False, eq=False, repr=False)
class YELT:
    """A year event loss table: one row for each loss in `years` simulated years.

    Parameters
    ----------
    year
        Each row's year, from 1 to `years`, in any order.
    loss
        Each row's loss.
    years
        How many years were simulated, at most 100 million. A year with no loss has no row, so
        the table cannot tell.
    event
        Each row's event id, as integers or text. An event may strike twice in a year.

    References
    ----------
    Homer and Li (2017), sections 1.1.1, 1.2 and 3.1.

    Examples
    --------
    >>> yelt = YELT(year=[1, 3, 3, 4], loss=[100, 500, 300, 100], years=4)
    >>> yelt.aal(), yelt.oep().probability(500), yelt.aep().probability(500)
    (250.0, 0.0, 0.25)
    """

    year: Integers
    loss: Floats
    years: int
    event: Ids | None

    def __init__(
        self, year: ArrayLike, loss: ArrayLike, years: int, event: ArrayLike | None = None
    ) -> None:
        years, ids = simulation_size("years", years), None if event is None else event_ids(event)
        year = year_numbers("year", year, years, ids)
        freeze(self, year=year, loss=column("loss", loss, len(year), ids), years=years, event=ids)

    def __repr__(self) -> str:
        return f"<YELT: {len(self.loss):,} rows in {self.years:,} years, AAL {spell(self.aal())}>"

    def to_frame(self) -> pd.DataFrame:
        """Return the rows in order of year, with the columns year, event (if known) and loss."""
        ids = {} if self.event is None else {"event": self.event}
        frame = pd.DataFrame({"year": self.year, **ids, "loss": self.loss})
        return frame.sort_values("year", kind="stable", ignore_index=True)

    def counts(self) -> Integers:
        """Return each year's number of rows."""
        return np.bincount(self.year, minlength=self.years + 1)[1:]

    def totals(self) -> Floats:
        """Return each year's total loss, with a zero for a year that has no row."""
        return self._by_year(self.loss)[1:]

    def maxima(self) -> Floats:
        """Return each year's largest loss, with a zero for a year that has no row."""
        largest = np.zeros(self.years + 1)
        np.maximum.at(largest, self.year, self.loss)
        return largest[1:]

    def aal(self) -> float:
        """Return the average annual loss (equation 1)."""
        return float(self.loss.sum() / self.years)

    def std(self) -> float:
        """Return the standard deviation of the annual loss (equation 2: the divisor is n)."""
        return float(self.totals().std())

    def oep(self) -> Curve:
        """Return the occurrence curve: that of each year's largest loss."""
        return empirical_curve(self.maxima())

    def aep(self) -> Curve:
        """Return the aggregate curve: that of each year's total."""
        return empirical_curve(self.totals())

    def take(self, chosen: ArrayLike) -> "YELT":
        """Return the `chosen` years, renumbered from 1. A year may be chosen many times.

        Take the same years from two tables to keep the dependence between them.

        Examples
        --------
        >>> YELT([1, 3, 3], [100, 500, 300], years=4).take([3, 2, 3]).totals().tolist()
        [800.0, 0.0, 800.0]
        """
        picks, counts = year_numbers("chosen", chosen, self.years) - 1, self.counts()
        if not picks.size:
            raise InputError("chosen must not be empty")
        sizes = counts[picks]
        years = simulation_size("years", len(picks), sizes.mean())
        shifts = counts.cumsum()[picks] - sizes.cumsum()
        positions = np.arange(sizes.sum()) + np.repeat(shifts, sizes)
        rows = np.argsort(self.year, kind="stable")[positions]
        ids = None if self.event is None else self.event[rows]
        return unchecked(np.repeat(np.arange(1, years + 1), sizes), self.loss[rows], years, ids)

    def resample(self, years: int, rng: Seed = None) -> "YELT":
        """Return `years` whole years drawn with replacement, of at most 100 million events.

        Join tables that share events first: resampling each alone makes them independent.
        """
        years = simulation_size("years", years, len(self.loss) / self.years)
        return self.take(generator(rng).integers(1, self.years + 1, years))

    def ceded(
        self,
        retention: ArrayLike = 0.0,
        limit: ArrayLike = np.inf,
        *,
        aggregate_retention: ArrayLike = 0.0,
        aggregate_limit: ArrayLike = np.inf,
    ) -> "YELT":
        """Return what a reinsurance layer pays on each row.

        Parameters
        ----------
        retention, limit
            The occurrence terms: each event recovers `limit` in excess of `retention`.
        aggregate_retention, aggregate_limit
            The same for the year's total of those recoveries. The table has no dates, so the
            year's payment is shared among its events in proportion to their recoveries.

        Notes
        -----
        Arrays describe several layers. Each applies to the gross loss, and they are added.

        Examples
        --------
        >>> yelt = YELT([1, 3, 3, 4], [100, 500, 300, 100], years=4)
        >>> yelt.ceded(200, 250, aggregate_limit=300).totals().tolist()
        [0.0, 0.0, 300.0, 0.0]
        """
        terms = [
            non_negative("retention", retention),
            non_negative("limit", limit),
            non_negative("aggregate_retention", aggregate_retention),
            non_negative("aggregate_limit", aggregate_limit),
        ]
        try:
            layers = np.stack(np.broadcast_arrays(*terms), axis=-1).reshape(-1, 4)
        except ValueError:
            shapes = [term.shape for term in terms]
            raise InputError(f"the terms must have one value a layer, got {shapes}") from None
        paid = np.zeros(len(self.loss))
        for start, width, annual_start, annual_width in layers:
            recovery = np.clip(self.loss - start, 0, width)
            if annual_start > 0 or annual_width < np.inf:
                annual = self._by_year(recovery)
                allowed = np.clip(annual - annual_start, 0, annual_width)
                recovery *= (allowed / np.where(annual > 0, annual, 1))[self.year]
            paid += recovery
        return unchecked(self.year, paid, self.years, self.event)

    def net(
        self, retention: ArrayLike = 0.0, limit: ArrayLike = np.inf, **aggregate: ArrayLike
    ) -> "YELT":
        """Return what is left of each row after `ceded`. It takes the same four terms."""
        ceded = self.ceded(retention, limit, **aggregate).loss
        rule = "must not exceed the loss (do the layers overlap?)"
        require("the recovery", ceded, ceded <= self.loss * (1 + 1e-12), rule, self.event)
        return unchecked(self.year, np.maximum(self.loss - ceded, 0), self.years, self.event)

    def _by_year(self, amounts: Floats) -> Floats:
        return np.bincount(self.year, amounts, self.years + 1).astype(float, copy=False)


def unchecked(year: Integers, loss: Floats, years: int, event: Ids | None) -> YELT:
    """Wrap columns that the package made itself, with no copy and no check."""
    yelt = object.__new__(YELT)
    freeze(yelt, year=year, loss=loss, years=years, event=event)
    return yelt


def common_years(yelts: list[YELT]) -> int:
    """Return the number of years that the tables share."""
    years = [yelt.years for yelt in yelts]
    if len(set(years)) > 1:
        raise InputError(f"yelts must have the same number of years, got {years}")
    return years[0]
