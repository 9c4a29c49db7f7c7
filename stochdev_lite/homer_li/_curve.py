"""The exceedance probability curve, and the three ways to read a PML from it."""

import warnings
from dataclasses import dataclass
from typing import Any, Literal, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._discrete import sums_from
from .._distribution import Distribution
from .._result import Result, spell
from .._validate import (
    Floats,
    InputError,
    choice,
    column,
    count,
    floats,
    freeze,
    like_input,
    non_negative,
    require,
    zero_or_more,
)

Method = Literal["step", "linear", "rank"]
# An exact AEP has no last loss. It stops at this probability, which stands for zero.
NEGLIGIBLE = 1e-12
# So that 1 / (1 / p) finds the point at p, whatever its last bit is.
_SLACK = 1 + 1e-13
_USUAL_PERIODS = np.array([2, 5, 10, 20, 25, 50, 100, 200, 250, 500, 1000, 5000, 10_000.0])
# A partial curve of no more points than this is taken for someone's table of return periods.
_LONGEST_TABLE = 50


class _Default(str):
    """A method that the caller left unsaid, which can be told from the same word passed."""


_STEP = cast(Method, _Default("step"))


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Curve(Distribution, Result):
    """An OEP or AEP curve: the chance that a year's largest or total loss exceeds each amount.

    It may be partial, as a broker's table is. A question beyond its ends is refused.

    `cdf`, `sf`, `quantile` and `layer` describe that one loss a year, and read the curve as a
    staircase, so fill in a coarse table first. On an AEP, `layer` is the cost of a cover on the
    year's total. On an OEP it counts only each year's largest event: `ELT.layer` counts all.

    Parameters
    ----------
    losses
        The amounts, in any order. They are kept from the smallest to the largest.
    probabilities
        The chance of exceeding each amount: one over its return period.
    years
        The number of simulated years behind the curve, if it is a sample's whole curve.
    longest
        The longest return period that may be asked for. By default it is `years`.

    References
    ----------
    Homer and Li (2017), section 1.2.

    Examples
    --------
    >>> curve = Curve([0, 100, 500], [0.75, 0.25, 0], years=4)
    >>> curve.probability(100), curve.return_period(100)
    (0.25, 4.0)
    >>> curve.pml(4), curve.pml(2, "linear"), curve.pml(4, "rank")
    (100.0, 50.0, 500.0)
    >>> curve.cdf(100), curve.quantile(0.75), curve.layer(50, 150)
    (0.75, 100.0, 62.5)
    """

    losses: Floats
    probabilities: Floats
    years: int | None
    longest: float

    def __init__(
        self,
        losses: ArrayLike,
        probabilities: ArrayLike,
        *,
        years: int | None = None,
        longest: float | None = None,
    ) -> None:
        x = column("losses", losses)
        p = column("probabilities", probabilities, len(x))
        if not x.size:
            raise InputError("losses must not be empty")
        require("probabilities", p, p <= 1, "must be at most 1")
        if (x[1:] < x[:-1]).any() or (p[1:] > p[:-1]).any():
            order = np.lexsort((-p, x))
            x, p = x[order], p[order]
            for i in np.flatnonzero(p[1:] > p[:-1])[:1]:
                raise InputError(
                    f"probabilities must not rise with the loss, got {p[i + 1]:.12g} at "
                    f"{x[i + 1]:.12g} in row {order[i + 1] + 1} after {p[i]:.12g} at {x[i]:.12g}"
                )
        if years is not None:
            years = count("years", years)
            ranks = p * years
            if p[-1] or (x[0] and p[0] < 1) or (np.abs(ranks - ranks.round()) > 1e-6).any():
                raise InputError(
                    f"years is for a sample's whole curve, from a loss of 0 to a probability of 0 "
                    f"in multiples of 1/{years}; leave it out for any other"
                )
        if longest is None:
            longest = years or np.inf
        elif not np.array_equal(longest, np.inf):
            longest = zero_or_more("longest", longest)
        freeze(self, losses=x, probabilities=p, years=years, longest=longest)

    def probability(self, loss: ArrayLike) -> Any:
        """Return the chance of exceeding `loss`. Between two points it is the lower loss's."""
        return like_input(self._sf(non_negative("loss", loss), "loss"))

    def return_period(self, loss: ArrayLike) -> Any:
        """Return one over the chance of exceeding `loss`."""
        with np.errstate(divide="ignore"):
            return like_input(np.divide(1.0, self.probability(loss)))

    def pml(self, return_period: ArrayLike, method: Method = _STEP) -> Any:
        """Return the probable maximum loss at `return_period` (equations 10 and 11).

        Parameters
        ----------
        return_period
            In years, at least 1. One beyond the sample or the table is refused. Infinity asks
            for the last loss of a curve that ends at zero, as in the paper's Table 6.
        method
            "step" is the smallest loss exceeded with probability at most 1/r. "linear"
            interpolates the curve in probability. "rank" is Oasis's: the k-th largest of N
            years has the return period N/k, and it interpolates in return period. On a curve
            without `years` it interpolates the given points in return period. Between the points
            of a short table the default gives a warning, which `method="step"` does not.
        """
        r = self._return_periods(return_period, method)
        self._warn_between_points(r, method)
        if method == "rank" and self.years:
            rank = np.maximum(self.years / r, 1)
            k = np.floor(rank)
            high, low = self._largest(k), self._largest(np.minimum(k + 1, self.years))
            return like_input(high - (high - low) * (rank - k) * (k + 1) / rank)
        if method == "rank" and self.probabilities[-1] == 0:
            known = np.isinf(r) | (self._loss_at(1 / r, "linear") == self.losses[-1])
            known |= self.probabilities[self._first_at_most(1 / r)] > 0
            rule = "must not pass the curve's last finite one, to interpolate in return period"
            require("return_period", r, known, rule)
        return like_input(self._loss_at(1 / r, method))

    def tvar(self, return_period: ArrayLike, method: Method = _STEP) -> Any:
        """Return the tail value at risk: the mean loss of the worst 1/r of all years.

        With "rank" it is Oasis's: for k = ceil(N/r), the mean of the k − 1 largest years and
        the PML. That needs `years`. Every method needs a curve that ends at zero.
        """
        r = floats("return_period", return_period)
        pml = self.pml(return_period, "step" if method is _STEP else method)
        x, p = self.losses, self.probabilities
        if p[-1] > NEGLIGIBLE:
            raise InputError(f"a TVaR needs the whole tail, but the curve ends at {p[-1]:.6g}")
        self._warn_between_points(r, method)
        if method == "rank":
            k = np.maximum(np.ceil(self._sample_size("a TVaR by rank") / r / _SLACK), 1)
            sums = np.cumsum(np.append(0, self._largest(np.arange(1, k.max(initial=1)))))
            return like_input((sums[k.astype(int) - 1] + pml) / k)
        heights = p[:-1] if method == "step" else (p[:-1] + p[1:]) / 2
        areas = sums_from(heights * np.diff(x))
        i = self._first_at_most(1 / r)
        excess = areas[i] + (x[i] - pml) * (1 / r + p[i]) / 2
        return like_input(pml + excess * np.where(np.isinf(r), 0, r))

    def pml_interval(self, return_period: ArrayLike, confidence: float = 0.95) -> tuple[Any, Any]:
        """Return a confidence interval for a PML read from simulated years.

        The number of years above the true PML is binomial, so two ranked years enclose it with
        at least the stated confidence, whatever the distribution. The upper end is infinite
        when the sample is too short to give one.

        Examples
        --------
        >>> from stochdev_lite.homer_li import YELT
        >>> YELT(range(1, 101), range(1, 101), years=100).oep().pml_interval(10)
        (84.0, 96.0)
        """
        from scipy.stats import binom  # slow to import, and needed only here

        years = self._sample_size("a confidence interval")
        r, level = self._return_periods(return_period, "step"), floats("confidence", confidence)
        require("confidence", level, (level > 0) & (level < 1), "must be above 0 and below 1")
        fewest, most = (binom.ppf((1 + side * level) / 2, years, 1 / r) for side in (-1, 1))
        low = np.where(most < years, self._largest(np.minimum(most + 1, years)), 0.0)
        high = np.where(fewest >= 1, self._largest(np.maximum(fewest, 1)), np.inf)
        return like_input(low), like_input(high)

    def to_frame(
        self, return_periods: ArrayLike | None = None, confidence: float = 0.95
    ) -> pd.DataFrame:
        """Return the table of return periods, read by the "step" method.

        The columns are probability and pml, then low and high from `pml_interval` if the curve
        is a sample's, then tvar if it has its whole tail.

        Parameters
        ----------
        return_periods
            By default, the usual ones from 2 to 10,000 years, as far as the curve is known. A
            partial curve of up to 50 points, such as a broker's table, gives its own.
        confidence
            That of the interval.

        Examples
        --------
        >>> Curve([20, 95, 205], [0.2, 0.04, 0.01]).to_frame()["pml"].to_dict()
        {5.0: 20.0, 25.0: 95.0, 100.0: 205.0}
        """
        asked = self._usual_periods() if return_periods is None else return_periods
        r = np.ravel(self._return_periods(asked, "step"))
        columns = {"probability": 1 / r, "pml": self.pml(r, "step")}
        if self.years:
            columns["low"], columns["high"] = self.pml_interval(r, confidence)
        if self.probabilities[-1] <= NEGLIGIBLE:
            columns["tvar"] = self.tvar(r, "step")
        return pd.DataFrame(columns, pd.Index(r, name="return period"))

    def _usual_periods(self) -> Floats:
        (least, most), r = self._probability_range(), _USUAL_PERIODS
        r = r[(r * most * _SLACK >= 1) & (r * least <= _SLACK) & (r <= self.longest)]
        if r.size and not self._is_table():
            return r
        own = np.unique(1 / self.probabilities[self.probabilities > 0])
        whole = np.isclose(own, own.round(), rtol=1e-14, atol=0)  # 1 / (1 / 49) is not 49
        return np.where(whole, own.round(), own)[own <= self.longest * _SLACK]

    def _is_table(self) -> bool:
        return len(self.losses) <= _LONGEST_TABLE and self._loss_range() != (0, np.inf)

    def _warn_between_points(self, r: Floats, method: str) -> None:
        # So many return periods at once trace the curve, and show its steps for themselves.
        if method is not _STEP or not self._is_table() or r.size > _LONGEST_TABLE:
            return
        step, linear = (self._loss_at(1 / r, each) for each in ("step", "linear"))
        if (between := ~np.isclose(step, linear, rtol=1e-9, atol=0)).any():
            warnings.warn(
                f"the return period {r[between][0]:,.6g} lies between two of the table's, and "
                "takes the higher loss; pass method='linear' or method='rank' to interpolate, "
                "or method='step' to confirm it",
                stacklevel=3,
            )

    def _heading(self) -> str:
        if self.years:
            return f"Exceedance curve of {self.years:,} years, with 95% intervals for the PML"
        if self._loss_range() == (0, np.inf):
            return "Exceedance curve"
        return f"Exceedance curve, known from {spell(self.losses[0])} to {spell(self.losses[-1])}"

    def _shown(self) -> tuple[pd.DataFrame, list[str]]:
        cells, notes = super()._shown()
        return cells.rename(index=spell), notes

    def _sf(self, x: Floats, name: str = "x") -> Floats:
        self._require_known(name, x)
        i = np.searchsorted(self.losses, x, side="right") - 1
        return np.select([x > self.losses[-1], i < 0], [0, 1], self.probabilities[i])

    def _quantile(self, p: Floats) -> Floats:
        least, most = self._probability_range()
        least, tail, bit = max(least, 1 / max(self.longest, 1)), 1 - p, np.finfo(float).eps
        known = (tail + bit >= least) & (tail - bit <= most)
        known |= (p == 1) & (self.probabilities[-1] == 0)
        rule = f"must be from {1 - most:.12g} to {1 - least:.12g}, where the curve is known"
        require("p", p, known, rule)
        # 1 − p may be a bit short of the point meant. At p = 0, pass the losses that no year has.
        return self._loss_at(np.where(p < 1, np.minimum(tail + bit, 1 - NEGLIGIBLE), 0), "step")

    def _layer(self, retention: Floats, limit: Floats) -> Floats:
        self._require_known("retention", retention)
        # The sum can pass the last loss by a bit, as 0.1 + 0.2 passes 0.3.
        self._require_known("retention + limit", retention + limit, _SLACK)
        x, p = np.append(0, self.losses), np.append(1, self.probabilities[:-1])
        areas = sums_from(p * np.diff(x))
        ends = np.minimum([retention, retention + limit], x[-1])
        i = np.minimum(np.searchsorted(x, ends, side="right"), len(p))
        above = areas[i] + (x[i] - ends) * p[i - 1]
        return np.maximum(above[0] - above[1], 0.0)

    def _require_known(self, name: str, x: Floats, slack: float = 1) -> None:
        first, last = self._loss_range()
        rule = f"must be from {first:,.12g} to {last:,.12g}, where the curve is known"
        require(name, x, (x < 0) | ((x >= first) & (x <= last * slack)), rule)

    def _loss_range(self) -> tuple[float, float]:
        first = 0.0 if self.probabilities[0] == 1 else self.losses[0]
        return first, np.inf if self.probabilities[-1] <= NEGLIGIBLE else self.losses[-1]

    def _probability_range(self) -> tuple[float, float]:
        return self.probabilities[-1], self.probabilities[0] if self.losses[0] else 1.0

    def _return_periods(self, return_period: ArrayLike, method: str) -> Floats:
        choice("method", method, ("step", "linear", "rank"))
        r, (least, most) = floats("return_period", return_period), self._probability_range()
        require("return_period", r, r >= 1, "must be at least 1")
        rule = f"must be at most {self.longest:,.0f}, the number of years behind the curve"
        require("return_period", r, (r <= self.longest * _SLACK) | np.isinf(r), rule)
        shortest, last = (1 / p if p else np.inf for p in (most, least))
        rule = f"must be from {shortest:,.6g} to {last:,.6g}, where the curve is known"
        require("return_period", r, (r * _SLACK >= shortest) & (r <= last * _SLACK), rule)
        return r

    def _loss_at(self, p: Floats, method: str) -> Floats:
        i = self._first_at_most(p)
        if method == "step":
            return self.losses[i]
        before = np.maximum(i - 1, 0)
        upper, lower = self.probabilities[before], self.probabilities[i]
        share = np.maximum(p - lower, 0) / np.where(upper > lower, upper - lower, np.inf)
        if method == "rank":  # the same share, measured in 1/p
            share = share * upper / np.where(p > 0, p, 1)
        return self.losses[i] - (self.losses[i] - self.losses[before]) * share

    def _first_at_most(self, p: Floats) -> Any:
        found = np.searchsorted(-self.probabilities, -p * _SLACK)
        return np.minimum(found, len(self.losses) - 1)

    def _largest(self, rank: Floats) -> Floats:
        """Return the loss of the year with this rank, where the largest has rank 1."""
        return self.losses[self._first_at_most((rank - 0.5) / self._sample_size("a rank"))]

    def _sample_size(self, purpose: str) -> int:
        if self.years is None:
            raise InputError(f"{purpose} needs a curve from simulated years, such as a YELT's")
        return self.years


def empirical_curve(annual: Floats) -> Curve:
    """Return the curve of one loss for each year. It starts at zero, as Tables 6 and 8 do."""
    losses, repeats = np.unique(annual, return_counts=True)
    if losses[0] > 0:
        losses, repeats = np.append(0, losses), np.append(0, repeats)
    return Curve(losses, (len(annual) - repeats.cumsum()) / len(annual), years=len(annual))


def staircase(losses: Floats, probabilities: Floats) -> Curve:
    """Return an exact curve with both corners of each step, so the PML methods agree on it."""
    return Curve(np.repeat(losses, 2)[1:], np.repeat(probabilities, 2)[:-1])
