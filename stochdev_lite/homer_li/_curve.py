"""The exceedance probability curve, and the three ways to read a PML from it."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._validate import (
    Floats,
    InputError,
    column,
    count,
    floats,
    freeze,
    like_input,
    non_negative,
    require,
)

Method = Literal["step", "linear", "rank"]
# An exact AEP has no last loss. It stops at this probability, which stands for zero.
NEGLIGIBLE = 1e-12
# So that 1 / (1 / p) finds the point at p, whatever its last bit is.
_SLACK = 1 + 1e-13


@dataclass(frozen=True, init=False, eq=False)
class Curve:
    """An OEP or AEP curve: the chance that a year's largest or total loss exceeds each amount.

    It may be partial, as a broker's table is. A question beyond its ends is refused.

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
        longest = (years or np.inf) if longest is None else float(non_negative("longest", longest))
        freeze(self, losses=x, probabilities=p, years=years, longest=longest)

    def probability(self, loss: ArrayLike) -> Any:
        """Return the chance of exceeding `loss`. Between two points it is the lower loss's."""
        x, (first, last) = non_negative("loss", loss), self._loss_range()
        rule = f"must be from {first:,.12g} to {last:,.12g}, where the curve is known"
        require("loss", x, (x >= first) & (x <= last), rule)
        i = np.searchsorted(self.losses, x, side="right") - 1
        return like_input(np.select([x > self.losses[-1], i < 0], [0, 1], self.probabilities[i]))

    def return_period(self, loss: ArrayLike) -> Any:
        """Return one over the chance of exceeding `loss`."""
        with np.errstate(divide="ignore"):
            return like_input(np.divide(1.0, self.probability(loss)))

    def pml(self, return_period: ArrayLike, method: Method = "step") -> Any:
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
            without `years` it interpolates the given points in return period.
        """
        r = self._return_periods(return_period, method)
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

    def tvar(self, return_period: ArrayLike, method: Method = "step") -> Any:
        """Return the tail value at risk: the mean loss of the worst 1/r of all years.

        With "rank" it is Oasis's: for k = ceil(N/r), the mean of the k − 1 largest years and
        the PML. That needs `years`. Every method needs a curve that ends at zero.
        """
        r, pml = floats("return_period", return_period), self.pml(return_period, method)
        x, p = self.losses, self.probabilities
        if p[-1] > NEGLIGIBLE:
            raise InputError(f"a TVaR needs the whole tail, but the curve ends at {p[-1]:.6g}")
        if method == "rank":
            k = np.maximum(np.ceil(self._sample_size("a TVaR by rank") / r / _SLACK), 1)
            sums = np.cumsum(np.append(0, self._largest(np.arange(1, k.max(initial=1)))))
            return like_input((sums[k.astype(int) - 1] + pml) / k)
        heights = p[:-1] if method == "step" else (p[:-1] + p[1:]) / 2
        areas = np.append(np.cumsum((heights * np.diff(x))[::-1])[::-1], 0)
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

    def _loss_range(self) -> tuple[float, float]:
        first = 0.0 if self.probabilities[0] == 1 else self.losses[0]
        return first, np.inf if self.probabilities[-1] <= NEGLIGIBLE else self.losses[-1]

    def _probability_range(self) -> tuple[float, float]:
        return self.probabilities[-1], self.probabilities[0] if self.losses[0] else 1.0

    def _return_periods(self, return_period: ArrayLike, method: str) -> Floats:
        if method not in ("step", "linear", "rank"):
            raise InputError(f"method must be 'step', 'linear' or 'rank', got {method!r}")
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
