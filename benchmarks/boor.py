"""The speed of Mahler's sum, and how Boor's methods grow with the number of claims."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import stats

import stochdev_lite as sd
from stochdev_lite import boor

from .measure import Goal, Scaling, peak_megabytes, race

_FACTOR = stats.lognorm(0.5, scale=1.2)
_FACTORS = sd.Discrete(_FACTOR.ppf((np.arange(173) + 0.5) / 173))
_LIMITS = np.geomspace(1e4, 1e7, 40)


def _claims(size: int, spread: float = 1.5) -> np.ndarray:
    return np.random.default_rng(size).lognormal(9, spread, size)


def goals() -> Iterator[Goal]:
    claims = _claims(1_000_000)

    def ours() -> np.ndarray:
        return sd.developed_excess(claims, _FACTORS, _LIMITS)

    some = _LIMITS[::13]
    looped = [np.mean([np.maximum(claims * r - x, 0).sum() for r in _FACTORS.values]) for x in some]
    np.testing.assert_allclose(ours()[::13], looped, rtol=1e-9)

    name = "developed_excess: 1,000,000 claims, 173 factors, 40 limits"
    our_time, floor = race(ours, lambda: np.sort(claims))
    yield Goal(name, our_time, "sorting the claims", floor, 4)
    product = claims.nbytes * len(_FACTORS.values) / 1e6
    yield Goal(f"{name}, memory", peak_megabytes(ours), "claims × factors", product, 0.05, "MB")


def _on_claims(method: Callable[..., object]) -> Callable[[int], Callable[[], object]]:
    def prepare(size: int) -> Callable[[], object]:
        immature, ultimate = _claims(size), 1.5 * _claims(size + 1, spread=1.7)
        return lambda: method(immature, ultimate)

    return prepare


def _matrix(x: np.ndarray, y: np.ndarray) -> boor.Grid:
    u, w = boor.log_grid(x, 0.1), boor.log_grid(y, 0.1)
    return boor.solve_matrix(u, w, (-3, 4), constrained=True)


def _price(x: np.ndarray, y: np.ndarray) -> boor.Price:
    return boor.fit_development(x, y).price(x, 100_000, 400_000, rng=1)


SCALING = [
    Scaling(name, size, "claims", _on_claims(method))
    for name, size, method in [
        ("developed_excess", 1_000_000, lambda x, _: sd.developed_excess(x, _FACTORS, _LIMITS)),
        ("boor.fit_development", 100_000, boor.fit_development),
        ("boor.fit_development and price", 10_000, _price),
        ("boor.log_grid and solve_matrix", 100_000, _matrix),
        ("boor.mahler_excess", 10_000, lambda x, _: boor.mahler_excess(x, _FACTOR, _LIMITS)),
    ]
]
