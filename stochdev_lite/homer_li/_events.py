"""The losses of an ELT's events: drawn at random, cut into layers, or laid out as points."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray
from scipy import special

from .._discrete import sums_from
from .._validate import Floats
from ._rows import Integers

# Errors in a loss, as shares of it. Moving every loss by a share moves every PML by no more.
_SPACING = 2e-4
_TOLERANCE = 1e-4  # at a midpoint; elsewhere in the interval the error can be several times this
_NARROWEST = 6e-4
_ROUGH = 25
# Beta losses are not told apart below this share of the smallest mean.
_FLOOR = 1e-9
# The probability left out at each end of a beta distribution.
_TAIL = 1e-14
# With both shapes above this, a beta's standard deviation is under 1e-5 of its mean.
_CERTAIN = 1e10
# With b below this, a beta's density does not fall smoothly to zero at the exposure.
_SHARP = 2
_PAIRS_AT_ONCE = 2_000_000

Function = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Events:
    """Shapes a and b that are infinite mean a certain loss, and not positive all or nothing."""

    rate: Floats
    mean: Floats
    exposure: Floats
    a: Floats
    b: Floats

    def draw(self, strikes: Integers, rng: np.random.Generator) -> Floats:
        """Return a loss for each strike, event by event."""
        loss = np.repeat(self.mean, strikes)
        beta, capped = self._kinds(np.inf)
        if beta.any():
            a, b, exposure = (
                x[beta].repeat(strikes[beta]) for x in (self.a, self.b, self.exposure)
            )
            loss[beta.repeat(strikes)] = exposure * rng.beta(a, b)
        if capped.any():
            rows, exposure = capped.repeat(strikes), self.exposure[capped].repeat(strikes[capped])
            loss[rows] = exposure * (rng.random(len(exposure)) * exposure < loss[rows])
        return loss

    def excess(self, retention: float) -> Floats:
        """Return each event's expected loss above `retention`, for one strike."""
        beta, capped = self._kinds(_CERTAIN)
        excess = np.maximum(np.where(capped, self.exposure, self.mean) - retention, 0)
        excess[capped] *= self.mean[capped] / self.exposure[capped]
        reach = beta & (self.exposure > retention)
        a, b, share = self.a[reach], self.b[reach], retention / self.exposure[reach]
        # Weighting a beta's density by the loss gives the beta with a + 1.
        loss_above = self.mean[reach] * special.betaincc(a + 1, b, share)
        excess[reach] = loss_above - retention * special.betaincc(a, b, share)
        return excess

    def as_points(self) -> tuple[Floats, Floats]:
        """Return certain losses, positive and sorted, and their rates, to stand for the events."""
        beta, capped = self._kinds(_CERTAIN)
        losses, rates = np.where(capped, self.exposure, self.mean), np.where(beta, 0, self.rate)
        rates[capped] *= self.mean[capped] / self.exposure[capped]
        if beta.any():
            slices = _slice_mixture(self.rows(beta))
            losses, rates = np.append(losses, slices[0]), np.append(rates, slices[1])
        kept = (losses > 0) & (rates > 0)
        losses, rates = losses[kept], rates[kept]
        order = np.argsort(losses, kind="stable")
        return losses[order], rates[order]

    def rows(self, chosen: NDArray[Any]) -> "Events":
        """Return the chosen events."""
        return Events(*(field[chosen] for field in vars(self).values()))

    def _kinds(self, certain: float) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        live, fits = (self.rate > 0) & (self.mean > 0), np.minimum(self.a, self.b) > 0
        return live & fits & (self.a < certain), live & ~fits


def _slice_mixture(betas: Events) -> tuple[Floats, Floats]:
    """Cut the mixture of beta losses into thin slices: return their losses and rates.

    The rate of losses above x is evaluated at some hundreds of points and interpolated, in
    logarithms. If each group's rate is right to within a shift in x, so is their sum.
    """
    rate, exposure, a, b = betas.rate, betas.exposure, betas.a, betas.b
    floor = _FLOOR * betas.mean.min()
    # Outside these bounds an event's chance of exceeding x is one or zero.
    low = exposure * np.nan_to_num(special.betaincinv(a, b, _TAIL), nan=0.0)
    high = exposure * np.nan_to_num(special.betainccinv(a, b, _TAIL), nan=1.0)
    low, high = np.maximum(low * (1 - 1e-9), floor), np.maximum(high, 2 * floor)
    groups = [_log_rate(betas.rows(rows), low[rows], high[rows]) for rows in _groups(betas)]

    start, stop = np.log(low.min()), np.log(high.max()) + 1e-12
    t = np.linspace(start, stop, 9 + int(stop - start))
    coarse = [log_rate(t) for log_rate in groups]
    # Losses so small that a year's worth of them is a hundredth of the 2-year PML can be rougher.
    frequent = t[np.exp(coarse).sum(axis=0) > np.log(2)]
    knee = max(start, frequent.max(initial=-np.inf) - np.log(100 * rate.sum()))

    fine = np.linspace(knee, stop, 2 + int((stop - knee) / _SPACING))
    edges = np.append(np.arange(start, knee - _SPACING, _ROUGH * _SPACING), fine)
    above = np.zeros(len(edges))
    for log_rate, y in zip(groups, coarse, strict=True):
        above += np.exp(_interpolate(log_rate, t, y, knee)(edges))
    above = np.minimum.accumulate(above)
    above[0], above[-1] = rate.sum(), 0
    return np.exp((edges[:-1] + edges[1:]) / 2), np.maximum(-np.diff(above), 0)


def _groups(betas: Events) -> list[Integers]:
    """Return the rows to interpolate together.

    A beta with a small b ends in a spike or a corner at its exposure, and needs many points
    there. Grouping such events by exposure spares all the others from being evaluated at them.
    """
    order = np.argsort(betas.exposure)
    sharp = betas.b[order] < _SHARP
    groups = np.array_split(order[sharp], 1 + int(np.sqrt(sharp.sum())))
    return [rows for rows in [order[~sharp], *groups] if rows.size]


def _log_rate(betas: Events, low: Floats, high: Floats) -> Function:
    """Return the function from sorted logarithms of x to that of the rate of losses above x."""
    rate, exposure, a, b = betas.rate, betas.exposure, betas.a, betas.b
    offset = _TAIL * rate.min()  # keeps the logarithm finite
    by_low = np.argsort(low)
    ahead = sums_from(rate[by_low])

    def log_rate(t: Floats) -> Floats:
        x = np.exp(t)
        total = ahead[np.searchsorted(low[by_low], x)] + offset
        first, end = np.searchsorted(x, low, side="right"), np.searchsorted(x, high)
        sizes = np.maximum(end - first, 0)
        for events in np.array_split(np.arange(len(a)), 1 + sizes.sum() // _PAIRS_AT_ONCE):
            n = sizes[events]
            e, i = events.repeat(n), np.arange(n.sum()) + (end[events] - n.cumsum()).repeat(n)
            total += np.bincount(i, rate[e] * _beta_above(a[e], b[e], x[i] / exposure[e]), len(x))
        return np.log(total)

    return log_rate


def _interpolate(log_rate: Function, t: Floats, y: Floats, knee: float) -> Function:
    """Starting from y at t, halve each interval until its midpoint is where the others predict."""
    from scipy.interpolate import PchipInterpolator  # slow to import, and needed only here

    unsettled = np.arange(len(t) - 1)
    while unsettled.size:
        middle, width = (t[unsettled] + t[unsettled + 1]) / 2, np.diff(t)[unsettled]
        found = log_rate(middle)
        error = np.abs(found - PchipInterpolator(t, y)(middle))
        slope = 2 * np.minimum(y[unsettled] - found, found - y[unsettled + 1]) / width
        rough = np.where(t[unsettled + 1] < knee, _ROUGH, 1)
        missed = error > rough * _TOLERANCE * slope + 1e-10
        # One midpoint can be right by luck, so its neighbours must be right too.
        missed = np.isin(unsettled, unsettled[missed, np.newaxis] + [-1, 0, 1])
        missed &= width > rough * _NARROWEST
        t, y = np.insert(t, unsettled + 1, middle), np.insert(y, unsettled + 1, found)
        left = (unsettled + np.arange(len(unsettled)))[missed]
        unsettled = np.union1d(left, left + 1)
    return cast(Function, PchipInterpolator(t, y))


def _beta_above(a: Floats, b: Floats, x: Floats) -> Floats:
    # SciPy's betaincc is several times slower. Of the two other forms, 1 − x would lose a tiny x,
    # and 1 − betainc a thin tail.
    tiny = x < 1e-6
    chance = special.betainc(np.where(tiny, a, b), np.where(tiny, b, a), np.where(tiny, x, 1 - x))
    return np.where(tiny, 1 - chance, chance)
