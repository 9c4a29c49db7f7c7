"""What takes the place of the standard normal deviate when μ and σ come from a sample."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special, stats

from .._validate import Floats, Seed, choice, count, generator, simulation_size
from ._methods import freedom

# The trapezoid rule over z₂. On so smooth an integrand it is exact to about fifteen places.
_NODES = np.linspace(-12, 12, 97)
_WEIGHTS = special.softmax(-(_NODES**2) / 2)


def z_eff(n: int, theta: float = 0) -> Any:
    """Return the exact effective deviate, as a frozen `scipy.stats` distribution.

    The next value, or its logarithm, is μ₀ + σ₀ × z_eff. The paper simulates this deviate.
    It is Student's t with n + θ − 2 degrees of freedom, times √((n + 1)/(n + θ − 2)).

    Parameters
    ----------
    n
        The size of the sample that gave μ₀ and σ₀.
    theta
        The prior of σ is proportional to σ to the power −θ. The paper's tables use 0, and 1
        gives the classical prediction interval. `n + theta` must exceed 2.

    Notes
    -----
    The variance is infinite when `n + theta` is 4 or less. At 3 or less there is no mean either,
    and SciPy then gives NaN for the variance.

    References
    ----------
    Kreps (1997), equations 2.41 and 2.48.

    Examples
    --------
    >>> round(float(z_eff(5).ppf(0.995)), 2), round(float(z_eff(5).var()), 9)
    (8.26, 6.0)
    """
    degrees = freedom(n, theta)
    return stats.t(degrees, scale=np.sqrt((count("n", n) + 1) / degrees))


def simulate_z_eff(
    n: int, size: int, theta: float = 0, *, form: str = "t", rng: Seed = None
) -> Floats:
    """Draw the exact deviate by the paper's recipe: the error in μ, then σ, then the value.

    Parameters
    ----------
    n, theta
        As for `z_eff`.
    size
        The number of draws, at most 100 million.
    form
        How the error in μ is drawn: from Student's ``"t"``, or from a ``"beta"`` and a sign.
    rng
        A seed or a `numpy.random.Generator`.

    References
    ----------
    Kreps (1997), equations 2.33, 2.34 and 2.41.

    Examples
    --------
    >>> draws = simulate_z_eff(8, 100_000, form="beta", rng=1)
    >>> round(float(np.mean(draws < z_eff(8).ppf(0.9))), 2)
    0.9
    """
    degrees, size = freedom(n, theta), simulation_size("size", size)
    random = generator(rng)
    if choice("form", form, ("t", "beta")) == "t":
        v = random.standard_t(degrees, size) / np.sqrt(degrees)
    else:
        # 1 − u is drawn, because u itself would round to 1 far out in the tail.
        rest = random.beta(degrees / 2, 0.5, size)
        v = random.choice([-1.0, 1.0], size) * np.sqrt((1 - rest) / rest)
    w = random.chisquare(degrees + 1, size)
    return v + random.standard_normal(size) * np.sqrt(n * (1 + v**2) / w)


def z_app(n: int, *, log_sigma: bool = False) -> Any:
    """Return a large-sample deviate, as a frozen `scipy.stats` distribution.

    It treats the errors in μ₀ and σ₀ as independent and normal. Probabilities come by
    quadrature, and `rvs` follows the paper's recipe of three normal draws.

    Parameters
    ----------
    n
        The size of the sample that gave μ₀ and σ₀.
    log_sigma
        Take the error in ln σ as normal (equation 2.23), and not that in σ (equation 2.21).

    References
    ----------
    Kreps (1997), equations 2.21 to 2.24.

    Examples
    --------
    >>> round(float(z_app(5).ppf(0.995)), 2), round(float(z_app(5).var()), 9)
    (3.21, 1.3)
    """
    return (_LogSigma if log_sigma else _Approximate)(name="z_app")(count("n", n))


class _Approximate(stats.rv_continuous):
    """Given z₂ the deviate is normal, so it is a mixture of normals with mean zero."""

    @staticmethod
    def stretch(z2: Floats, n: Any) -> Floats:
        return 1 + z2 / np.sqrt(2 * n)

    def _mix(self, term: Callable[[Floats, Floats], Floats], x: Any, n: Any) -> Floats:
        x, n = np.broadcast_arrays(x, n)
        pieces = x.size // 10_000 + 1  # bounds the memory
        sums = [
            term(at, np.sqrt(1 / size + self.stretch(_NODES, size) ** 2)) @ _WEIGHTS
            for at, size in zip(
                *(np.array_split(a.reshape(-1, 1), pieces) for a in (x, n)), strict=True
            )
        ]
        return np.concatenate(sums).reshape(x.shape)

    def _pdf(self, x: Any, n: Any) -> Floats:
        return self._mix(lambda at, sd: stats.norm.pdf(at, scale=sd), x, n)

    def _cdf(self, x: Any, n: Any) -> Floats:
        return self._mix(lambda at, sd: special.ndtr(at / sd), x, n)

    def _sf(self, x: Any, n: Any) -> Floats:
        return self._cdf(-x, n)

    def _stats(self, n: Any) -> tuple[float, Floats, float, None]:
        return 0.0, self._mix(lambda _, sd: sd**2, 0.0, n), 0.0, None

    def _rvs(self, n: Any, size: Any = None, random_state: Any = None) -> Floats:
        return draw_z_app(n, size, random_state, self.stretch)


class _LogSigma(_Approximate):
    @staticmethod
    def stretch(z2: Floats, n: Any) -> Floats:
        return np.exp(z2 / np.sqrt(2 * n))


def draw_z_app(n: Any, size: Any, random: Any, stretch: Any = _Approximate.stretch) -> Floats:
    z, z1, z2 = (random.standard_normal(size) for _ in range(3))
    return z1 / np.sqrt(n) + z * stretch(z2, n)


def draw(method: str, n: int, theta: float, size: int, random: np.random.Generator) -> Floats:
    """Draw a method's deviate. Freezing a distribution would take longer than a small draw."""
    if method == "plug_in":
        return random.standard_normal(size)
    if method == "approximate":
        return draw_z_app(n, size, random)
    deviates = random.standard_t(n + theta - 2, size)
    deviates *= np.sqrt((n + 1) / (n + theta - 2))
    return deviates


def log_mean_exp(method: str, n: int, sigma: float) -> float:
    """Return ln E[exp(σ × deviate)], which is infinite where the tail is too heavy."""
    if method == "plug_in" or sigma == 0:
        return sigma**2 / 2
    room = 1 - sigma**2 / (2 * n)
    if method == "exact" or room <= 0:
        return np.inf
    return float(sigma**2 / n + sigma**2 / room - np.log(room)) / 2
