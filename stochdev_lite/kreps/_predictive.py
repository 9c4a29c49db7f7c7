"""The distribution of the next value from a normal or lognormal source, and its layers."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from .._distribution import Distribution
from .._validate import Floats, Seed, choice, generator, number, simulation_size
from ._deviates import draw, log_mean_exp, z_app, z_eff
from ._methods import METHODS, freedom
from ._posterior import estimates

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_LARGEST = 1e150  # stands in for no limit, where the mean is finite


@dataclass(frozen=True)
class Predictive(Distribution):
    """The next value: μ₀ + σ₀ × deviate, or its exponential. `predictive` makes one.

    `layer` is the expected cost for one claim, so ``layer(0, cap)`` is the mean of a capped claim.
    With no limit the exact lognormal gives infinity, whatever the size of the sample.

    Attributes
    ----------
    mu0, sigma0
        The maximum likelihood estimates. The divisor of the variance is n.
    n
        The size of the sample.
    method, theta, family
        As given to `predictive`.
    """

    mu0: float
    sigma0: float
    n: int
    method: str
    theta: float
    family: str

    def simulate(self, size: int, rng: Seed = None) -> Floats:
        """Return `size` draws, at most 100 million, each with a μ and a σ of its own.

        The claims of one portfolio share their parameters: draw those from `posterior`.
        """
        size = simulation_size("size", size)
        return self._value(draw(self.method, self.n, self.theta, size, generator(rng)))

    def _cdf(self, x: Floats) -> Floats:
        return self._deviate.cdf(self._standard(x))

    def _sf(self, x: Floats) -> Floats:
        return self._deviate.sf(self._standard(x))

    def _quantile(self, p: Floats) -> Floats:
        return self._value(self._deviate.ppf(p))

    def _layer(self, retention: Floats, limit: Floats) -> Floats:
        ends = np.minimum([retention, retention + limit], _LARGEST)
        knots = np.union1d(ends, self._knots(ends.max(initial=0.0)))
        half = np.diff(knots) / 2
        points = (knots[:-1] + half)[:, np.newaxis] + np.outer(half, _NODES)
        areas = np.append(half * (self._sf(points) @ _WEIGHTS), 0.0)
        # Each layer adds up its own strips. A difference of running totals would lose a thin
        # layer, whether beside a large mean below it or a heavy tail above.
        first, last = np.searchsorted(knots, ends)
        sums = np.add.reduceat(areas, np.stack([first, last], axis=-1).ravel())[::2]
        cost = np.where(last > first, sums.reshape(retention.shape), 0.0)
        unlimited = np.isinf(limit) & np.isfinite(retention)
        return np.where(unlimited & ~self._has_mean(), np.inf, cost)

    @cached_property
    def _deviate(self) -> Any:
        if self.method == "exact":
            return z_eff(self.n, self.theta)
        return z_app(self.n) if self.method == "approximate" else stats.norm()

    def _standard(self, x: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            scaled = np.log(np.maximum(x, 0)) if self.family == "lognormal" else x
        return (scaled - self.mu0) / self.sigma0

    def _value(self, z: Floats) -> Floats:
        scaled = self.mu0 + self.sigma0 * z
        with np.errstate(over="ignore"):
            return np.exp(scaled) if self.family == "lognormal" else scaled

    def _knots(self, top: float) -> Floats:
        """Cut (0, top) into strips, across each of which the survival function is smooth."""
        around_centre = self._value(np.sinh(np.arange(-40, 40, 0.125)))
        knots = np.append(around_centre, top * np.exp(-np.arange(400.0)))
        return knots[(knots > 0) & (knots < top)]

    def _has_mean(self) -> np.bool_:
        if self.family == "lognormal":
            return np.isfinite(log_mean_exp(self.method, self.n, self.sigma0))
        return np.bool_(self.method != "exact" or self.n + self.theta > 3)


def predictive(
    sample: ArrayLike, method: str = "exact", theta: float = 0, *, family: str = "lognormal"
) -> Predictive:
    """Return the distribution of the next value, given a sample.

    Parameters
    ----------
    sample
        Independent values, such as claim amounts, not all the same.
    method
        ``"exact"`` allows in full for the error in μ₀ and σ₀, ``"approximate"`` uses the
        large-sample deviate of equation 2.21, and ``"plug_in"`` takes them as known.
    theta
        The exponent of the prior, as for `z_eff`. Only the exact method uses it.
    family
        ``"lognormal"`` or ``"normal"``.

    References
    ----------
    Kreps (1997), equations 2.20 and 2.40.

    Examples
    --------
    >>> claims = [12_000, 30_000, 45_000, 80_000, 210_000]
    >>> round(predictive(claims, "plug_in").layer(retention=500_000, limit=500_000))
    1372
    >>> round(predictive(claims).layer(retention=500_000, limit=500_000))
    35050
    """
    mu0, sigma0, n = estimates(sample, family)
    if choice("method", method, METHODS) == "exact":
        freedom(n, theta)
    return Predictive(mu0, sigma0, n, method, number("theta", theta), family)
