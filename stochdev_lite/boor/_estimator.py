"""The estimator's equations: a blend of burning costs that has the ultimate claims' excess."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._discrete import Discrete, Tail
from .._validate import Floats
from ._constrained import nearest_distribution
from ._samples import claim_count

_FACTORS, _RETENTIONS = 200, 120
# A claim that falls to a thousandth of the mean is as good as closed without payment.
_SMALLEST = 1e-3
# The slices' relative errors are far larger than the others, and would smooth too much.
_SMOOTHING, _SMOOTHING_AT_CAP = 50.0, 5.0
# The ends of the layers into which a cap is cut, as shares of it. More weight on them hardly
# brings them closer, and follows the noise of the few largest claims.
SLICES, _SLICE_WEIGHT = np.array([0, 0.1, 0.2, 0.4, 0.6, 0.8, 1]), 3.0
# Refits take every fourth factor and retention, which makes them many times as fast.
_COARSE = 4


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """Two samples scaled to a mean of one, so that nothing here depends on the currency.

    The cap is in the unit of `y`. Paired samples keep their claims in one order.
    """

    x: Discrete
    y: Discrete
    cap: float
    ratios: Floats
    retentions: Floats
    stride: int = 1

    @classmethod
    def of(cls, early: Discrete, late: Discrete, cap: float, coarse: bool = False) -> "Problem":
        x, y = (Discrete(each.values / each.mean(), each.weights) for each in (early, late))
        stride, cap = (_COARSE if coarse else 1), cap / late.mean()
        sizes = y.values[(y.values > 0) & (y.weights > 0)]
        smallest = np.clip(sizes.min() * (1 - x.cdf(0)), _SMALLEST, 0.9)
        # The factors take a typical claim to any ultimate size. A cap hides how far claims would
        # have gone, so they must then take a small claim as far.
        small = min(x.quantile(0.1 + 0.9 * x.cdf(0)), 1) if sizes.max() >= cap else 1
        step = np.log(max(sizes.max() / small, 1.1) / smallest) / (_FACTORS // stride)
        # Whole steps from one, so that a constant factor is on the grid.
        powers = np.floor(np.log(smallest) / step) + np.arange(_FACTORS // stride + 2)
        atoms = int(y.cdf(0) > x.cdf(0))  # a factor of zero, if some claims close without payment
        retentions = np.geomspace(smallest, sizes.max(), _RETENTIONS // stride)
        return cls(x, y, cap, np.pad(np.exp(step * powers), (atoms, 0)), retentions, stride)

    @cached_property
    def _at_cap(self) -> bool:
        return bool(self.y.sf(np.nextafter(self.cap, 0)) > 0)

    @cached_property
    def _equations(self) -> tuple[Floats, Floats | float, Floats]:
        """The bottom and top of each layer that is fitted, and what its error is divided by.

        They are the plain excesses at `retentions`, unless some claims have reached the cap. The
        excess then falls steeply to zero, and plain squares would neglect the top layers. So each
        is divided by the root of its cost, which is roughly how its sampling error goes. Few
        retentions lie near the cap, so its slices are fitted too, by their relative errors.
        """
        if not self._at_cap:
            return self.retentions, self.cap, np.ones(len(self.retentions))
        excess, ends = self.y.excess(self.retentions[:-1]), self.cap * SLICES
        slices = self.y.layer(ends[:-1], np.diff(ends)) * np.sqrt(self.stride) / _SLICE_WEIGHT
        return (
            np.append(self.retentions, ends[:-1]),
            np.append(np.full(len(self.retentions), self.cap), ends[1:]),
            np.append(np.sqrt(np.append(excess, excess[-1])), slices),
        )

    def solve(self, x: Tail | None = None, y: Tail | None = None) -> tuple[Floats, Floats]:
        """Return the probabilities of `ratios`, and the error that is left at each retention."""
        as_scaled = x is None and self.cap == np.inf
        x, y = x or self.x._tail, y or self.y._tail
        bottom, top, scales = self._equations
        matrix = layer_by_factor(x, self.ratios, bottom, top, per=x.weight[0])
        actual = (y.excess(bottom) - y.excess(np.asarray(top))) / y.weight[0]
        if as_scaled:
            means, mean = self.ratios, 1.0
        else:
            means = layer_by_factor(x, self.ratios, 0.0, self.cap, per=x.weight[0])
            mean = y.loss[0] / y.weight[0]
        # A sum of squared second differences of probabilities grows as the step to the fifth.
        smoothing = (_SMOOTHING_AT_CAP if self._at_cap else _SMOOTHING) / self.stride**2.5
        chances = nearest_distribution(
            matrix / scales[:, np.newaxis],
            actual / scales,
            means,
            mean,
            lambda noise: smoothing * noise,
            atoms=int(self.ratios[0] == 0),
        )
        return chances, (matrix @ chances - actual)[: len(self.retentions)]

    def refits(self, paired: bool, rng: np.random.Generator) -> Iterator[Floats]:
        """Yield the probabilities fitted under random weights: the Bayesian bootstrap.

        No claim's weight is ever zero, so a small sample cannot lose all its loss.
        """
        orders = [np.argsort(each.values, kind="stable") for each in (self.x, self.y)]
        sizes = [each.values[order] for each, order in zip((self.x, self.y), orders, strict=True)]
        counts = [each.probabilities * claim_count(each) for each in (self.x, self.y)]
        while True:
            first = rng.standard_gamma(counts[0])
            second = first if paired else rng.standard_gamma(counts[1])
            x, y = Tail.of(sizes[0], first[orders[0]]), Tail.of(sizes[1], second[orders[1]])
            yield self.solve(x, y)[0]


def layer_by_factor(
    claims: Tail, factors: Floats, bottom: Floats | float, top: Floats | float, per: float = 1.0
) -> Floats:
    """Return the total loss in each layer (a row) if every claim grew by each factor (a column)."""
    divisors = np.where(factors > 0, factors, 1)
    low, high = (claims.excess(np.asarray(end)[..., None] / divisors) for end in (bottom, top))
    return factors * (np.maximum(low - high, 0) / per)
