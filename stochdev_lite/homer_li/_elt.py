"""The event loss table."""

import warnings
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._discrete import sums_from
from .._result import spell
from .._validate import (
    Floats,
    InputError,
    Seed,
    choice,
    column,
    freeze,
    generator,
    layer_terms,
    like_input,
    require,
    simulation_size,
)
from ._aggregate import aggregate_curve, single_grid_curve
from ._curve import Curve, staircase
from ._events import Events
from ._rows import Ids, event_ids
from ._yelt import YELT, unchecked

Infeasible = Literal["raise", "cap"]


@dataclass(frozen=True, init=False, eq=False, repr=False)
class ELT:
    """An event loss table: one row for each event that could happen.

    Each event strikes a Poisson number of times, and each strike costs its exposure times a
    beta variable. No beta has a standard deviation of √(mean × (exposure − mean)) or more.
    Such an event counts in `aal` and `std`, but `layer`, `oep`, `aep` and `simulate` refuse it.
    With ``infeasible="cap"`` they warn, and give it that bound and its own mean: each strike
    then costs the whole exposure or nothing.

    Parameters
    ----------
    rate
        Strikes a year. It is no probability, and may pass 1.
    mean
        The mean loss of one strike.
    sdi, sdc
        The independent and the correlated part of that loss's standard deviation, which are
        added. Zero by default.
    exposure
        The most that one strike can cost. It is needed where the loss is uncertain.
    event
        Distinct ids, as integers or text. They run from 1 by default.

    References
    ----------
    Homer and Li (2017), sections 1.1.2 and 3.2.

    Examples
    --------
    >>> elt = ELT(rate=[0.1, 0.5], mean=[500, 200])
    >>> elt.aal(), elt.oep().pml(100), elt.aep().pml(100)
    (150.0, 500.0, 900.0)
    """

    rate: Floats
    mean: Floats
    sdi: Floats
    sdc: Floats
    exposure: Floats | None
    event: Ids

    def __init__(
        self,
        rate: ArrayLike,
        mean: ArrayLike,
        sdi: ArrayLike | None = None,
        sdc: ArrayLike | None = None,
        exposure: ArrayLike | None = None,
        event: ArrayLike | None = None,
    ) -> None:
        ids = None if event is None else event_ids(event)
        rate = column("rate", rate, event=ids)
        rows = len(rate)
        if not rows:
            raise InputError("rate must not be empty")
        mean = column("mean", mean, rows, ids)
        sdi = np.zeros(rows) if sdi is None else column("sdi", sdi, rows, ids)
        sdc = np.zeros(rows) if sdc is None else column("sdc", sdc, rows, ids)
        if exposure is not None:
            exposure = column("exposure", exposure, rows, ids)
            require("mean", mean, mean <= exposure, "must not exceed the exposure", ids)
        if ids is None:
            ids = np.arange(1, rows + 1, dtype=np.int64)
        elif (repeated := np.flatnonzero(pd.Index(ids).duplicated())).size:
            row = repeated[0]
            raise InputError(f"event must not repeat, got {ids[row]} again in row {row + 1}")
        freeze(self, rate=rate, mean=mean, sdi=sdi, sdc=sdc, exposure=exposure, event=ids)

    def __repr__(self) -> str:
        rate, aal = spell(self.rate.sum()), spell(self.aal())
        return f"<ELT: {len(self.rate):,} events, {rate} strikes a year, AAL {aal}>"

    def to_frame(self) -> pd.DataFrame:
        """Return the table, indexed by event id."""
        names = ["rate", "mean", "sdi", "sdc"] + ["exposure"] * (self.exposure is not None)
        columns = {name: getattr(self, name) for name in names}
        return pd.DataFrame(columns, pd.Index(self.event, name="event"))

    def aal(self) -> float:
        """Return the average annual loss (equation 5)."""
        return float(self.rate @ self.mean)

    def std(self) -> float:
        """Return the standard deviation of the annual loss (equation 6)."""
        return float(np.sqrt(self.rate @ ((self.sdi + self.sdc) ** 2 + self.mean**2)))

    def beta_parameters(self) -> tuple[Floats, Floats]:
        """Return each event's a and b (equations 33 and 34).

        They are zero or negative where no beta fits, and infinite where the loss is certain.
        """
        spread = self.sdi + self.sdc
        a, b, uncertain = np.full(len(spread), np.inf), np.full(len(spread), np.inf), spread > 0
        if self.exposure is None:
            rule = "needs an exposure to give a beta distribution"
            require("a standard deviation", spread, ~uncertain, rule, self.event)
            return a, b
        mean, exposure = self.mean[uncertain], self.exposure[uncertain]
        share = mean / np.where(exposure > 0, exposure, 1)
        size = (mean / spread[uncertain]) * ((exposure - mean) / spread[uncertain]) - 1
        a[uncertain], b[uncertain] = share * size, (1 - share) * size
        return a, b

    def layer(
        self, retention: ArrayLike, limit: ArrayLike, *, infeasible: Infeasible = "raise"
    ) -> Any:
        """Return the exact expected loss a year to a layer that pays on every strike.

        Each event's loss in the layer comes from its beta distribution in closed form, and is
        weighted by its rate. For annual terms, use `simulate` and `YELT.ceded`.

        Parameters
        ----------
        retention, limit
            Each strike recovers `limit`, which may be infinite, in excess of `retention`. Arrays
            give one answer for each layer.
        infeasible
            "raise" or "cap", for an event that no beta fits.

        Examples
        --------
        The mean loss is below the retention, yet the layer is hit.

        >>> round(ELT(rate=0.1, mean=100, sdi=100, exposure=1000).layer(200, 300), 3)
        1.349
        """
        starts, widths = layer_terms(retention, limit)
        events = self._events(infeasible)
        costs = [
            self.rate @ np.clip(events.excess(start) - events.excess(start + width), 0, width)
            for start, width in zip(starts.flat, widths.flat, strict=True)
        ]
        return like_input(np.reshape(costs, starts.shape))

    def oep(self, *, infeasible: Infeasible = "raise") -> Curve:
        """Return the occurrence curve, with no simulation (equation 21).

        It is exact for certain losses. With beta losses the PML is within 0.1%, or within a
        billionth of the smallest beta mean if that is more.
        """
        losses, rates = self._events(infeasible).as_points()
        return staircase(np.append(0, losses), -np.expm1(-sums_from(rates)))

    def aep(
        self, *, infeasible: Infeasible = "raise", grid: tuple[float, int] | None = None
    ) -> Curve:
        """Return the aggregate curve, by the fast Fourier transform (equation 50).

        From 2 to 10,000 years the PML is within 0.1%, or within a billionth of the smallest
        beta mean if that is more. A total rate above 100,000 may miss that, and gets a warning.

        Parameters
        ----------
        infeasible
            "raise" or "cap", for an event that no beta fits.
        grid
            A step and a number of points, to use that one grid in place of the nested grids
            that the method chooses. The accuracy is then the grid's, and the curve ends with it.
        """
        points = self._events(infeasible).as_points()
        return aggregate_curve(*points) if grid is None else single_grid_curve(*points, grid)

    def simulate(self, years: int, rng: Seed = None, *, infeasible: Infeasible = "raise") -> YELT:
        """Return a YELT of `years` simulated years, with its rows in order of event.

        Each event gets a Poisson count for all the years together, and each strike a random
        year. That has the distribution of equations 29 to 35, and needs no search for a row.
        `years` times the total rate must be at most 100 million, and so must `years`.
        """
        years = simulation_size("years", years, self.rate.sum())
        events, rng = self._events(infeasible), generator(rng)
        strikes = np.asarray(rng.poisson(self.rate * years), np.intp)
        loss = events.draw(strikes, rng)
        year = np.asarray(rng.integers(1, years + 1, len(loss)), np.intp)
        return unchecked(year, loss, years, np.repeat(self.event, strikes))

    def replay(self, counts: ArrayLike, uniforms: ArrayLike, losses: ArrayLike) -> YELT:
        """Return the YELT that given draws make under the paper's own recipe, as in Table 10.

        Parameters
        ----------
        counts
            Each year's number of strikes (equation 30).
        uniforms
            Each strike's uniform draw, which chooses its event (equation 32).
        losses
            Each strike's loss (equation 35).

        Examples
        --------
        >>> ELT([0.1, 0.4], [500, 200]).replay([0, 2], [0.7, 0.1], [180, 650]).event.tolist()
        [2, 1]
        """
        counts = column("counts", counts)
        require("counts", counts, counts % 1 == 0, "must be whole numbers")
        uniforms = column("uniforms", uniforms, int(counts.sum()))
        require("uniforms", uniforms, uniforms <= 1, "must be at most 1")
        live = np.flatnonzero(self.rate)
        if uniforms.size and not live.size:
            raise InputError("counts must all be zero when every rate is zero")
        rows = live[np.searchsorted(self.rate[live].cumsum()[:-1], uniforms * self.rate.sum())]
        losses, ids = column("losses", losses, len(rows)), self.event[rows]
        if self.exposure is not None:
            within = losses <= self.exposure[rows]
            require("losses", losses, within, "must not exceed the exposure", ids)
        year = np.repeat(np.arange(1, len(counts) + 1), counts.astype(np.intp))
        return YELT(year, losses, len(counts), ids)

    def _events(self, infeasible: str) -> Events:
        choice("infeasible", infeasible, ("raise", "cap"))
        a, b = self.beta_parameters()
        exposure = self.mean if self.exposure is None else self.exposure
        unfit = np.flatnonzero((np.minimum(a, b) <= 0) & (self.rate > 0))
        if unfit.size and infeasible == "raise":
            bounds, spread = np.sqrt(self.mean * (exposure - self.mean)), self.sdi + self.sdc
            named = "; ".join(
                f"event {self.event[i]} (standard deviation {spread[i]:,.6g}, "
                f"bound {bounds[i]:,.6g})"
                for i in unfit[:5]
            )
            others = f" and {len(unfit) - 5:,} more" if len(unfit) > 5 else ""
            raise InputError(
                f"no beta distribution fits {named}{others}. The standard deviation must be "
                'below sqrt(mean * (exposure - mean)): mend the table, or pass infeasible="cap"'
            )
        if unfit.size:
            warnings.warn(
                f"capped the standard deviation of {len(unfit):,} event{'s' * (len(unfit) > 1)} "
                f"that no beta fits, keeping the mean (the first is event {self.event[unfit[0]]})",
                stacklevel=3,
            )
        return Events(self.rate, self.mean, exposure, a, b)
