"""Reading a sample of claims, which may come as plain amounts or with weights."""

import numpy as np
from numpy.typing import ArrayLike

from .._validate import InputError, amounts
from ..severity import Discrete

Claims = ArrayLike | Discrete


def sample(name: str, claims: Claims) -> Discrete:
    """Return the claims with their weights. At least one must be above zero."""
    result = claims if isinstance(claims, Discrete) else Discrete(amounts(name, claims))
    if result.mean() == 0:
        raise InputError(f"{name} must hold a claim above zero, but every one is zero")
    return result


def logarithms(claims: Discrete) -> tuple[float, float]:
    """Return the mean and the variance of the logarithm of the claims above zero."""
    above = claims.values > 0
    logs, weights = np.log(claims.values[above]), claims.weights[above]
    mean = np.average(logs, weights=weights)
    return float(mean), float(np.average((logs - mean) ** 2, weights=weights))


def claim_count(claims: Discrete) -> float:
    """Return the sum of the weights if they are counts, and the number of values otherwise."""
    return float(max(claims.weights.sum(), np.count_nonzero(claims.weights)))
