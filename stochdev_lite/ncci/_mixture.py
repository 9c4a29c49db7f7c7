"""Putting injury types together, and the provision for very large losses."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._result import spell
from .._validate import (
    Floats,
    InputError,
    amounts,
    freeze,
    like_input,
    non_negative,
    paired,
    probabilities,
    require,
    zero_or_more,
)
from ._curve import Curve, curve

_PROVISION_FALLS = (10e6, 50e6)


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Mixture:
    """All injury types together: R(L) = Σ w × R(L ÷ μ), with each type's R in entry ratios.

    Only the shape of each curve is used. The annual update is a new `Mixture` of the same
    curves, with new weights and means.

    Parameters
    ----------
    curves
        A `Discrete`, a `Spliced` or a `Mixture` for each injury type.
    weights
        Each type's loss, or its share of the loss: not its share of the claims.
    means
        Each type's average cost per claim. By default, that of its curve.

    References
    ----------
    Corro and Engl (2006), §6 and Proposition 17.

    Examples
    --------
    >>> from stochdev_lite import Discrete
    >>> shape = Discrete([0.5, 1.5])
    >>> Mixture([shape, shape], weights=[0.4, 0.6], means=[10, 100]).excess_ratio(100)
    0.15
    """

    curves: tuple[Curve, ...]
    weights: Floats
    means: Floats

    def __init__(
        self, curves: Sequence[Curve], weights: ArrayLike, means: ArrayLike | None = None
    ) -> None:
        curves = tuple(curve("each of curves", given) for given in curves)
        weights = amounts("weights", weights)
        means = amounts("means", [one.mean() for one in curves] if means is None else means)
        if not len(curves) == len(weights) == len(means):
            lengths = f"{len(curves)}, {len(weights)} and {len(means)}"
            raise InputError(f"curves, weights and means must have one length, got {lengths}")
        require("means", means, means > 0, "must be positive")
        if not weights.any():
            raise InputError("weights must not all be zero")
        freeze(self, curves=curves, weights=weights / weights.sum(), means=means)

    def __repr__(self) -> str:
        return f"<Mixture of {len(self.curves):,}: mean {spell(self.mean())}>"

    def mean(self) -> float:
        """Return the mean claim of all types together."""
        return float(1 / np.sum(self.weights / self.means))

    def excess_ratio(self, limit: ArrayLike) -> Any:
        """Return the share of all loss that lies above `limit`."""
        limit = non_negative("limit", limit)
        ratios = [
            one.excess_ratio(limit / mean * one.mean())
            for one, mean in zip(self.curves, self.means, strict=True)
        ]
        return like_input(np.minimum(np.tensordot(self.weights, ratios, axes=1), 1))


def add_large_losses(excess_ratio: ArrayLike, limit: ArrayLike, provision: float = 0.003) -> Any:
    """Return excess ratios with the provision for losses of $10 million to $50 million.

    The provision applies in full up to $10 million, and falls in a line to zero at $50 million.
    The rest of the curve is scaled down to make room for it. The result still decreases, but
    the paper's formula makes it concave at $10 million: take care in pricing a layer there.

    Parameters
    ----------
    excess_ratio
        The excess ratio at each limit.
    limit
        In dollars.
    provision
        The share of all loss that is set aside.

    References
    ----------
    Corro and Engl (2006), §4.

    Examples
    --------
    >>> add_large_losses([0.1, 0.0], [1e6, 30e6]).round(6).tolist()
    [0.1027, 0.0015]
    """
    ratio, limit = probabilities("excess_ratio", excess_ratio), non_negative("limit", limit)
    provision = zero_or_more("provision", provision, below=1)
    ratio, limit = paired(excess_ratio=ratio, limit=limit)
    return like_input((1 - provision) * ratio + np.interp(limit, _PROVISION_FALLS, [provision, 0]))
