"""What a sample says about μ and σ."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from .._validate import (
    Floats,
    InputError,
    Seed,
    choice,
    floats,
    generator,
    like_input,
    paired,
    require,
    require_length,
    simulation_size,
)
from ._methods import freedom

FAMILIES = ("lognormal", "normal")


def estimates(sample: ArrayLike, family: str) -> tuple[float, float, int]:
    """Return the maximum likelihood μ₀ and σ₀ (equations 2.5 and 2.6), and the sample's size."""
    values = np.atleast_1d(floats("sample", sample))
    require_length("sample", values)
    require("sample", values, np.isfinite(values), "must be finite")
    if choice("family", family, FAMILIES) == "lognormal":
        require("sample", values, values > 0, "must be positive for a lognormal")
        values = np.log(values)
    if values.size == 0 or np.ptp(values) == 0:
        raise InputError(
            f"sample must hold at least two different values, got {len(np.unique(values))}"
        )
    return float(values.mean()), float(values.std()), len(values)


@dataclass(frozen=True)
class Posterior:
    """The exact distribution of μ and σ, given a sample. `posterior` makes one.

    Attributes
    ----------
    mu0, sigma0
        The maximum likelihood estimates. The divisor of the variance is n.
    n
        The size of the sample.
    theta
        The exponent of the prior, as for `z_eff`.
    """

    mu0: float
    sigma0: float
    n: int
    theta: float

    @property
    def mu(self) -> Any:
        """The distribution of μ alone, as a frozen Student t."""
        degrees = freedom(self.n, self.theta)
        return stats.t(degrees, self.mu0, self.sigma0 / np.sqrt(degrees))

    @property
    def sigma(self) -> Any:
        """The distribution of σ alone, frozen. nσ₀²/σ² is chi-squared with n + θ − 2 degrees."""
        degrees = freedom(self.n, self.theta)
        return stats.gengamma(degrees / 2, -2, scale=self.sigma0 * np.sqrt(self.n / 2))

    def pdf(self, mu: ArrayLike, sigma: ArrayLike) -> Any:
        """Return the joint density: equation 2.29 with its constant, in the units of μ and σ."""
        mu, sigma = floats("mu", mu), floats("sigma", sigma)
        require("sigma", sigma, (sigma > 0) & np.isfinite(sigma), "must be positive and finite")
        mu, sigma = paired(mu=mu, sigma=sigma)
        given_sigma = stats.norm.pdf(mu, self.mu0, sigma / np.sqrt(self.n))
        return like_input(self.sigma.pdf(sigma) * given_sigma)

    def simulate(self, size: int, rng: Seed = None) -> tuple[Floats, Floats]:
        """Return `size` draws of μ, and the σ that goes with each (equations 2.38 and 2.39).

        `size` is at most 100 million.
        """
        degrees, size = freedom(self.n, self.theta), simulation_size("size", size)
        random = generator(rng)
        v = random.standard_t(degrees, size) / np.sqrt(degrees)
        w = random.chisquare(degrees + 1, size)
        return self.mu0 + self.sigma0 * v, self.sigma0 * np.sqrt(self.n * (1 + v**2) / w)


def posterior(sample: ArrayLike, theta: float = 0, *, family: str = "lognormal") -> Posterior:
    """Return the maximum likelihood estimates of μ and σ, and their exact posterior.

    Parameters
    ----------
    sample
        Independent values, not all the same.
    theta
        The exponent of the prior, as for `z_eff`.
    family
        ``"lognormal"``, where μ and σ belong to the logarithms, or ``"normal"``.

    References
    ----------
    Kreps (1997), equations 2.5, 2.6 and 2.29.

    Examples
    --------
    >>> fit = posterior([1, 2, 3, 4, 5], family="normal")
    >>> fit.mu0, round(fit.sigma0, 3), round(float(fit.sigma.median()), 3)
    (3.0, 1.414, 2.056)
    """
    mu0, sigma0, n = estimates(sample, family)
    freedom(n, theta)
    return Posterior(mu0, sigma0, n, float(theta))
