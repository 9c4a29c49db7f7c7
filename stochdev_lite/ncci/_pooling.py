"""Borrowing other states' claims, after adjusting them to look like a state's own."""

import math
from collections.abc import Callable, Hashable, Mapping

import numpy as np

from .._discrete import Discrete, discrete
from .._validate import InputError, choice, naming, positive
from ._transform import power_transform

_UPPER_PERCENTILE = 0.85


def adjust(claims: Discrete, target: Discrete, method: str) -> Discrete:
    """Return one state's claims as they would be in another state.

    Every method maps x to a × x^b, and they differ in what they match. A claim of zero stays
    zero, and the two that work on logarithms measure only the claims above zero.

    Parameters
    ----------
    claims
        The claims to adjust. They keep their weights.
    target
        The claims of the state that they should resemble.
    method
        What to match: ``"mean"``; ``"median"``; ``"log"``, the mean and standard deviation of the
        logarithms; ``"percentile"``, the median and the 85th percentile (the paper's generalised
        standardisation); or ``"power"``, the mean and standard deviation in dollars.

    References
    ----------
    Corro and Engl (2006), §3 and Appendix C.

    Examples
    --------
    >>> adjust(Discrete([1, 3]), Discrete([10, 20, 60]), "mean").values.tolist()
    [15.0, 45.0]
    """
    claims, target = discrete("claims", claims), discrete("target", target)
    require_method(method)
    if claims.mean() == 0 or target.mean() == 0:
        raise InputError("claims and target must each have a claim above zero")
    if method == "power":
        return power_transform(claims, target.mean(), target.std())
    centre, spread = _MEASURES[method](claims)
    new_centre, new_spread = _MEASURES[method](target)
    if centre == 0 or new_centre == 0:
        raise InputError("the median method needs a median above 0, but half the claims are zero")
    if min(spread, new_spread) < 1e-12:
        raise InputError(
            f"the {method} method needs a spread above 0 in the logarithms, got {spread:.3f} "
            f"for the claims and {new_spread:.3f} for the target"
        )
    return Discrete(new_centre * (claims.values / centre) ** (new_spread / spread), claims.weights)


def pool(
    states: Mapping[Hashable, Discrete], state: Hashable, standard: float, method: str
) -> Discrete:
    """Return a state's own claims together with the other states' adjusted claims.

    The state's n claims get the weight √(n/N), up to one. The other states share the rest in
    proportion to their numbers of claims. The state's own claims come first in the result.

    Parameters
    ----------
    states
        Each state's claims of one injury type. Their weights count as numbers of claims.
    state
        The one to build the database for.
    standard
        N, the number of claims at which a state needs no others.
    method
        As for `adjust`.

    References
    ----------
    Corro and Engl (2006), §3.

    Examples
    --------
    >>> pooled = pool({"A": Discrete([10, 30]), "B": Discrete([1, 2, 3])}, "A", 32, "mean")
    >>> pooled.values.tolist(), pooled.weights.tolist()
    ([10.0, 30.0, 10.0, 20.0, 30.0], [0.125, 0.125, 0.25, 0.25, 0.25])
    """
    if state not in states:
        raise InputError(f"state must be one of {list(states)}, got {state!r}")
    require_method(method)
    others = {name: discrete(f"state {name}", claims) for name, claims in states.items()}
    own = others.pop(state)
    weight = own_weight(own.weights.sum(), standard)
    if weight == 1 or not others:
        return Discrete(own.values, own.probabilities)
    adjusted = []
    for name, claims in others.items():
        with naming(f"the claims of {name} adjusted to {state}"):
            adjusted.append(adjust(claims, own, method))
    return blend(own, adjusted, weight)


def blend(own: Discrete, adjusted: list[Discrete], weight: float) -> Discrete:
    """Give a state's own claims `weight`, and share the rest among the adjusted claims."""
    values = [own.values, *(claims.values for claims in adjusted)]
    borrowed = np.concatenate([claims.weights for claims in adjusted])
    weights = [weight * own.probabilities, (1 - weight) * borrowed / borrowed.sum()]
    return Discrete(np.concatenate(values), np.concatenate(weights))


def own_weight(claims: float, standard: float) -> float:
    return min(1.0, math.sqrt(claims / positive("standard", standard)))


def require_method(method: str) -> None:
    choice("the pooling method", method, (*_MEASURES, "power"))


def _log_moments(claims: Discrete) -> tuple[float, float]:
    paid = claims.values > 0
    logs, weights = np.log(claims.values[paid]), claims.weights[paid]
    centre = np.average(logs, weights=weights)
    return math.exp(centre), math.sqrt(np.average((logs - centre) ** 2, weights=weights))


def _percentiles(claims: Discrete) -> tuple[float, float]:
    paid = claims.values > 0
    above_zero = Discrete(claims.values[paid], claims.weights[paid])
    median, upper = above_zero.quantile([0.5, _UPPER_PERCENTILE])
    return median, math.log(upper / median)


# A centre in dollars, and a spread on the log scale. A fixed spread makes a change of scale.
_MEASURES: dict[str, Callable[[Discrete], tuple[float, float]]] = {
    "mean": lambda claims: (claims.mean(), 1.0),
    "median": lambda claims: (claims.quantile(0.5), 1.0),
    "log": _log_moments,
    "percentile": _percentiles,
}
